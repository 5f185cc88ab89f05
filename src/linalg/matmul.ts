import { type ArrayInfo, type NumericArray, type Shape, showShape } from '../array/nd-array.js';
import { valueError } from '../errors.js';
import { copyMatrix, matrixOver, newMatrix } from './backend/matrix.js';
import { broadcast, commonType, type StackPlan } from './shapes.js';
import {
  type Bench,
  type LinalgContext,
  lazily,
  runStack,
  type StackOptions,
  type StackResult,
  type Step,
} from './stack.js';

/** A product of an m x k by a k x n matrix, and the trailing dimensions that stand for each. */
export interface Product {
  readonly plan: StackPlan<'result'>;
  readonly m: number;
  readonly k: number;
  readonly n: number;
  readonly ranks: readonly [number, number];
}

function coreOf({ shape }: ArrayInfo, name: string, mostRank: number): Shape {
  const core = shape.slice(-mostRank);
  if (core.length === 0 || core.includes(0))
    throw valueError(
      `shape ${showShape(shape)} is a scalar's or is empty; it needs a dimension, with an element`,
      name,
    );
  return core;
}

export function productOf(a: ArrayInfo, b: ArrayInfo, outer: boolean): Product {
  const [left, right] = [coreOf(a, 'a', outer ? 1 : 2), coreOf(b, 'b', outer ? 1 : 2)];
  const k = outer ? 1 : left[left.length - 1];
  if (!outer && right[0] !== k) {
    throw valueError(
      `shape ${showShape(b.shape)} does not fit a's, ${showShape(a.shape)}: it must have ${k} rows`,
      'b',
    );
  }
  const [rows, columns] = outer ? [left, right] : [left.slice(0, -1), right.slice(1)];
  const [m = 1, n = 1] = [rows[0], columns[0]];
  const dtype = commonType(a, b);
  const batch = broadcast(a.shape.slice(0, -left.length), b.shape.slice(0, -right.length));
  const plan = { batch, dtype, flops: 2 * m * k * n, outputs: { result: { dtype, shape: [...rows, ...columns] } } };
  return { plan, m, k, n, ranks: [left.length, right.length] };
}

function multiply(
  a: NumericArray,
  b: NumericArray,
  outer: boolean,
  options: StackOptions,
  context: LinalgContext,
): StackResult<'result'> {
  const { plan, m, k, n, ranks } = productOf(a, b, outer);
  const prepare = ({ operands: [first, second], outputs, backend, parts }: Bench<'result'>): Step => {
    // Row-major arrays lie as their transposes, and (a b)^T = b^T a^T.
    const [left, right, result] = [
      matrixOver(second.item, n, k, parts),
      matrixOver(first.item, k, m, parts),
      matrixOver(outputs.result, n, m, parts),
    ];
    // A backend is quicker with a matrix times a column than with a row times a matrix.
    const [column, image] = [matrixOver(second.item, k, 1, parts), matrixOver(outputs.result, m, 1, parts)];
    const rescued = lazily(() => [newMatrix(n, k, parts), newMatrix(k, m, parts), newMatrix(n, m, parts)]);
    return () => {
      if (n === 1 && parts === 1) backend.multiply(1, right, 'adjoint', column, 'none', false, image);
      else backend.multiply(1, left, 'none', right, 'none', false, result);
      if (Math.min(first.scale, second.scale) >= 1 || outputs.result.every(Number.isFinite)) return undefined;
      // Terms overflowed, though their sum may fit. Scaling would cost other entries their small terms, so they stay.
      const [smallLeft, smallRight, small] = rescued();
      const [leftScale, rightScale] = [Math.min(second.scale, 1), Math.min(first.scale, 1)];
      copyMatrix(left, smallLeft, leftScale);
      copyMatrix(right, smallRight, rightScale);
      backend.multiply(1, smallLeft, 'none', smallRight, 'none', false, small);
      small.data.forEach((value, at) => {
        if (!Number.isFinite(outputs.result[at])) outputs.result[at] = value / leftScale / rightScale;
      });
      return undefined;
    };
  };
  const operands = [
    { name: 'a', array: a, rank: ranks[0] },
    { name: 'b', array: b, rank: ranks[1] },
  ];
  const small = { name: 'matmul', m, n, k, order: Math.cbrt(m * n * k), outputs: ['result'] } as const;
  return runStack({ plan, operands, prepare, small }, options, context);
}

export function planMatmul(a: ArrayInfo, b: ArrayInfo): StackPlan<'result'> {
  return productOf(a, b, false).plan;
}

export function planOuterProduct(a: ArrayInfo, b: ArrayInfo): StackPlan<'result'> {
  return productOf(a, b, true).plan;
}

/** a b. A vector counts as a row on the left and a column on the right, and stacks broadcast. */
export function matmul(
  a: NumericArray,
  b: NumericArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): StackResult<'result'> {
  return multiply(a, b, false, options, context);
}

/** a b^T for vectors, or stacks of them, with no conjugation. */
export function outerProduct(
  a: NumericArray,
  b: NumericArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): StackResult<'result'> {
  return multiply(a, b, true, options, context);
}
