import type { NdArray } from '../../array/nd-array.js';
import { embeddedBackend } from '../../linalg/backend/embedded/embedded-backend.js';
import type { LinalgContext } from '../../linalg/stack.js';
import { componentCount, LEAST_PCA_ROWS, type PcaOptions, type PcaOutput, planPca } from '../../stats/pca/plan.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import type { Vector } from '../arithmetic/vector.js';
import { realArrayOf } from '../arrays.js';
import { rightSingular } from '../eigen/svd.js';
import { centerColumns, observations } from './observations.js';

type Quads = NdArray<'float128'>;

/** Makes the first of the largest entries positive, as they will be once they are rounded. */
function orient(component: Vector): void {
  const isNegative = scoped(() => component.clone().round().largest().re.hasMinusSign);
  if (isNegative) component.multiply(Real.ONE.negated()).add(Real.ZERO);
}

export function pca(
  x: Quads,
  options: PcaOptions = {},
  context: LinalgContext = {},
): Record<Exclude<PcaOutput, 'scores'>, Quads> & { scores?: Quads } {
  planPca(x, options);
  const backend = context.backend ?? embeddedBackend;
  return scoped(() => {
    const [table] = observations({ x }, options.skip_nan ?? false, LEAST_PCA_ROWS);
    const k = componentCount(options.k, table.rows, table.columns);
    const [means, freedom] = [centerColumns(table), Real.of(table.rows - 1)];
    for (let j = 0; options.scale && j < table.columns; j++) {
      const deviation = table.column(j).sumOfSquares().over(freedom).sqrt();
      if (!deviation.isZero) table.column(j).divide(deviation);
    }
    const { s, vt } = rightSingular(table, backend);
    const [values, components, total] = [s.slice(0, k), vt.block(0, 0, k).eachRow(orient), table.norm()];
    const scores = (): Matrix =>
      multiply(table, components.transposed(), Matrix.reserve(table.rows, k, 1), Mode.set, backend);
    return {
      components: realArrayOf(components),
      singular_values: realArrayOf(values),
      explained_variance: realArrayOf(values.map((value) => value.squared().over(freedom))),
      explained_ratio: realArrayOf(values.map((value) => value.over(total).squared())),
      mean: realArrayOf(means),
      ...(context.wanted?.('scores') !== false && { scores: realArrayOf(scores()) }),
    };
  });
}
