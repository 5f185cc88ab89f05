import { floatTypeOf, isSingle } from '../../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../../array/nd-array.js';
import { Kernel } from '../../kernels/kernel.js';
import { copyDoubles, type Matrix, matrixOver } from '../backend/matrix.js';
import { type StackPlan, squareShape } from '../shapes.js';
import {
  type Bench,
  type LinalgContext,
  runStack,
  SMALL_ORDER,
  type StackOptions,
  type StackResult,
  type Step,
} from '../stack.js';
import { changeUnits, saferUnits } from './units.js';

/** `src/kernels/expm/index.ts`. */
interface ExpmExports {
  begin(n: number, parts: number, room: number): void;
  advance(): number;
  advanceToEnd(): void;
  operand(which: number): number;
  isSwamped(): number;
}

const kernel = new Kernel<ExpmExports>('expm');

/** Seven for the series, and the squarings for a norm of about a million. */
const PLANNED_PRODUCTS = 27;
/** The least magnitude that rounds to a single-precision infinity. */
const SINGLE_OVERFLOW = 2 ** 128 - 2 ** 103;

export function planExpm(a: ArrayInfo): StackPlan<'result'> {
  const { batch, n } = squareShape(a);
  const dtype = floatTypeOf(a.dtype);
  return { batch, dtype, flops: PLANNED_PRODUCTS * 2 * n ** 3, outputs: { result: { dtype, shape: [n, n] } } };
}

/** The matrix exponential, by scaling and squaring. Fails if it overflows. */
export function expm(a: NumericArray, options: StackOptions = {}, context: LinalgContext = {}): StackResult<'result'> {
  const plan = planExpm(a);
  const { n } = squareShape(a);
  const limit = isSingle(plan.dtype) ? SINGLE_OVERFLOW : Infinity;
  // exp(a^T) is exp(a)^T, so the layout does not matter.
  const prepare = ({ operands: [given], outputs, backend, parts }: Bench<'result'>): Step => {
    const size = n * n * parts;
    const { exports, buffer, base } = kernel.reserve(8 * (6 * size + 8 * n));
    const memory = new Float64Array(buffer);
    const operand = (which: number): Matrix =>
      matrixOver(new Float64Array(buffer, exports.operand(which), size), n, n, parts);
    const [a, result] = [given.item, outputs.result].map((data) => matrixOver(data, n, n, parts));
    return () => {
      const units = saferUnits(a, given.norm / given.scale);
      if (units) changeUnits(a, result, units, 1);
      copyDoubles(units ? result.data : a.data, 0, memory, base / 8, size);
      exports.begin(n, parts, base);
      if (n <= SMALL_ORDER) exports.advanceToEnd();
      else while (exports.advance()) backend.multiply(1, operand(0), 'none', operand(1), 'none', false, operand(2));
      if (exports.isSwamped()) return 'the matrix is too large for its exponential to keep three correct digits';
      copyDoubles(memory, exports.operand(2) / 8, result.data, 0, size);
      if (units) changeUnits(result, result, units, -1);
      for (let at = 0; at < size; at++) if (!(Math.abs(result.data[at]) < limit)) return 'the exponential overflows';
      return undefined;
    };
  };
  return runStack({ plan, operands: [{ name: 'a', array: a }], prepare }, options, context);
}
