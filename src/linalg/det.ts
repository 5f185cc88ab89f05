import { floatTypeOf, realTypeOf } from '../array/dtype.js';
import type { ArrayInfo, NumericArray } from '../array/nd-array.js';
import { exponentOf, modulus, timesPowerOfTwo } from '../floats.js';
import type { Matrix } from './backend/matrix.js';
import { integerDeterminant, longIntegerDeterminant, toIntegers } from './factors/integer-determinant.js';
import { LuFactors } from './factors/lu.js';
import { SquareSystem } from './factors/square-system.js';
import { type StackPlan, squareShape } from './shapes.js';
import {
  type Bench,
  type LinalgContext,
  lazily,
  runStack,
  SMALL_ORDER,
  type StackOptions,
  type StackResult,
  type Step,
} from './stack.js';

type Output = 'result' | 'sign' | 'log_abs';

/** A smaller pivot, where the largest entries are near 1, may have lost digits only through the scaling. */
const DOUBTFUL_PIVOT = 2 ** -12;

export function planDet(a: ArrayInfo): StackPlan<Output> {
  const { batch, n } = squareShape(a);
  const dtype = floatTypeOf(a.dtype);
  const scalar = { dtype, shape: [] };
  return {
    batch,
    dtype,
    flops: n ** 3,
    outputs: { result: scalar, sign: scalar, log_abs: { dtype: realTypeOf(dtype), shape: [] } },
  };
}

/** (re + i im) 2^exponent, which cannot overflow. */
class Product {
  re = 1;
  im = 0;
  exponent = 0;

  start(value: number, exponent = 0): void {
    this.re = value;
    this.im = 0;
    this.exponent = exponent;
  }

  timesDiagonal({ data, columns, stride, parts }: Matrix): void {
    for (let j = 0, at = 0; j < columns; j++, at += (stride + 1) * parts) {
      const shift =
        exponentOf(Math.abs(data[at]) + Math.abs(data[at + parts - 1])) +
        exponentOf(Math.abs(this.re) + Math.abs(this.im));
      const re = timesPowerOfTwo(data[at], -shift);
      const im = parts === 2 ? timesPowerOfTwo(data[at + 1], -shift) : 0;
      const nextRe = this.re * re - this.im * im;
      this.im = this.re * im + this.im * re;
      this.re = nextRe;
      this.exponent += shift;
    }
  }

  timesDeterminant({ matrix, pivots }: LuFactors): void {
    this.timesDiagonal(matrix);
    let sign = 1;
    for (let i = 0; i < pivots.length; i++) if (pivots[i] !== i) sign = -sign;
    this.re *= sign;
    this.im *= sign;
  }
}

/** False if the matrix is exactly singular. */
function factorForDeterminant(system: SquareSystem): boolean {
  const regular = system.factor(false);
  if (regular && system.factors instanceof LuFactors && system.factors.leastPivot() > DOUBTFUL_PIVOT) return true;
  // A condition number past the range of doubles is no proof of a determinant of 0.
  const rcond = regular && system.factor(true) ? Math.max(system.reciprocalCondition(), Number.MIN_VALUE) : 0;
  return system.rescale(rcond) > 0;
}

/** The determinant, with its sign (or phase) and the logarithm of its modulus, which hold where it overflows. */
export function det(a: NumericArray, options: StackOptions = {}, context: LinalgContext = {}): StackResult<Output> {
  const { n } = squareShape(a);
  const prepare = ({ operands: [{ item }], outputs, backend, parts }: Bench<Output>): Step => {
    const system = new SquareSystem(item, n, parts, backend);
    const unitary = lazily(() => new LuFactors(n, parts, backend));
    const work = n <= SMALL_ORDER && parts === 1 ? new Float64Array(n * n) : undefined;
    const product = new Product();
    const byFactors = (): void => {
      product.start(factorForDeterminant(system) ? 1 : 0);
      if (product.re === 0) return;
      const { factors, rows, columns } = system;
      if (factors instanceof LuFactors) {
        product.timesDeterminant(factors);
      } else {
        product.timesDiagonal(factors.r);
        factors.formQ(unitary().matrix);
        unitary().factor(Math.sqrt(n));
        product.timesDeterminant(unitary());
      }
      for (let i = 0; i < n; i++) product.exponent -= rows.exponents[i] + columns.exponents[i];
    };
    return () => {
      const unit = work ? toIntegers(item, n, work) : 0;
      const exact = work && (longIntegerDeterminant(work, n) ?? integerDeterminant(work, n));
      if (exact === undefined) byFactors();
      else product.start(exact, unit);
      const { re, im, exponent } = product;
      const size = parts === 2 ? modulus(re, im) : Math.abs(re);
      for (let part = 0; part < parts; part++) {
        outputs.result[part] = timesPowerOfTwo(part ? im : re, exponent) + 0;
        outputs.sign[part] = size === 0 ? 0 : (part ? im : re) / size + 0;
      }
      const whole = timesPowerOfTwo(size, exponent);
      outputs.log_abs[0] = whole > 1e-300 && whole < Infinity ? Math.log(whole) : Math.log(size) + exponent * Math.LN2;
      return undefined;
    };
  };
  const small = { name: 'det', m: n, n, limit: DOUBTFUL_PIVOT, outputs: ['result', 'sign', 'log_abs'] } as const;
  return runStack({ plan: planDet(a), operands: [{ name: 'a', array: a }], prepare, small }, options, context);
}
