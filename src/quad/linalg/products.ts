import type { BinaryArray, QuadArray } from '../../array/nd-array.js';
import { productOf } from '../../linalg/matmul.js';
import type { LinalgContext, StackOptions } from '../../linalg/stack.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiply } from '../arithmetic/product.js';
import { type QuadResult, runQuadStack } from './stack.js';

function product(
  a: QuadArray,
  b: BinaryArray,
  outer: boolean,
  options: StackOptions,
  context: LinalgContext,
): QuadResult<'result'> {
  const { plan, m, k, n, ranks } = productOf(a, b, outer);
  const operands = [
    { name: 'a', array: a, rank: ranks[0] },
    { name: 'b', array: b, rank: ranks[1] },
  ];
  return runQuadStack(plan, operands, options, context, ([first, second], backend) => {
    // Vectors come as columns.
    const [left, right] = [
      first.rows === m ? first : first.transposed(),
      second.rows === k ? second : second.transposed(),
    ];
    const result = Matrix.reserve(m, n, left.parts);
    // With no sum, a zero keeps its sign.
    if (k === 1) return { result: result.eachRow((row, i) => row.copy(right.row(0)).multiply(left.get(i, 0))) };
    return { result: multiply(left, right, result, Mode.set, backend) };
  });
}

export function matmul(
  a: QuadArray,
  b: BinaryArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): QuadResult<'result'> {
  return product(a, b, false, options, context);
}

export function outerProduct(
  a: QuadArray,
  b: BinaryArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): QuadResult<'result'> {
  return product(a, b, true, options, context);
}
