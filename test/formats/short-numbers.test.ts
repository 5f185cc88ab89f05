// The loops for short numbers, against JavaScript's own parser and the plain table reader.
import { expect, it } from 'vitest';
import { arrayFromJson } from '../../src/formats/json/read-array.js';
import { readTable } from '../../src/formats/table/read.js';
import { firstDifference } from '../helpers/arrays.js';
import { createRandom } from '../helpers/random.js';

/** Of 1 to `most` characters, with the point anywhere or nowhere. */
function decimal({ below, pick }, most: number) {
  const digits = (count) => Array.from({ length: count }, () => below(10)).join('');
  const sign = pick(['', '-']);
  const count = 1 + below(most - 1 - sign.length);
  const whole = 1 + below(count);
  return sign + digits(whole).replace(/^0+(?=\d)/, '') + (whole < count ? `.${digits(count - whole)}` : '');
}

/** Mostly not a number. */
function nearMiss({ below, pick }) {
  return Array.from({ length: below(5) }, () => pick([...'001.-.-+e/: é'])).join('');
}

function outcome(read) {
  try {
    return [...read().array.data];
  } catch (error) {
    return error.message;
  }
}

it.each([15, 18])('numbers of up to %i characters are read exactly, in lists and in tables', (most) => {
  const random = createRandom(most);
  // The fraction keeps a list from being taken for one of 64-bit integers.
  const cells = ['0.5', ...Array.from({ length: 59_999 }, () => decimal(random, most))];
  const expected = Float64Array.from(cells, Number);
  for (const separator of [',', ', ', ',\n  '])
    expect(firstDifference(arrayFromJson(Buffer.from(`[${cells.join(separator)}]`), 'x').array.data, expected)).toBe(
      -1,
    );
  for (const [width, delimiter, mark, end] of [
    [1, ',', '.', '\n'],
    [6, ',', '.', '\r\n'],
    [3, ';', ',', '\n'],
    [4, '\t', '.', '\n'],
    [5, ' ', '.', '\r'],
  ]) {
    const text = cells.map((cell, at) => cell.replace('.', mark) + ((at + 1) % width ? delimiter : end)).join('');
    expect(firstDifference(readTable(Buffer.from(text), 'x').array.data, expected)).toBe(-1);
  }
});

it('a list takes exactly the short texts that JSON does', () => {
  const random = createRandom();
  for (let turn = 0; turn < 5000; turn++) {
    const text = `[1,${nearMiss(random)},2]`;
    const [ours, theirs] = [
      () => arrayFromJson(Buffer.from(text), 'x'),
      () => ({ array: { data: JSON.parse(text) } }),
    ].map(outcome);
    expect(ours, text).toEqual(typeof theirs === 'string' ? expect.any(String) : theirs);
  }
});

it('a short fraction keeps a list with a huge whole number as doubles', () => {
  const dtypeOf = (first) => arrayFromJson(Buffer.from(`[${first},9007199254740993]`), 'x').array.dtype;
  expect(['1', '1.0'].map(dtypeOf)).toEqual(['int64', 'float64']);
});

it('a table of numbers with one odd cell or line end reads as it does by the plain reader', () => {
  const random = createRandom();
  let answered = 0;
  for (let turn = 0; turn < 1500; turn++) {
    const [delimiter, width] = [random.pick([...',;\t |']), 1 + random.below(3)];
    const pieces = Array.from({ length: 110 * width }, (_, at) => [
      `${at}.5`,
      (at + 1) % width ? delimiter : '\n',
    ]).flat();
    const at = pieces.length - 1 - random.below(8 * width);
    pieces[at] = at % 2 ? random.pick(['\r', '\r\n', '\n\n', '\n', delimiter, '\0', '\n#']) : nearMiss(random);
    const options = random.pick([{}, {}, { max_rows: 108 }, { comments: '-' }, { comments: '--' }, { comments: 'e' }]);
    const [ours, plain] = [true, false].map((useKernel) =>
      outcome(() => readTable(Buffer.from(pieces.join('')), 'x', options, useKernel)),
    );
    expect(ours, JSON.stringify(pieces.slice(-8 * width))).toEqual(plain);
    answered += Number(typeof plain !== 'string');
  }
  expect(answered).toBeGreaterThan(300);
});
