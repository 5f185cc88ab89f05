import { expect, test } from 'vitest';
import { parseQuad, readQuad } from '../../src/quad/text/read.js';
import { showQuad } from '../../src/quad/text/write.js';
import { createRandom } from '../helpers/random.js';
import { dataOf, fractionOf, fractionOfText, INFINITY, nearest, randomWord, SIGN, wordsOf } from './exact.js';

const random = createRandom(1701);
const show = (word: bigint) => showQuad(dataOf([word]), 0);

function read(text: string, expected = 'ok') {
  const target = new Uint32Array(4);
  expect(parseQuad(text, target, 0), text.slice(0, 60)).toBe(expected);
  return wordsOf(target)[0];
}

test('text is rounded once, over the whole range', () => {
  for (let trial = 0; trial < 1500; trial++) {
    const digits = Array.from({ length: 1 + random.below(45) }, () => random.below(10)).join('');
    const point = random.below(digits.length + 1);
    const exponent = trial % 2 ? random.below(9880) - 5000 : random.below(120) - 60;
    const text = `${digits.slice(0, point)}.${digits.slice(point)}e${exponent}`;
    expect(read(text), text).toBe(nearest(fractionOfText(text)));
  }
});

test('a tie goes to the even neighbour, and a far digit breaks it', () => {
  for (const word of [0n, 1n, (1n << 112n) - 1n, ...Array.from({ length: 30 }, () => randomWord(random, 1) & ~SIGN)]) {
    const [[a, b], [c, d]] = [fractionOf(word), fractionOf(word + 1n)];
    const tie = ((a * d + c * b) * 10n ** 16500n) / (2n * b * d);
    expect(read(`${tie}e-16500`)).toBe(word + (word & 1n));
    expect(read(`${tie}.${'0'.repeat(12_000)}1e-16500`)).toBe(word + 1n);
    expect(read(`${tie - 1n}.${'9'.repeat(12_000)}e-16500`)).toBe(word);
  }
});

test('spellings, vast exponents and a million digits', () => {
  for (const text of ['1.5d2', '+1.5Q+2', '15+1', '.15e3', '150.', '1500-1', `0.${'0'.repeat(1e6)}15e1000003`]) {
    expect(show(read(text))).toBe('150');
  }
  for (const text of ['', '.', '-', 'e5', '1e', '1e+', '1.2.3', '1 ', '0x10', 'infinite', '1e5.0', '١'])
    read(text, 'invalid');
  expect(read('-1e99999999999999999999', 'overflow')).toBe(SIGN | INFINITY);
  expect(read('1.2e4932', 'overflow')).toBe(INFINITY);
  expect(['-1e-99999999999999999999', '0e9999', '-INF', 'nan'].map((text) => show(read(text)))).toEqual([
    '-0.0',
    '0',
    '-Infinity',
    'NaN',
  ]);
  expect(read(`0.${'3'.repeat(1e6)}`)).toBe(nearest([1n, 3n]));
  const target = new Uint32Array(8);
  readQuad(Buffer.from('7;2,59'), 2, 5, target, 1, 0x2c);
  expect(showQuad(target, 1)).toBe('2.5');
});

test('the digits written are the fewest that read back', () => {
  const edges = [1n, 2n, 3n, 1n << 112n, 2n << 112n, INFINITY - 1n];
  const others = Array.from({ length: 300 }, (_, at) =>
    at % 2 ? randomWord(random) : randomWord(random, 16300, 16520),
  );
  for (const word of [...edges, ...others.map((word) => word & ~SIGN)]) {
    const text = show(word);
    expect(nearest(fractionOfText(text)), text).toBe(word);
    const [top, bottom] = fractionOfText(text);
    let unit = 10n;
    if (bottom === 1n) unit = 10n ** BigInt(`${top}`.length - `${top}`.search(/[1-9]0*$/));
    const below = (top / unit) * unit;
    if (below > 0n) expect([nearest([below, bottom]), nearest([below + unit, bottom])], text).not.toContain(word);
  }
  for (const text of ['0.1', '-123.25', '1e+4000', '6e-4966', '0.00001', '1.5e-6', '100000000000000', '1e+15']) {
    expect(show(read(text))).toBe(text);
  }
});
