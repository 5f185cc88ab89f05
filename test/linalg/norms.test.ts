import { expect, it } from 'vitest';
import { isComplex } from '../../src/array/dtype.js';
import { mnorm, norm } from '../../src/linalg/index.js';
import { arrayOf, randomArray, slicePositions } from '../helpers/arrays.js';
import { epsilonOf } from '../helpers/matrices.js';
import { createRandom } from '../helpers/random.js';

const ORDERS = [1, 2, 3, 1.5, Infinity, -Infinity];

function normOf(sizes: number[], order: number) {
  const most = Math.max(...sizes);
  if (!Number.isFinite(order)) return order > 0 ? most : Math.min(...sizes);
  return most && most * sizes.reduce((sum, size) => sum + (size / most) ** order, 0) ** (1 / order);
}

const sizeAt = ({ dtype, data }, at: number) =>
  isComplex(dtype) ? Math.hypot(data[2 * at], data[2 * at + 1]) : Math.abs(Number(data[at]));

it.each(['float64', 'complex128', 'float32', 'complex64', 'int8', 'int64'])(
  'norm of %s, along any dimensions',
  (dtype) => {
    const random = createRandom();
    const layouts = [
      [[1], [0]],
      [[7], [0]],
      [[4101], [0]],
      [[40, 3], [1]],
      [[40, 3], [0]],
      [[3, 1301], [0]],
      [[3, 501], [1]],
      [[9, 5, 3], [1]],
      [
        [3, 4, 5],
        [0, 2],
      ],
    ];
    for (const [shape, axis] of layouts) {
      const x = randomArray(random, dtype, shape);
      const slices = slicePositions(shape, axis);
      const parts = isComplex(dtype) ? 2 : 1;
      // Neighbouring slices in units that would overflow or underflow, or all zeros.
      for (const slice of x.data instanceof Float64Array ? slices : []) {
        const unit = random.pick([1, 1, 1e-300, 1e300, 0]);
        for (const at of slice) for (let part = 0; part < parts; part++) x.data[parts * at + part] *= unit;
      }
      for (const order of ORDERS) {
        const found = norm(x, { axis, order }).result;
        const errors = slices.map((slice, at) => {
          const expected = normOf(
            slice.map((place) => sizeAt(x, place)),
            order,
          );
          return Math.abs(found.data[at] - expected) / (expected || Number.MIN_VALUE);
        });
        expect(Math.max(...errors), `${shape} along ${axis}, order ${order}`).toBeLessThan(
          epsilonOf(found.dtype) + 1e-14,
        );
      }
    }
  },
);

it.each(ORDERS)('norm of order %d tells overflow from an entry that is not finite', (order) => {
  const big = Number.MAX_VALUE;
  const x = arrayOf([big, big, big, big, 1, NaN, 0, 0, 1, 1, -Infinity, 1], [3, 2], 'complex128');
  const { result, state } = norm(x, { dim: 2, order, on_error: 'nan' });
  expect([...result.data, ...state.data]).toEqual([Infinity, NaN, NaN, 0, -1, -1]);
  expect(() => norm(arrayOf([1, 2, NaN]), { order })).toThrow('x[2]: NaN');
});

it.each(['float64', 'complex128'])('mnorm sums the lines of %s matrices of odd sizes and any range', (dtype) => {
  const random = createRandom();
  for (const [m, n] of [
    [3, 5],
    [71, 67],
    [3, 3101],
    [3101, 3],
  ]) {
    for (const unit of [1, 1e-250, 1e250]) {
      const a = randomArray(random, dtype, [m, n]);
      a.data.set(a.data.map((value) => value * unit));
      for (const [order, axis] of [
        ['1', 0],
        ['inf', 1],
      ]) {
        const sums = slicePositions([m, n], [axis]).map((line) =>
          normOf(
            line.map((at) => sizeAt(a, at)),
            1,
          ),
        );
        expect(mnorm(a, { order }).result.data[0] / Math.max(...sums), `${m} x ${n}`).toBeCloseTo(1, 13);
      }
    }
  }
});
