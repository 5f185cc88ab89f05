import { type BinaryArray, type NdArray, ndArray } from '../../array/nd-array.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { embeddedBackend } from '../../linalg/backend/embedded/embedded-backend.js';
import type { LinalgContext } from '../../linalg/stack.js';
import { planRegress, type RegressOptions, type RegressOutput } from '../../stats/regress/plan.js';
import { asColumn, Matrix } from '../arithmetic/matrix.js';
import { Mode, multiplyExactly } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { Vector } from '../arithmetic/vector.js';
import { realArrayOf } from '../arrays.js';
import { columnUnits, EPSILON } from '../factors/measures.js';
import { Qr } from '../factors/qr.js';
import { Reflector } from '../factors/reflections.js';
import { solveTriangular, upperInverse } from '../factors/triangular.js';
import { TallSystem } from '../least-squares/tall-system.js';
import { centerColumns, observations } from './observations.js';

type Counts = 'rank' | 'count';
type RegressResult = Record<Exclude<RegressOutput, Counts>, NdArray<'float128'>> & Record<Counts, NdArray<'int32'>>;

/**
 * The columns of `deviations` that are no combination of those before them, and the R of their QR factorisation. A
 * column is dropped if the rounding of `table`, which they came from, could account for all that the others leave of it.
 */
function independentColumns(deviations: Matrix, table: Matrix, backend: Backend): { kept: number[]; triangle: Matrix } {
  const qr = new Qr(deviations, backend);
  const r = qr.r.block(0, 0, qr.triangle.rows);
  const noise = Vector.reserve(r.columns, 1);
  const kept: number[] = [];
  for (let j = 0; j < r.columns && kept.length < r.rows; j++) {
    const k = kept.length;
    noise.set(k, table.column(j).norm().times(Real.of(EPSILON)));
    scoped(() => {
      const shares = solveTriangular(r.block(0, 0, k, k), 'upper', r.block(0, j, k, 1).clone(), backend);
      const doubt = shares.column(0).moduli().dot(noise).re.plus(noise.real(k));
      if (!r.column(j, k).norm().exceeds(doubt)) return;
      new Reflector(r.column(j, k)).fromLeft(r.block(k, j + 1), true);
      r.column(k).copy(r.column(j));
      kept.push(j);
    });
  }
  return { kept, triangle: r.block(0, 0, kept.length, kept.length) };
}

/** From the data as it came, since taking the means away rounds it. The intercept is first. */
function fit(
  table: Matrix,
  kept: readonly number[],
  first: number,
  y: Matrix,
  backend: Backend,
): { x: Matrix; residual: Real } {
  const design = Matrix.reserve(table.rows, first + kept.length, 1).fill(Real.ONE);
  if (design.columns === 0) return { x: design.block(0, 0, 0, 1), residual: y.norm() };
  design.block(0, first).transposed().gatherRows(table.transposed(), kept);
  const units = columnUnits(design);
  const { x, residuals } = new TallSystem(design.scaleColumns(units), backend).solve(y);
  return { x: x.scaleRows(units), residual: residuals.real(0) };
}

export function regress(
  x: NdArray<'float128'>,
  y: BinaryArray,
  options: RegressOptions = {},
  context: LinalgContext = {},
): RegressResult {
  const { intercept = true, skip_nan = false } = options;
  const { terms } = planRegress(x, y, options);
  const [first, backend] = [Number(intercept), context.backend ?? embeddedBackend];
  return scoped(() => {
    const [table, response] = observations({ x, y }, skip_nan, 1);
    const deviations = table.clone();
    const means = intercept ? centerColumns(deviations) : undefined;
    const { kept, triangle } = independentColumns(deviations, table, backend);
    const [count, rank] = [table.rows, first + kept.length];
    const { x: fitted, residual } = fit(table, kept, first, response, backend);
    const deviation = count > rank ? residual.over(Real.of(count - rank).sqrt()) : Real.NAN;

    const [coefficients, errors] = [Real.ZERO, Real.NAN].map((value) => new Array<Real>(terms).fill(value));
    const inverse = upperInverse(triangle, backend);
    for (const [k, column] of kept.entries()) {
      coefficients[first + column] = fitted.get(first + k, 0).re;
      errors[first + column] = deviation.times(inverse.row(k).norm());
    }
    const reach = Matrix.reserve(kept.length, 1, 1);
    if (means) {
      solveTriangular(triangle.transposed(), 'lower', reach.gatherRows(asColumn(means), kept), backend);
      coefficients[0] = fitted.get(0, 0).re;
      errors[0] = deviation.times(
        reach
          .column(0)
          .sumOfSquares()
          .plus(Real.ONE.over(Real.of(count)))
          .sqrt(),
      );
      centerColumns(response);
    }
    // Unlike a difference, this keeps a small R^2's digits.
    const explained = multiplyExactly(triangle, fitted.block(first, 0), reach, Mode.set).column(0).sumOfSquares();
    return {
      coefficients: realArrayOf(coefficients),
      std_errors: realArrayOf(errors),
      r_squared: realArrayOf(
        response.column(0).largest().isZero ? Real.NAN : explained.over(explained.plus(residual.squared())),
      ),
      residual_std: realArrayOf(deviation),
      rank: ndArray('int32', [], Int32Array.of(rank)),
      count: ndArray('int32', [], Int32Array.of(count)),
    };
  });
}
