import { realTypeOf } from '../array/dtype.js';
import { type ArrayInfo, type NumericArray, showShape } from '../array/nd-array.js';
import { valueError } from '../errors.js';
import { timesPowerOfTwo } from '../floats.js';
import { block, copyMatrix, matrixOver, newMatrix, transposeMatrix } from './backend/matrix.js';
import { notPositiveDefinite } from './cholesky.js';
import { certifiedBound } from './factors/certificate.js';
import { DefiniteSystem, fillHermitian } from './factors/definite-system.js';
import { equilibrateColumns, Scaling, scaleMatrix } from './factors/scaling.js';
import { singularity } from './factors/square-system.js';
import { broadcast, commonType, epsilonOf, type StackPlan, squareShape } from './shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from './stack.js';

type Output = 'values' | 'vectors';

const BAND = 128;

export interface EighOptions extends StackOptions {
  /** Positive definite, for a v = value b v. The vectors are then b-orthonormal. */
  readonly b?: NumericArray;
  /** Read the upper triangle, and not the lower. */
  readonly upper?: boolean;
}

export function planEigh(a: ArrayInfo, wantVectors: boolean, b?: ArrayInfo): StackPlan<Output> {
  const { batch, n } = squareShape(a);
  if (b && (b.shape.at(-1) !== n || b.shape.at(-2) !== n))
    throw valueError(
      `shape ${showShape(b.shape)} does not fit a's, ${showShape(a.shape)}: it must be ${n} x ${n}`,
      'b',
    );
  const dtype = commonType(a, b ?? a);
  const outputs = {
    values: { dtype: realTypeOf(dtype), shape: [n] },
    ...(wantVectors && { vectors: { dtype, shape: [n, n] } }),
  };
  const flops = ((wantVectors ? 9 : 2) + (b ? 3 : 0)) * n ** 3;
  return { batch: b ? broadcast(batch, b.shape.slice(0, -2)) : batch, dtype, outputs, flops };
}

function standardStep({ operands: [given], outputs, backend, parts }: Bench<Output>, upper: boolean): Step {
  const n = outputs.values.length;
  const [source, work] = [matrixOver(given.item, n, n, parts), newMatrix(n, n, parts)];
  const vectors = outputs.vectors && matrixOver(outputs.vectors, n, n, parts);
  return () => {
    if (upper) copyMatrix(source, work, given.scale, true);
    else transposeMatrix(source, work, given.scale);
    backend.eigh(work, outputs.values, vectors !== undefined);
    for (let at = 0; at < n; at++) outputs.values[at] /= given.scale;
    if (vectors) transposeMatrix(work, vectors);
    return undefined;
  };
}

/** With D b D = U^H U, the values are those of U^-H D a D U^-1, and its vectors y give v = D U^-1 y. */
function generalStep({ operands, outputs, backend, parts }: Bench<Output>, upper: boolean, epsilon: number): Step {
  const n = outputs.values.length;
  // Row-major arrays lie as their conjugates, with the triangles exchanged.
  const [a, b] = operands.map(({ item }) => matrixOver(item, n, n, parts));
  const [system, work] = [new DefiniteSystem(n, parts, backend), newMatrix(n, n, parts)];
  const [shifted, unscaled] = [new Scaling(n), new Scaling(n)];
  const vectors = outputs.vectors && matrixOver(outputs.vectors, n, n, parts);
  return () => {
    const { scaling, u } = system;
    const minor = system.factor(b, !upper);
    const failure = minor > 0 ? notPositiveDefinite(minor) : singularity(system.reciprocalCondition(), epsilon);
    if (failure) return failure;
    fillHermitian(a, !upper, work);
    // One more power of two brings the largest entry of D a D near 1.
    equilibrateColumns(work, scaling, shifted);
    const shift = leastShift(work.data, shifted, scaling);
    scaleMatrix(work, work, scaling, shifted.set(scaling.exponents.map((exponent) => exponent + shift)));
    backend.solveTriangular('left', u, 'upper', 'adjoint', work);
    // Only the lower triangle is read, so each band of rows stops at the diagonal.
    for (let first = 0; first < n; first += BAND) {
      const end = Math.min(first + BAND, n);
      backend.solveTriangular(
        'right',
        block(u, 0, 0, end, end),
        'upper',
        'none',
        block(work, first, 0, end - first, end),
      );
    }
    backend.eigh(work, outputs.values, vectors !== undefined);
    for (let at = 0; at < n; at++) outputs.values[at] = timesPowerOfTwo(outputs.values[at], -shift);
    if (!vectors) return undefined;
    backend.solveTriangular('left', u, 'upper', 'none', work);
    scaleMatrix(work, work, scaling, unscaled);
    transposeMatrix(work, vectors, 1, true);
    return undefined;
  };
}

/** The least that `wanted` exceeds `given` by, over the columns of `data` that are not 0. */
function leastShift(data: Float64Array, wanted: Scaling, given: Scaling): number {
  const height = data.length / given.exponents.length;
  let least = Infinity;
  for (const [j, exponent] of given.exponents.entries())
    if (data.subarray(j * height, (j + 1) * height).some(Boolean))
      least = Math.min(least, wanted.exponents[j] - exponent);
  return least === Infinity ? 0 : least;
}

/** Ascending eigenvalues of a Hermitian matrix, and orthonormal eigenvectors as columns. */
export function eigh(a: NumericArray, options: EighOptions = {}, context: LinalgContext = {}): StackResult<Output> {
  const { b, upper = false } = options;
  const plan = planEigh(a, context.wanted?.('vectors') ?? true, b);
  const { n } = squareShape(a);
  const triangle = upper ? 'upper' : 'lower';
  const operands = [
    { name: 'a', array: a, triangle } as const,
    ...(b ? [{ name: 'b', array: b, triangle } as const] : []),
  ];
  const epsilon = b ? epsilonOf(commonType(b, b)) : 0;
  const prepare = (bench: Bench<Output>): Step => (b ? generalStep(bench, upper, epsilon) : standardStep(bench, upper));
  const limit = certifiedBound(n * epsilon, n);
  const small = { name: 'eigh', m: n, n, k: b ? 1 : 0, flag: upper, limit, outputs: ['values', 'vectors'] } as const;
  return runStack({ plan, operands, prepare, small, blamed: b && 'b' }, options, context);
}
