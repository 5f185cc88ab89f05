import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { kindOf, NUMERIC_DTYPES, rangeOf } from '../../src/array/dtype.js';
import { toNum, toNumFromStream } from '../../src/formats/number-text/to-num.js';
import { writeTable } from '../../src/formats/table/write.js';
import { arrayOf, firstDifference } from '../helpers/arrays.js';
import { hasSharedData, SHARED_DATA } from '../helpers/environment.js';
import { rounded, toUnits } from '../helpers/exact.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

const read = (texts: string[], dtype = 'float64') => toNum(arrayOf(texts, [texts.length], 'string'), { dtype }).data;
const write = (array) => Buffer.concat(writeTable(array, ',')).toString().trimEnd().split('\n');
const digitsOf = (text: string) => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');

/** Any bit pattern that is finite, and the powers of two, whose lower neighbour is nearer. */
function floats(Type, count: number) {
  const random = createRandom();
  const patterns = new Type(Uint32Array.from({ length: (count * Type.BYTES_PER_ELEMENT) / 4 }, random.bits).buffer);
  const powers = Array.from({ length: 2098 }, (_, at) => 2 ** (at - 1074));
  const everyday = Array.from(
    { length: count / 4 },
    () => Math.round(random.normal() * 10 ** random.below(17)) / 10 ** random.below(22),
  );
  return Type.from([...patterns, ...powers, ...everyday]).filter((value) => Number.isFinite(value) && value !== 0);
}

describe('reading', () => {
  it.each(
    [
      ['1d2', 100],
      ['1Q0', 1],
      ['1.0-100', 1e-100],
      ['2+3', 2000],
      ['5.', 5],
      ['+.5', 0.5],
      [' \t-0\r\n', -0],
      ['1.E1', 10],
      ['-INFINITY', -Infinity],
      ['inf', Infinity],
      ['NaN', NaN],
      ['1e400', Infinity],
      ['1e-400', 0],
      ['0e999999999999999999', 0],
      [`0.${'0'.repeat(70_000)}1e70001`, 1],
      [`${'9'.repeat(400)}e-400`, 1],
    ].map(([text, value]) => ({ text, value, shown: text.slice(0, 24) })),
  )('$shown', ({ text, value }) => {
    expect(read([text])[0]).toBe(value);
    expect(toNumFromStream(`7 ${text}`).data[1]).toBe(value);
  });

  it.each([
    '',
    'abc',
    '12abc',
    '1.2.3',
    '1e',
    '1e+',
    '.',
    '-',
    '--1',
    '0x10',
    '1_000',
    '1 2',
    'infinit',
    'e5',
    '１',
    '1\0',
  ])('refuses %j', (text) => {
    expect(() => read(['1', text])).toThrow(/^text\[1\]: .* is not a number/);
  });

  it('rounds random decimals as exact arithmetic does, for both float types', () => {
    const random = createRandom();
    const numbers = Array.from({ length: 20_000 }, () => {
      const digits = Array.from({ length: 1 + random.below(28) }, () =>
        random.pick([0, 0, 9, 9, 5, random.below(10), random.below(10)]),
      ).join('');
      const [point, power] = [
        random.below(digits.length + 1),
        random.pick([0, random.below(90) - 50, random.below(660) - 340]),
      ];
      const tens = power - (digits.length - point);
      return {
        text: `${digits.slice(0, point)}.${digits.slice(point)}${power ? `e${power}` : ''}`,
        ratio: [BigInt(digits) * 10n ** BigInt(Math.max(tens, 0)), 10n ** BigInt(Math.max(-tens, 0))],
      };
    });
    const texts = numbers.map(({ text }) => text);
    expect(texts[firstDifference(read(texts), texts.map(Number))]).toBeUndefined();
    expect(
      texts[
        firstDifference(
          read(texts, 'float32'),
          numbers.map(({ ratio }) => Math.fround(rounded(...ratio, 24, -149))),
        )
      ],
    ).toBeUndefined();
  });

  it.each([
    ['float64', Float64Array, BigUint64Array],
    ['float32', Float32Array, Uint32Array],
  ])('settles %s ties by every digit', (dtype, Type, Bits) => {
    for (const below of floats(Type, 400)
      .map(Math.abs)
      .filter((_, at) => at % 3 === 0)) {
      const bits = new Bits(Type.of(below).buffer);
      const isEven = BigInt(bits[0]++) % 2n === 0n;
      const [above] = new Type(bits.buffer);
      const tie = (toUnits(below) + toUnits(above)) * 5n ** 1075n * 10n;
      expect([
        ...read(
          [tie - 1n, tie, tie + 1n].map((digits) => `${digits}e-1076`),
          dtype,
        ),
      ]).toEqual([below, isEven ? below : above, above]);
    }
  });

  it.each(NUMERIC_DTYPES.filter((dtype) => kindOf(dtype) === 'integer'))(
    'holds %s to its range, and to whole numbers',
    (dtype) => {
      const [least, most] = rangeOf(dtype);
      const fitting = [
        `${least}`,
        `+${most}`,
        `${most}.000`,
        `${most}0e-1`,
        '-0',
        '1.2e1',
        '0000000000000000000000007',
      ];
      expect([...read(fitting, dtype)].map(BigInt)).toEqual([least, most, most, most, 0n, 12n, 7n]);
      expect(write(arrayOf([least, most], [2], dtype))).toEqual([`${least}`, `${most}`]);
      for (const text of [
        `${least - 1n}`,
        `${most + 1n}`,
        `${most}.01`,
        '0.5',
        '1e30',
        '1e-30',
        'nan',
        'inf',
        '1.00000000000000000000001',
      ]) {
        expect(() => read([text], dtype), text).toThrow(`does not fit ${dtype}`);
      }
    },
  );

  it('reads a long stream across windows, and names the place of a stray word', () => {
    const random = createRandom();
    const values = floats(Float64Array, 40_000);
    const text = [...values].map((value) => value + random.pick([' ', ',', ';', '\r\n', ', \t'])).join('');
    expect(firstDifference(withPoisonedMemory(() => toNumFromStream(text)).data, values)).toBe(-1);
    expect(() => toNumFromStream('1 2\r\n3 4x 5')).toThrow('item 4, on line 2: "4x" is not a number');
  });

  it.skipIf(!hasSharedData)('matches the public test data bit for bit', () => {
    const rows = readdirSync(`${SHARED_DATA}/number-text`)
      .flatMap((file) => readFileSync(`${SHARED_DATA}/number-text/${file}`, 'utf8').trim().split('\n'))
      .map((line) => line.split(' '));
    for (const [dtype, Bits, column] of [
      ['float32', Uint32Array, 1],
      ['float64', BigUint64Array, 2],
    ]) {
      const bits = new Bits(
        read(
          rows.map((row) => row[3]),
          dtype,
        ).slice().buffer,
      );
      expect([...bits].map(BigInt)).toEqual(rows.map((row) => BigInt(`0x${row[column]}`)));
    }
  });
});

