import type { Random } from './random.js';

const by = (value: (at: number, length: number, random: Random) => number) => (length: number, random: Random) =>
  Float64Array.from({ length }, (_, at) => value(at, length, random));

/** Inputs that take each route through the sorts, and those that are known to make others quadratic. */
export const ORDERS = {
  random: by((_at, _length, random) => random.normal()),
  sorted: by((at) => at / 3),
  reversed: by((at) => -at),
  'reversed with ties': by((at) => -Math.floor(at / 3)),
  'all equal': by(() => 2.5),
  'few distinct': by((_at, _length, random) => random.below(4) - 1),
  'organ pipe': by((at, length) => Math.min(at, length - at)),
  'uneven runs': by((at, length, random) => (((at * at) / length) % (length / 7)) + random.uniform() / length),
  sawtooth: by((at) => at % 37),
  'nearly sorted': by((at, length, random) => (random.below(100) ? at : random.below(length))),
  'median-of-three killer': by((at, length) =>
    at < length / 2 ? (at % 2 ? length / 2 + at : at + 1) : 2 * (at - length / 2 + 1),
  ),
  'last bits only': by((_at, _length, random) => (random.below(50) ? 1 + random.below(5000) * Number.EPSILON : -1e300)),
  'every magnitude': by((_at, _length, random) => random.normal() * 2 ** (random.below(2000) - 1050)),
  'nested clusters': by((_at, _length, random) => 1 + random.uniform() * 2 ** -random.below(52)),
  specials: by((_at, _length, random) => random.pick([NaN, -NaN, 0, -0, Infinity, -Infinity, 1, -5e-324])),
};
