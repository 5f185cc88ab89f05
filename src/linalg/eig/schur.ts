import { floatTypeOf } from '../../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../../array/nd-array.js';
import { type Matrix, matrixOver, newMatrix, transposeMatrix } from '../backend/matrix.js';
import { type StackPlan, squareShape } from '../shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from '../stack.js';
import { complexTypeOf } from './eig.js';

type Output = 't' | 'z' | 'values';

export function planSchur(a: ArrayInfo): StackPlan<Output> {
  const { batch, n } = squareShape(a);
  const dtype = floatTypeOf(a.dtype);
  const factor = { dtype, shape: [n, n] };
  const values = { dtype: complexTypeOf(dtype), shape: [n] };
  return { batch, dtype, outputs: { t: factor, z: factor, values }, flops: 25 * n ** 3 };
}

/** The eigenvalues of t / scale, down its diagonal. */
function readValues({ data, rows: n, parts }: Matrix, scale: number, values: Float64Array): void {
  for (let k = 0; k < n; k++) {
    values[2 * k] = data[k * (n + 1) * parts] / scale;
    values[2 * k + 1] = parts === 2 ? data[2 * k * (n + 1) + 1] / scale : 0;
    const below = parts === 1 && k > 0 ? data[k * (n + 1) - n] : 0;
    if (below === 0) continue;
    values[2 * k - 1] = (Math.sqrt(Math.abs(below)) * Math.sqrt(Math.abs(data[k * (n + 1) - 1]))) / scale;
    values[2 * k + 1] = -values[2 * k - 1];
  }
}

/** a = z t z^H, with `z` unitary and `t` upper triangular. A real `t` has a 2 x 2 block for each conjugate pair. */
export function schur(a: NumericArray, options: StackOptions = {}, context: LinalgContext = {}): StackResult<Output> {
  const { n } = squareShape(a);
  const prepare = ({ operands: [given], outputs, backend, parts }: Bench<Output>): Step => {
    const [source, t, z] = [given.item, outputs.t, outputs.z].map((data) => matrixOver(data, n, n, parts));
    const [work, basis] = [newMatrix(n, n, parts), newMatrix(n, n, parts)];
    return () => {
      transposeMatrix(source, work, given.scale);
      backend.schur(work, basis);
      readValues(work, given.scale, outputs.values);
      transposeMatrix(work, t, 1 / given.scale);
      transposeMatrix(basis, z);
      return undefined;
    };
  };
  return runStack({ plan: planSchur(a), operands: [{ name: 'a', array: a }], prepare }, options, context);
}