describe('writing', () => {
  it("gives doubles JavaScript's own shortest digits", () => {
    const values = floats(Float64Array, 60_000);
    const texts = write(arrayOf(values));
    expect(texts[firstDifference(texts.map(Number), values)]).toBeUndefined();
    expect(
      texts[
        firstDifference(
          texts.map(digitsOf),
          [...values].map((value) => digitsOf(`${value}`)),
        )
      ],
    ).toBeUndefined();
  });

  it('gives singles the fewest digits that read back', () => {
    const values = floats(Float32Array, 30_000);
    const texts = write(arrayOf(values, [values.length], 'float32'));
    expect(texts[firstDifference(read(texts, 'float32'), values)]).toBeUndefined();
    const shorter = read(
      texts.map((text, at) => values[at].toPrecision(Math.max(digitsOf(text).length - 1, 1))),
      'float32',
    );
    expect(texts.find((text, at) => digitsOf(text).length > 1 && shorter[at] === values[at])).toBeUndefined();
  });

  it('uses an exponent only for the very large and the very small', () => {
    const values = [0, -0, 19, 0.5, 1200, -12.25, 1e-5, 1e-6, 1e15 - 1, 1e15, 1.5e300, NaN, -Infinity];
    expect(write(arrayOf(values)).join(' ')).toBe(
      '0 -0.0 19 0.5 1200 -12.25 0.00001 1e-6 999999999999999 1e+15 1.5e+300 NaN -Infinity',
    );
  });
});
