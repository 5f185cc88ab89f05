import { partsOf } from '../../array/dtype.js';
import { type QuadArray, zeros } from '../../array/nd-array.js';
import type { SliceOptions } from '../../array/walk/layout.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { embeddedBackend } from '../../linalg/backend/embedded/embedded-backend.js';
import { type CovarianceOptions, covarianceShape } from '../../stats/covariance/covariance.js';
import { Complex } from '../arithmetic/complex.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { Vector } from '../arithmetic/vector.js';
import { setElement } from '../arrays.js';
import { center, divided, QuadSlices } from './slices.js';

/** Two variables' deviations d and e, over the observations that both have. */
interface Pair {
  readonly count: number;
  /** sum(d conj(e)) */
  readonly product: Complex;
  /** sum(|d|^2) sum(|e|^2) */
  squares(): Real;
}

type PairReader = (i: number, j: number) => Pair;

function completePairs({ lanes, count: variables, length: count }: QuadSlices, backend: Backend): PairReader {
  const parts = partsOf(lanes.dtype);
  const deviations = Matrix.over(Vector.of(lanes.data, parts), variables, count);
  const isSpoiled: boolean[] = [];
  deviations.eachRow((row, i) => {
    isSpoiled[i] = !center(row).isFinite;
    if (isSpoiled[i]) row.fill(Real.ZERO);
  });
  const sums = multiply(
    deviations,
    deviations.adjoint(),
    Matrix.reserve(variables, variables, parts),
    Mode.set,
    backend,
  );
  return (i, j) => ({
    count,
    product: isSpoiled[i] || isSpoiled[j] ? Complex.NAN : sums.get(i, j),
    squares: () => sums.get(i, i).re.times(sums.get(j, j).re),
  });
}

function maskedPair(slices: QuadSlices, i: number, j: number): Pair {
  const [d, e] = [slices.values(i, j), slices.values(j, i)];
  const isSound = center(d).isFinite && center(e).isFinite;
  return {
    count: d.length,
    product: isSound ? e.dot(d) : Complex.NAN,
    squares: () => d.sumOfSquares().times(e.sumOfSquares()),
  };
}

function overPairs(x: QuadArray, options: SliceOptions, backend: Backend, finish: (pair: Pair) => Complex): QuadArray {
  const { variables, transposed, result: shape } = covarianceShape(x.shape, options);
  const slices = new QuadSlices(x, { mask: options.mask, skip_nan: options.skip_nan, axis: +transposed });
  const result = zeros(x.dtype, shape);
  scoped(() => {
    const read = slices.flags
      ? (i: number, j: number): Pair => maskedPair(slices, i, j)
      : completePairs(slices, backend);
    for (let i = 0; i < variables; i++) {
      for (let j = i; j < variables; j++) {
        const entry = scoped(() => finish(read(i, j)));
        const value = i === j && !entry.re.isNaN ? new Complex(entry.re) : entry;
        // With observations down the rows, the first variable is the one to conjugate.
        setElement(result, i * variables + j, transposed ? value : value.conjugate());
        setElement(result, j * variables + i, transposed ? value.conjugate() : value);
      }
    }
  });
  return result;
}

interface Context {
  readonly backend?: Backend;
}

export function cov(
  x: QuadArray,
  options: CovarianceOptions = {},
  { backend = embeddedBackend }: Context = {},
): QuadArray {
  const lost = options.corrected === false ? 0 : 1;
  return overPairs(x, options, backend, ({ product, count }) => divided(product, count - lost));
}

export function corr(x: QuadArray, options: SliceOptions = {}, { backend = embeddedBackend }: Context = {}): QuadArray {
  return overPairs(x, options, backend, ({ product, squares }) => {
    const norms = squares().sqrt();
    return norms.isZero ? Complex.NAN : product.over(norms);
  });
}
