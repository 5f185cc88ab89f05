import { describe, expect, it } from 'vitest';
import { isComplex, NUMERIC_DTYPES } from '../../src/array/dtype.js';
import { select, sort, sortIndex, sortRows } from '../../src/sorting/index.js';
import { arrayOf, firstDifference, randomArray, randomShape, slicePositions } from '../helpers/arrays.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { ORDERS } from '../helpers/orders.js';
import { createRandom } from '../helpers/random.js';

const comparer = (reverse: boolean) => (a, b) =>
  Number(Number.isNaN(a)) - Number(Number.isNaN(b)) || (reverse ? -1 : 1) * (a < b ? -1 : Number(a > b));
/** JavaScript's own sort is stable. */
const stableOrder = (values, reverse = false) =>
  Array.from(values.keys()).sort((i, j) => comparer(reverse)(values[i], values[j]));

function expectSorted(x, reverse: boolean) {
  const order = stableOrder(x.data, reverse);
  const expected = order.map((at) => x.data[at]);
  const { result, index } = withPoisonedMemory(() => sortIndex(x, { reverse, base: 0 }));
  expect(firstDifference(index.data, order)).toBe(-1);
  expect(firstDifference(result.data, expected)).toBe(-1);
  expect(firstDifference(sort(x, { reverse }).data, expected)).toBe(-1);
  for (const k of reverse || order.length === 0 ? [] : [1, (order.length >> 1) + 1, order.length]) {
    const chosen = select(x, { k });
    expect([chosen.result.data[0], chosen.index.data[0]]).toEqual([expected[k - 1], order[k - 1] + 1]);
  }
}

describe('sort, sort_index and select agree with a plain stable sort', () => {
  it.each(Object.keys(ORDERS))('for %s input', (order) => {
    const random = createRandom();
    for (const length of [0, 1, 2, 3, 4, 12, 13, 25, 64, 65, 255, 256, 3001, 16_384, 16_385, 20_001, 70_001]) {
      const directions = length > 5000 ? [length % 2 === 0] : [false, true];
      for (const reverse of directions) expectSorted(arrayOf(ORDERS[order](length, random)), reverse);
    }
  });

  it.each(NUMERIC_DTYPES.filter((dtype) => !isComplex(dtype)))('for %s, along any dimension', (dtype) => {
    const random = createRandom();
    for (const length of [255, 256, 66_000]) expectSorted(randomArray(random, dtype, [length]), random.below(2) === 1);
    for (const shape of [...[1, 2, 3, 4].map((rank) => randomShape(random, rank, 6)), [3, 300], [2500, 7]]) {
      const x = randomArray(random, dtype, shape);
      for (let axis = 0; axis < shape.length; axis++) {
        const reverse = random.below(2) === 1;
        const { result, index } = sortIndex(x, { dim: axis + 1, reverse });
        const chosen = select(x, { axis, k: 1 });
        const [values, positions, least] = [[], [], []];
        for (const lane of slicePositions(shape, [axis])) {
          const keys = lane.map((at) => x.data[at]);
          for (const [place, from] of stableOrder(keys, reverse).entries())
            [values[lane[place]], positions[lane[place]]] = [keys[from], from + 1];
          least.push(keys[stableOrder(keys)[0]]);
        }
        expect([
          firstDifference(result.data, values),
          firstDifference(index.data, positions),
          firstDifference(chosen.result.data, least),
        ]).toEqual([-1, -1, -1]);
      }
    }
  });

  it.each([
    ['int32', Int32Array],
    ['uint32', Uint32Array],
    ['float32', Float32Array],
  ])('for long lanes of %s, which are sorted without widening', (dtype, Type) => {
    const random = createRandom();
    // Each mask leaves other digits the same in all keys.
    const masked = (mask) => (length) => new Type(Uint32Array.from({ length }, () => random.bits() & mask).buffer);
    const kinds = [...Object.values(ORDERS), ...[-1, 0x7ff, 0x3ff800, 0xffc00000, 0x80000001].map(masked)];
    for (const [at, make] of kinds.entries()) {
      const [length, reverse] = [at % 5 ? 2048 + at : 40_001, random.below(2) === 1];
      const lanes = [0, 1].map(() => [...Type.from(make(length, random))]);
      const { data } = withPoisonedMemory(() => sort(arrayOf(lanes.flat(), [2, length], dtype), { dim: 2, reverse }));
      const expected = lanes.flatMap((lane) => lane.toSorted(comparer(reverse)));
      expect(firstDifference(data, expected), `kind ${at}`).toBe(-1);
    }
  });

  it.each(['float64', 'float32', 'int64', 'uint64', 'uint32', 'int8'])(
    'for short lanes of %s, side by side',
    (dtype) => {
      const random = createRandom();
      const most = Number.MAX_VALUE;
      const specials = [0, -0, NaN, Infinity, -Infinity, most, -most, 5e-324, -5e-324];
      for (const length of [...Array.from({ length: 40 }, (_, at) => at + 1), 63, 129, 255, 257, 1025, 2047]) {
        const lanes = length === 63 ? 301 : 2 + random.below(8);
        const x = randomArray(random, dtype, [lanes, length]);
        const chosen = /float/.test(dtype) ? specials.filter(() => random.below(2)) : [];
        for (const [at, value] of x.data.entries())
          if (random.below(4) === 0) x.data[at] = random.pick([...chosen, value, x.data[random.below(at)]]);
        const [reverse, k] = [random.below(2) === 1, 1 + random.below(length)];
        const rows = Array.from({ length: lanes }, (_, lane) => [
          ...x.data.subarray(lane * length, (lane + 1) * length),
        ]);
        const { data } = withPoisonedMemory(() => sort(x, { dim: 2, reverse }));
        expect(
          firstDifference(
            data,
            rows.flatMap((row) => row.toSorted(comparer(reverse))),
          ),
          `${length}`,
        ).toBe(-1);
        expect([...select(x, { dim: 2, k, base: 0 }).index.data]).toEqual(rows.map((row) => stableOrder(row)[k - 1]));
      }
    },
  );

  it('for 64-bit integers that doubles cannot tell apart', () => {
    const random = createRandom();
    const values = Array.from(
      { length: 999 },
      () => random.pick([-(2n ** 63n), 2n ** 62n]) + BigInt(random.below(300)),
    );
    for (const reverse of [false, true]) expectSorted(arrayOf(values, [999], 'int64'), reverse);
  });
});

