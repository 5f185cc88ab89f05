// The eigenproblems of matrices that are not Hermitian. LAPACK's real routines keep real and imaginary parts apart.
import { algebraError } from '../../../errors.js';
import { type Matrix, newMatrix } from '../matrix.js';
import type { Argument, Library } from './library.js';
import { callWithWork, doubles, UNUSED } from './workspace.js';

/** For a function that is not called. */
const NULL_POINTER = 0n;

function converged(info: number): void {
  if (info !== 0) throw algebraError('the eigenvalue iteration did not converge');
}

/** A conjugate pair of vectors is kept as two real columns, the real part and the imaginary. */
function unpackVectors(packed: Matrix, imaginary: Float64Array, vectors: Matrix): void {
  const n = packed.rows;
  for (let j = 0; j < n; j++) {
    const sign = Math.sign(imaginary[j]);
    const first = (sign < 0 ? j - 1 : j) * n;
    for (let i = 0; i < n; i++) {
      const at = 2 * (i + j * vectors.stride);
      vectors.data[at] = packed.data[first + i];
      vectors.data[at + 1] = sign === 0 ? 0 : sign * packed.data[first + n + i];
    }
  }
}

/** Gives `call` the arguments that a real or complex routine takes for values and for left and right vectors. */
function withComplexResults(
  { rows: n, parts }: Matrix,
  values: Float64Array,
  sides: (Matrix | undefined)[],
  call: (values: Argument[], vectors: Argument[]) => number,
): void {
  const rooms = sides.map((side) => (side && parts === 1 ? newMatrix(n, n, 1) : (side ?? UNUSED)));
  const vectors = rooms.flatMap(({ data, stride }) => [data, stride]);
  if (parts === 2) {
    converged(call([values], vectors));
    return;
  }
  const [real, imaginary] = [doubles(n), doubles(n)];
  converged(call([real, imaginary], vectors));
  for (let j = 0; j < n; j++) {
    values[2 * j] = real[j];
    values[2 * j + 1] = imaginary[j];
  }
  for (const [at, side] of sides.entries()) if (side) unpackVectors(rooms[at], imaginary, side);
}

function jobs(sides: (Matrix | undefined)[]): string[] {
  return sides.map((side) => (side ? 'V' : 'N'));
}

/** `geev` would scale rows and columns, which can spoil the vectors. `geevx` can be told only to permute them. */
export function eig(library: Library, a: Matrix, values: Float64Array, right?: Matrix, left?: Matrix): void {
  const { rows: n, parts } = a;
  const leading = ['P', ...jobs([left, right]), 'N', n, a.data, a.stride];
  const unread = [new Int32Array(1), new Int32Array(1), doubles(n), doubles(1), doubles(n), doubles(n)];
  const [name, last] = parts === 2 ? ['zgeevx', doubles(2 * n)] : ['dgeevx', new Int32Array(2 * n)];
  withComplexResults(a, values, [left, right], (found, vectors) =>
    callWithWork(library, name, parts, [...leading, ...found, ...vectors, ...unread], [last]),
  );
}

export function eigPencil(
  library: Library,
  a: Matrix,
  b: Matrix,
  alphas: Float64Array,
  betas: Float64Array,
  right?: Matrix,
  left?: Matrix,
): void {
  const { rows: n, parts } = a;
  const leading = [...jobs([left, right]), n, a.data, a.stride, b.data, b.stride];
  const divisors = doubles(n * parts);
  const [name, last] = parts === 2 ? ['zggev', [doubles(8 * n)]] : ['dggev', []];
  withComplexResults(a, alphas, [left, right], (found, vectors) =>
    callWithWork(library, name, parts, [...leading, ...found, divisors, ...vectors], last),
  );
  for (let j = 0; j < n; j++) {
    // Even the complex routine's are real.
    betas[j] = divisors[j * parts];
    // A real pencil's pair is conjugate only to rounding, since each has its own divisor.
    if (parts === 1 && alphas[2 * j + 1] < 0)
      [alphas[2 * j], alphas[2 * j + 1], betas[j]] = [alphas[2 * j - 2], -alphas[2 * j - 1], betas[j - 1]];
  }
}

export function schur(library: Library, a: Matrix, z: Matrix): void {
  const { rows: n, parts } = a;
  const leading = ['V', 'N', NULL_POINTER, n, a.data, a.stride, new Int32Array(1)];
  const values = parts === 2 ? [doubles(2 * n)] : [doubles(n), doubles(n)];
  const last = [...(parts === 2 ? [doubles(n)] : []), new Int32Array(n)];
  converged(
    callWithWork(library, parts === 2 ? 'zgees' : 'dgees', parts, [...leading, ...values, z.data, z.stride], last),
  );
}
