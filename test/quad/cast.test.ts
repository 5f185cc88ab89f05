import { expect, test } from 'vitest';
import { cast } from '../../src/array/cast.js';
import { ndArray } from '../../src/array/nd-array.js';
import { fromX87, toX87 } from '../../src/quad/x87.js';
import { rounded, toUnits } from '../helpers/exact.js';
import { createRandom } from '../helpers/random.js';
import { dataOf, fractionOf, INFINITY, nearest, randomWord, SIGN, wordsOf } from './exact.js';

const random = createRandom(1702);
const quads = (words: bigint[]) => ndArray('float128', [words.length], dataOf(words));
const draw = (least: number, most: number) => Array.from({ length: 3000 }, () => randomWord(random, least, most));

test('narrowing rounds once, into the subnormals too, and widening is exact', () => {
  const words = [...draw(16383 - 1080, 16383 - 1015), ...draw(16383 - 155, 16383 + 126)];
  const doubles = cast(quads(words), 'float64', 'x');
  expect([...doubles.data]).toEqual(words.map((word) => rounded(...fractionOf(word))));
  expect([...cast(quads(words), 'float32', 'x').data]).toEqual(
    words.map((word) => rounded(...fractionOf(word), 24, -149)),
  );
  expect(wordsOf(cast(doubles, 'float128', 'x').data)).toEqual(
    [...doubles.data].map((value) => (Object.is(value, -0) ? SIGN : nearest([toUnits(value), 1n << 1074n]))),
  );
});

test('integers and complex values go there and back, and what does not fit is named', () => {
  const integers = ndArray('int64', [3], BigInt64Array.of(-(2n ** 63n), 0n, 2n ** 63n - 1n));
  expect(cast(cast(integers, 'complex256', 'x'), 'int64', 'x')).toEqual(integers);
  expect(() => cast(quads([0n, nearest([1n, 2n])]), 'int8', 'x')).toThrow('x[1]: 0.5 does not fit int8');
  expect(() => cast(quads([INFINITY]), 'uint64', 'x')).toThrow('Infinity does not fit');
  expect(() => cast(quads([nearest([10n ** 400n, 1n])]), 'float64', 'x')).toThrow('1e+400 does not fit float64');
  const complex = ndArray('complex128', [2], Float64Array.of(1, 0, 2, 3));
  expect(() => cast(complex, 'float128', 'x')).toThrow('x[1]: the imaginary part 3 does not fit float128');
});

test('x87 numbers are the nearest of 64 bits', () => {
  const words = [...draw(0, 2), ...draw(3, 0x7ffd)];
  const toNearest = (word: bigint) => ((word + (1n << 48n) - 1n + ((word >> 49n) & 1n)) >> 49n) << 49n;
  expect(wordsOf(fromX87(toX87(quads(words), 'x'), 'x').data)).toEqual(words.map(toNearest));
  expect(wordsOf(toX87(quads([nearest([-1n, 3n]), INFINITY]), 'x').data)).toEqual([
    0xbffdaaaaaaaaaaaaaaabn,
    0x7fff8000000000000000n,
  ]);
  expect(() => toX87(quads([INFINITY - 1n]), 'x')).toThrow('rounds to infinity');
  expect(() => fromX87(quads([nearest([1n, 3n])]), 'x')).toThrow('long_double=binary128');
});
