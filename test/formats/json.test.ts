import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { NUMERIC_DTYPES } from '../../src/array/dtype.js';
import { arrayFromJson } from '../../src/formats/json/read-array.js';
import { writeJson } from '../../src/formats/json/write.js';
import { arrayOf, firstDifference, randomArray, randomShape } from '../helpers/arrays.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

const read = (text: string, quoted?) => arrayFromJson(Buffer.from(text), 'x', quoted).array;
const write = (array, form) =>
  Buffer.concat(writeJson(new Map([['x', array]]), form))
    .toString()
    .slice('{"x":'.length, -1);

describe('round trips', () => {
  it.each(NUMERIC_DTYPES)('%s, typed and as base64', (dtype) => {
    const random = createRandom();
    for (const shape of [[], [0], [2, 0, 3], randomShape(random, 4), [30_011]]) {
      const array = randomArray(random, dtype, shape);
      if (/float|complex/.test(dtype)) array.data.set([NaN, -Infinity, -0].slice(0, array.data.length));
      for (const form of ['typed', 'base64']) {
        const text = write(array, form);
        expect(JSON.parse(text).shape).toEqual(shape);
        const back = withPoisonedMemory(() => read(text));
        expect([back.dtype, back.shape, firstDifference(back.data, array.data)]).toEqual([dtype, shape, -1]);
      }
    }
  });

  it.each(['float64', 'complex128', 'bool', 'int64', 'uint64'])(
    '%s, as plain lists, however they are spaced',
    (dtype) => {
      const random = createRandom();
      for (const shape of [[], [3, 1, 2], [9000, 3], [2, 20_000]]) {
        const array = randomArray(random, dtype, shape);
        if (/int/.test(dtype)) array.data[0] = dtype === 'int64' ? -(2n ** 63n) : 2n ** 64n - 1n;
        const text = write(array, 'plain');
        for (const spaced of [
          text,
          text.replace(/[[\],]/g, (mark) => random.pick(['', ' ']) + mark + random.pick(['', '\r\n\t'])),
        ]) {
          const back = read(spaced);
          expect([back.dtype, back.shape, firstDifference(back.data, array.data)]).toEqual([dtype, shape, -1]);
        }
      }
    },
  );

  it('any strings', () => {
    fc.assert(
      fc.property(fc.array(fc.string({ unit: 'binary' }), { minLength: 1 }), (strings) => {
        const array = arrayOf(strings, [strings.length], 'string');
        expect(JSON.parse(write(array, 'plain'))).toEqual(strings);
        expect([read(JSON.stringify(strings), 'keys'), read(write(array, 'typed'))]).toEqual([array, array]);
      }),
    );
  });
});

describe('reading', () => {
  it.each([
    ['[NaN, -Infinity, null, "NaN", "Infinity", " 1d2"]', arrayOf([NaN, -Infinity, NaN, NaN, Infinity, 100])],
    ['[9007199254740992, 1]', arrayOf([2 ** 53, 1])],
    ['[9007199254740993, "-1"]', arrayOf([2n ** 53n + 1n, -1], [2], 'int64')],
    ['[9007199254740993, 1.0]', arrayOf([2 ** 53, 1])],
    ['[18446744073709551615, -1]', arrayOf([2 ** 64, -1])],
    ['[[], []]', arrayOf([], [2, 0])],
    ['{"data": [[1, 2], [3, 4]], "dtype": "int8"}', arrayOf([1, 2, 3, 4], [2, 2], 'int8')],
    ['{"data": [true, 0], "dtype": "bool"}', arrayOf([1, 0], [2], 'bool')],
    ['{"dtype": "bool", "data": [0, true]}', arrayOf([0, 1], [2], 'bool')],
    [
      '{"data": [1, 2, 3, 4, 5, 6], "shape": [2, 3], "layout": "column_major", "base64": null}',
      arrayOf([1, 3, 5, 2, 4, 6], [2, 3]),
    ],
    [
      '{"special": {"0": "9007199254740993"}, "data": [null, 5.0], "dtype": "int64"}',
      arrayOf([2n ** 53n + 1n, 5], [2], 'int64'),
    ],
    ['{"data": [0, 2, -1], "special": {"0": "NaN", "2": "Infinity"}}', arrayOf([NaN, 2, Infinity])],
    ['{"dtype": "complex64", "data": [1, 2, 3, 4]}', arrayOf([1, 2, 3, 4], [2], 'complex64')],
    ['{"im": 2, "re": 1}', arrayOf([1, 2], [], 'complex128')],
  ])('%s', (text, expected) => {
    expect(read(text)).toEqual(expected);
  });

  it('sorts quoted numbers as text only if all are quoted', () => {
    expect([read('["10", "9"]', 'keys').dtype, read('["10", 9]', 'keys').dtype]).toEqual(['string', 'float64']);
  });

  it.each([
    ['[[1, 2], [3]]', 'x[1]: this list has length 1 where the first has 2'],
    ['[[1, 2], 3]', 'x[1]: found a single value'],
    ['[1, [2]]', 'x[1]: found a list'],
    ['[[], [[1]]]', 'x[1][0]: found a list'],
    ['[[1, 2], [3, "abc"]]', 'x[1][1]: "abc" is not a number'],
    ['[1, true]', 'x[1]: found true among numbers'],
    ['[true, 1]', 'x[1]: found "1" among booleans'],
    ['[1, 2,]', 'x[2]: invalid JSON at byte 6'],
    ['[1 2]', 'expected "," or "]"'],
    ['[01]', '"01" is not a number'],
    ['[.5]', '".5" is not a number'],
    ['[1, 2', 'found the end of the text'],
    ['['.repeat(16), 'nested 15 deep'],
    ['[{"re": 1, "im": 2}]', 'a complex array is one'],
    ['{"re": [1, 2], "im": [1]}', 'x.im: shape [1] must be that of "re", [2]'],
    ['{"dtype": "int8", "data": [1, 300]}', 'x.data[1]: "300" does not fit int8'],
    ['{"data": [1e39], "dtype": "float32"}', 'does not fit float32'],
    ['{"dtype": "int32", "data": [1, null]}', 'x.data[1]: int32 has no NaN'],
    ['{"data": [1], "special": {"1": "NaN"}}', 'a position in'],
    ['{"dtype": "flaot64", "data": []}', 'did you mean "float64"'],
    ['{"date": [1]}', 'did you mean "data"'],
    ['{"shape": [2, 2], "data": [1]}', 'needs 4 values, but there are 1'],
    ['{"shape": [-1], "data": [1]}', 'x.shape: a shape lists whole numbers'],
    ['{"dtype": "uint8", "base64": "AA*A"}', 'not base64'],
    ['{"base64": "AAAA"}', 'not a whole number of float64 values'],
    ['{"data": [1], "data": [2]}', 'given twice'],
  ])('refuses %s', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });
});
