import { describe, expect, it } from 'vitest';
import { TILE_VALUES } from '../../src/array/blocks.js';
import { BufferPool } from '../../src/array/buffer-pool.js';
import { cast } from '../../src/array/cast.js';
import { hasTails, toDoubles } from '../../src/array/doubles.js';
import { NUMERIC_DTYPES, partsOf } from '../../src/array/dtype.js';
import { allocate, release, withPool, withScratch } from '../../src/array/memory.js';
import { permute } from '../../src/array/permute.js';
import { arrayOf, firstDifference, randomArray, randomShape } from '../helpers/arrays.js';
import { createRandom } from '../helpers/random.js';

it.each(NUMERIC_DTYPES)('permute moves each %s element to its place', (dtype) => {
  const random = createRandom();
  for (const shape of [...[0, 1, 2, 3, 3, 4, 4, 6].map((rank) => randomShape(random, rank, 4)), [70, 45], [3, 0, 2]]) {
    const x = randomArray(random, dtype, shape);
    const order = shape
      .map((_, axis) => [axis, random.uniform()])
      .sort((a, b) => a[1] - b[1])
      .map(([axis]) => axis);
    const [parts, expected] = [partsOf(dtype), []];
    for (let flat = 0; flat < x.data.length / parts; flat++) {
      const index = shape.map(
        (extent, axis) => Math.floor(flat / shape.slice(axis + 1).reduce((a, b) => a * b, 1)) % extent,
      );
      const place = order.reduce((at, axis) => at * shape[axis] + index[axis], 0);
      for (let part = 0; part < parts; part++) expected[place * parts + part] = x.data[flat * parts + part];
    }
    expect(firstDifference(permute(x, order).data, expected)).toBe(-1);
  }
});

describe('cast', () => {
  it.each([
    [300, 'float64', 'int8'],
    [1.5, 'float64', 'int32'],
    [NaN, 'float32', 'int64'],
    [-1, 'int8', 'uint64'],
    [2 ** 63, 'float64', 'int64'],
    [2n ** 63n, 'uint64', 'int64'],
    [1e39, 'float64', 'complex64'],
    [2, 'int32', 'bool'],
  ])('refuses %s, as %s, for %s', (value, from, to) => {
    expect(() => cast(arrayOf([0, value], [2], from), to, 'x')).toThrow(/^x\[1\]: .* does not fit/);
  });

  it('drops an imaginary part only if it is zero', () => {
    expect(cast(arrayOf([3, 0], [1], 'complex64'), 'int8', 'x')).toEqual(arrayOf([3], [1], 'int8'));
    expect(() => cast(arrayOf([3, 1], [1], 'complex64'), 'float64', 'x')).toThrow('imaginary part 1');
  });

  it('rounds a 64-bit integer to single precision once', () => {
    expect(cast(arrayOf([2n ** 60n + 2n ** 36n + 1n], [1], 'int64'), 'float32', 'x').data[0]).toBe(2 ** 60 + 2 ** 37);
  });
});

describe('borrowed memory', () => {
  const LENGTH = 1 << 18;

  it('is used again after its scope, and comes back zeroed', () => {
    withPool(new BufferPool(1 << 24), () => {
      const { buffer } = withScratch(() => allocate(Uint8Array, LENGTH).fill(7));
      const again = allocate(Uint8Array, LENGTH);
      expect(again.buffer).toBe(buffer);
      expect(again.includes(7)).toBe(false);
    });
  });

  it('is not lent twice while kept, or after being released twice', () => {
    withPool(new BufferPool(1 << 24), () => {
      const kept = withScratch(
        () => allocate(Uint8Array, LENGTH),
        (array) => [array],
      );
      const dropped = allocate(Uint8Array, LENGTH);
      release(dropped);
      release(dropped);
      expect(
        new Set([kept, allocate(Uint8Array, LENGTH), allocate(Uint8Array, LENGTH)].map(({ buffer }) => buffer)).size,
      ).toBe(3);
    });
  });

  it('is freed once it has lain unused from one sweep to the next', () => {
    const pool = new BufferPool(1 << 24);
    const buffers = [new ArrayBuffer(LENGTH), new ArrayBuffer(LENGTH)];
    for (const buffer of buffers) pool.give(buffer);
    pool.sweep();
    pool.give(pool.reuse(LENGTH));
    pool.sweep();
    expect(buffers.map(({ byteLength }) => byteLength)).toEqual([0, LENGTH]);
  });

  it('is freed at once beyond the capacity', () => {
    const pool = new BufferPool(LENGTH);
    const buffers = [new ArrayBuffer(LENGTH), new ArrayBuffer(LENGTH)];
    for (const buffer of buffers) pool.give(buffer);
    expect(buffers.map(({ byteLength }) => byteLength)).toEqual([0, LENGTH]);
  });
});

it.each(['int64', 'uint64'])('finds the one %s that a double cannot hold, and converts the others exactly', (dtype) => {
  const edges = [2n ** 53n - 1n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 53n + 2n, 2n ** 62n, 2n ** 63n - 1n];
  const others =
    dtype === 'int64' ? [...edges.map((edge) => -edge), -(2n ** 63n)] : [2n ** 63n, 2n ** 64n - 2048n, 2n ** 64n - 1n];
  for (const value of [...edges, ...others]) {
    for (const place of [0, TILE_VALUES - 1, TILE_VALUES, 2 * TILE_VALUES + 2]) {
      const data = new (dtype === 'int64' ? BigInt64Array : BigUint64Array)(2 * TILE_VALUES + 3).fill(7n);
      data[place] = value;
      const x = { dtype, shape: [data.length], data };
      expect(hasTails(x), `${value}`).toBe(BigInt(Number(value)) !== value);
      expect([toDoubles(x)[place], toDoubles(x)[1]]).toEqual([Number(value), 7]);
    }
  }
});
