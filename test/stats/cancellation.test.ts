import { describe, expect, it } from 'vitest';
import { stats } from '../../src/index.js';
import { arrayOf, randomArray, scalarOf, slicePositions } from '../helpers/arrays.js';
import { epsilonsApart, fromUnits, sum, toUnits } from '../helpers/exact.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

/** One slice, a few long ones either way, many short ones, and more than a panel is wide. */
const LAYOUTS = [
  [[5], 0],
  [[4101], 0],
  [[301, 3], 0],
  [[3, 301], 1],
  [[90, 7], 1],
  [[9, 5, 3], 1],
  [[5, 1301], 0],
];
/** The least and greatest exponent of the values that cancel, and of those that are left. */
const SIZES = {
  'any size': ['float64', [-1074, 1023], [-1074, 1000]],
  'sums that overflow on the way': ['float64', [1020, 1023], [-5, 5]],
  subnormals: ['float64', [-1074, -900], [-1074, -1060]],
  'just past doubled precision': ['float64', [0, 110], [-3, 3]],
  'ordinary values that leave little': ['float64', [-3, 3], [-70, -50]],
  singles: ['float32', [-149, 127], [-100, 100]],
  'complex values': ['complex128', [-300, 300], [-300, 0]],
};

it('finds what is left of values of three sizes', () => {
  const x = arrayOf([1e100, 1e50, 1, -1e100, -1e50]);
  const found = [stats.sum(x), stats.mean(x), stats.cumsum(x), stats.describe(x).mean];
  expect(found.map(({ data }) => data.at(-1))).toEqual([1, 0.2, 1, 0.2]);
});

describe.each(Object.keys(SIZES))('however much cancels among %s', (name) => {
  const [dtype, cancelling, left] = SIZES[name];
  const parts = dtype === 'complex128' ? 2 : 1;
  const epsilon = dtype === 'float32' ? 2 ** -23 : Number.EPSILON;
  const random = createRandom(name.length);
  const draw = ([least, most]) =>
    random.pick([-1, 1]) * (1 + 0.99 * random.uniform()) * 2 ** (least + random.below(most - least + 1));

  const cases = LAYOUTS.map(([shape, axis]) => {
    const x = randomArray(random, dtype, shape);
    const mask = random.below(2) ? randomArray(random, 'bool', shape) : undefined;
    const lanes = slicePositions(shape, [axis]).flatMap((positions) =>
      Array.from({ length: parts }, (_, part) => {
        const places = positions.filter((at) => !mask || mask.data[at]).map((at) => at * parts + part);
        const pairs = Array.from({ length: (places.length - 1) >> 1 }, () => draw(cancelling));
        const values = [...pairs, ...pairs.map((value) => -value)];
        while (values.length < places.length) values.push(draw(left));
        for (const place of places) x.data[place] = values.splice(random.below(values.length), 1)[0];
        return { places, units: places.map((place) => toUnits(x.data[place])) };
      }),
    );
    return { x, lanes, options: { axis, mask } };
  });
  const holds = (routine, errorsOf) => {
    for (const { x, lanes, options } of cases) {
      const { data } = withPoisonedMemory(() => routine(x, options));
      expect(Math.max(0, ...lanes.flatMap((lane, at) => errorsOf(data, lane, at))), `[${x.shape}]`).toBeLessThanOrEqual(
        1,
      );
    }
  };
  const apart = (got, total, count = 1) => {
    const exact = fromUnits(total, BigInt(count));
    const expected = dtype === 'float32' ? Math.fround(exact) : exact;
    return epsilonsApart(got, expected, expected, epsilon);
  };

  it('sum and mean are right to the last digit', () => {
    holds(stats.sum, (data, { units }, at) => apart(data[at], sum(units)));
    holds(stats.mean, (data, { units }, at) => apart(data[at], sum(units), units.length));
  });

  it('so is the first moment about a center', () => {
    const center = draw(left);
    holds(
      (x, options) => stats.moment(x, { ...options, order: 1, center: scalarOf(center) }),
      (data, { units }, at) =>
        apart(data[at], sum(units) - (at % parts ? 0n : toUnits(center) * BigInt(units.length)), units.length),
    );
  });

  it('so is every running sum', () => {
    holds(stats.cumsum, (data, { places, units }) => {
      let total = 0n;
      return places.map((place, at) => {
        total += units[at];
        return apart(data[place], total);
      });
    });
  });
});
