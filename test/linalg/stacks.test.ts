import { describe, expect, it } from 'vitest';
import { linalg } from '../../src/index.js';
import { embeddedBackend } from '../../src/linalg/backend/embedded/embedded-backend.js';
import { checkBackend } from '../../src/linalg/backend/self-check.js';
import { arrayOf, randomArray } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { epsilonsApart } from '../helpers/exact.js';
import { gaussian } from '../helpers/matrices.js';
import { createRandom } from '../helpers/random.js';

const UNARY = ['pinv', 'inv', 'det', 'svd', 'svdvals', 'qr', 'cholesky', 'eigh', 'eig', 'mnorm'];
const BINARY = ['solve', 'lstsq', 'matmul'];
const itemOf = ({ dtype, shape, data }, at) =>
  arrayOf(data.subarray((at * data.length) / shape[0], ((at + 1) * data.length) / shape[0]), shape.slice(1), dtype);

describe.each(BACKENDS)('stacks on $name', ({ backend, missing }) => {
  it.skipIf(missing).each([...UNARY, ...BINARY])(
    '%s gives each matrix its own answer, and NaN for one that is not finite',
    (name) => {
      const random = createRandom();
      for (const [n, dtype] of [
        [3, 'float64'],
        [4, 'complex64'],
        [20, 'float64'],
      ]) {
        const items = [0, 1, 2, 3]
          .map(() => gaussian(random, n + 3, n, dtype))
          .map((root) => root.adjoint.times(root).toArray(dtype));
        const a = arrayOf(
          items.flatMap(({ data }) => [...data]),
          [4, n, n],
          dtype,
        );
        a.data[a.data.length / 4] = Infinity;
        const b = BINARY.includes(name) ? [randomArray(random, dtype, [n])] : [];
        expect(() => linalg[name](a, ...b, {}, { backend })).toThrow('a[1][0][0]: Infinity is not finite');
        const { state, ...outputs } = linalg[name](a, ...b, { on_error: 'nan' }, { backend });
        expect([...state.data]).toEqual([0, -1, 0, 0]);
        for (const [key, output] of Object.entries(outputs)) {
          expect(new Set(itemOf(output, 1).data)).toEqual(new Set([key === 'rank' ? 0 : NaN]));
          for (const at of [0, 2, 3]) {
            const alone = linalg[name](items[at], ...b, {}, { backend })[key];
            expect([...itemOf(output, at).data]).toEqual(
              [...alone.data].map((value) => expect.closeTo(value, 9 - Math.log10(1 + Math.abs(value)))),
            );
          }
        }
      }
    },
  );
});

describe('stacks', () => {
  it('names the matrix that fails', () => {
    const a = arrayOf([1, 2, 3, 0, 5, 6], [2, 3, 1, 1]);
    expect(() => linalg.inv(a)).toThrow('a[1][0]: singular matrix');
    expect([...linalg.inv(a, { on_error: 'nan' }).state.data]).toEqual([0, 0, 0, -2, 0, 0]);
  });

  it('broadcasts leading dimensions', () => {
    const { result } = linalg.matmul(arrayOf([1, 2], [2, 1, 1, 1]), arrayOf([10, 20, 30], [3, 1, 1]));
    expect(result).toEqual(arrayOf([10, 20, 30, 20, 40, 60], [2, 3, 1, 1]));
    expect(() => linalg.matmul(arrayOf([1, 2], [2, 1, 1]), arrayOf([1, 2, 3], [3, 1, 1]))).toThrow('does not match');
  });

  it('gives an empty stack for an empty stack', () => {
    expect(linalg.pinv(arrayOf([], [0, 3, 2])).result.shape).toEqual([0, 2, 3]);
  });

  it('promotes mixed operands, and does not conjugate an outer product', () => {
    const { result } = linalg.outerProduct(arrayOf([1, 2], [2], 'int8'), arrayOf([3, 4], [1], 'complex64'));
    expect(result).toEqual(arrayOf([3, 4, 6, 8], [2, 1], 'complex128'));
  });

  it('matmul survives terms that overflow and then cancel', () => {
    const { result } = linalg.matmul(arrayOf([2 ** 600, 2 ** 600, 1], [1, 3]), arrayOf([2 ** 600, -(2 ** 600), 5]));
    expect([...result.data]).toEqual([5]);
  });
});

describe('norms', () => {
  it.each([1, 1e200, 1e-200])('norm and mnorm scale, for entries near %d', (scale) => {
    const values = [3, -4, 12, 0.5, 1, -2];
    const x = arrayOf(
      values.map((value) => value * scale),
      [2, 3],
    );
    const near = ({ result }, ...expected) =>
      expect(Math.max(...expected.map((value, at) => epsilonsApart(result.data[at], value * scale)))).toBeLessThan(4);
    for (const order of [1, 1.5, 2, 3, 250])
      near(linalg.norm(x, { order }), values.reduce((sum, value) => sum + Math.abs(value) ** order, 0) ** (1 / order));
    near(linalg.norm(x, { dim: 2 }), 13, Math.sqrt(5.25));
    near(linalg.norm(x, { order: Infinity, dim: 1 }), 3, 4, 12);
    near(linalg.norm(x, { order: -Infinity, axis: -1 }), 3, 0.5);
    near(linalg.norm({ ...x, dtype: 'complex128', shape: [3] }, { order: 1 }), 5 + Math.hypot(12, 0.5) + Math.sqrt(5));
    near(linalg.mnorm(x), Math.hypot(...values));
    near(linalg.mnorm(x, { order: '1' }), 14);
    near(linalg.mnorm(x, { order: 'inf' }), 19);
  });

  it('norm names an entry that is not finite, or gives its slice NaN', () => {
    const x = arrayOf([3, 4, 1, -Infinity], [2, 2]);
    expect(() => linalg.norm(x)).toThrow('x[1][1]: -Infinity is not finite');
    expect(linalg.norm(x, { dim: 2, on_error: 'nan' })).toEqual({
      result: arrayOf([5, NaN]),
      state: arrayOf([0, -1], [2], 'int32'),
    });
  });
});

it('the check at loading catches a library that computes wrongly', () => {
  const faulty = Object.create(embeddedBackend);
  faulty.multiply = (alpha, ...rest) => embeddedBackend.multiply(alpha * 1.000001, ...rest);
  expect(() => checkBackend(faulty, embeddedBackend)).toThrow('real multiply gives wrong results');
});