it('sorts along the first dimension longer than 1 by default, and leaves a scalar as it is', () => {
  expect([...sort(arrayOf([4, 1, 3, 2], [1, 2, 2])).data]).toEqual([3, 1, 4, 2]);
  expect(sortIndex(arrayOf([7], []))).toEqual({ result: arrayOf([7], []), index: arrayOf([1], [], 'int32') });
  expect(select(arrayOf([7], []), { k: 1 }).result).toEqual(arrayOf([7], []));
});

it('sorts strings by code point, which is the order of their UTF-8 bytes', () => {
  const random = createRandom();
  const words = Array.from({ length: 500 }, () =>
    Array.from({ length: random.below(4) }, () => random.pick(['a', 'B', ' ', 'é', '\ue000', '\uff5e', '😀'])).join(''),
  );
  for (const sign of [1, -1]) {
    const order = [...words.keys()].sort((i, j) => sign * Buffer.compare(Buffer.from(words[i]), Buffer.from(words[j])));
    const { result, index } = sortIndex(arrayOf(words, [500], 'string'), { reverse: sign < 0, base: 0 });
    expect([result.data, [...index.data]]).toEqual([order.map((at) => words[at]), order]);
  }
  expect(select(arrayOf(['b', 'c', 'a'], [3], 'string'), { k: 2 }).result.data).toEqual(['b']);
});

it.each(['complex128', 'int64', 'uint8'])('carries a related %s array along', (dtype) => {
  const related = randomArray(createRandom(), dtype, [3, 2]);
  const row = (at) => [...related.data.subarray((at * related.data.length) / 3, ((at + 1) * related.data.length) / 3)];
  expect([...sortIndex(arrayOf([5, 9, 1]), { related }).related.data]).toEqual([2, 0, 1].flatMap(row));
});

it('sort_rows agrees with a plain stable sort', () => {
  const random = createRandom();
  for (let turn = 0; turn < 60; turn++) {
    const [height, width, reverse] = [random.below(turn % 10 ? 40 : 6000), 1 + random.below(4), random.below(2) === 1];
    const rows = Array.from({ length: height }, () =>
      Array.from({ length: width }, () => random.pick([0, -0, 1, 2, NaN])),
    );
    const by = turn % 3 ? Array.from({ length: 1 + random.below(3) }, () => 1 + random.below(width)) : undefined;
    const columns = by ?? Array.from({ length: width }, (_, at) => at + 1);
    const order = [...rows.keys()].sort((i, j) =>
      columns.reduce((found, column) => found || comparer(reverse)(rows[i][column - 1], rows[j][column - 1]), 0),
    );
    const { result, index } = withPoisonedMemory(() =>
      sortRows(arrayOf(rows.flat(), [height, width]), { by, reverse, base: 0 }),
    );
    expect([
      firstDifference(index.data, order),
      firstDifference(
        result.data,
        order.flatMap((at) => rows[at]),
      ),
    ]).toEqual([-1, -1]);
  }
});
