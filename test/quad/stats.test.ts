import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ndArray, quadToText, toNum } from '../../src/index.js';
import { linalg, sorting, stats } from '../../src/quad/index.js';
import { hasSharedData, SHARED_DATA } from '../helpers/environment.js';
import { createRandom } from '../helpers/random.js';
import { type Fraction, fractionOf, fractionOfText, nearest, randomWord, SIGN, wordsOf } from './exact.js';
import {
  adjoint,
  diagonal,
  difference,
  expectWithin,
  fixedOf,
  ONE,
  product,
  quads,
  randomQuads,
  read,
  written,
} from './fixed.js';

const parse = (texts: string[], shape = [texts.length]) =>
  toNum(ndArray('string', shape, texts), { dtype: 'float128' });
const shown = (array) => quadToText(array).data;

test('sums, means and moments are the nearest numbers, at any offset and size', () => {
  const random = createRandom(1);
  for (const field of [0x3fff, 0x5f00, 0x2100]) {
    for (const varying of [112, 20]) {
      const base = randomWord(random, field, field);
      const words = Array.from({ length: 31 }, () => base ^ BigInt.asUintN(varying, randomWord(random)));
      const fractions = words.map(fractionOf);
      const [n, unit] = [31n, fractions[0][1]];
      const total = fractions.reduce((sum, [top]) => sum + top, 0n);
      const squares = fractions.reduce((sum, [top]) => sum + (n * top - total) ** 2n, 0n);
      const x = quads([31], words);
      const got = [stats.sum(x), stats.mean(x), stats.variance(x), stats.moment(x, { order: 2 })];
      const exact: Fraction[] = [
        [total, unit],
        [total, n * unit],
        [squares, (n * unit) ** 2n * (n - 1n)],
        [squares, (n * unit) ** 2n * n],
      ];
      expect(got.flatMap(({ data }) => wordsOf(data))).toEqual(exact.map(nearest));
    }
  }
});

test('a long variance is right when its first values lie far from the rest', () => {
  const [n, k] = [100_000, 6250];
  const [near, far] = [0, 1].map((stream) => randomWord(createRandom(stream), 0x3fff, 0x3fff) & ~SIGN);
  const data = new Uint32Array(4 * n);
  const [first, rest] = [far, near].map((word) => quads([1], [word]).data);
  for (let at = 0; at < n; at++) data.set(at < k ? first : rest, 4 * at);
  const variance = (values: Uint32Array) => stats.variance(ndArray('float128', [values.length / 4], values));
  const exact = [(far - near) ** 2n * BigInt(k * (n - k)), BigInt(n * (n - 1)) << 224n] as const;
  expectWithin(0.51, variance(data), [[[fixedOf(exact), 0n]]]);
  expect(shown(variance(data.subarray(4 * k)))).toEqual(['0']);
});

test('nothing is lost to cancellation, or to the ends of the range', () => {
  const x = parse(['1e4932', '1e4932', '1e50', '1', '-1e4932', '-1e4932', '-1e50', '1e-4000', '-1e-4000', '1']);
  expect([stats.sum(x), stats.mean(x)].flatMap(shown)).toEqual(['2', '0.2']);
  expect(shown(stats.cumsum(x)).join(' ')).toBe('1e+4932 Infinity Infinity Infinity 1e+4932 1e+50 1 1 1 2');
  expect(shown(stats.standardDeviation(parse(['1e4932', '-1e4932']), { corrected: false }))).toEqual(['1e+4932']);
  expect(shown(stats.median(parse(['1.1e4932', '1.1e4932'])))).toEqual(['1.1e+4932']);
  expect(shown(stats.geometricMean(parse(['1e4932', '1e4932', '1e4932'])))).toEqual(['1e+4932']);
  const [subnormal, plain] = [quads([4], [1n, 2n, 3n, 10n]), parse(['1', '2', '3', '10'])].map((v) =>
    stats.describe(v),
  );
  expect([subnormal.skewness, subnormal.kurtosis]).toEqual([plain.skewness, plain.kurtosis]);
});

// The expected digits are mpmath's.
test('logarithms and powers keep the last digit', () => {
  const x = parse(['2', '3', '7']);
  const z = ndArray('complex256', [3], parse(['-2', '1', '-3', '0.5', '1', '-4']).data);
  const got = [stats.geometricMean(x), stats.geometricMean(z), linalg.norm(x, { order: 2.5 }).result];
  got.push(linalg.det(parse(['1e4000', '0', '0', '1e4000'], [2, 2])).log_abs);
  expect(got.flatMap(({ data }) => wordsOf(data))).toEqual(
    [
      '3.47602664488644978673986521900453743400483854',
      '0.387624898761292929515812440025391276163605741',
      '3.01320959854510860327348911680614255186773455',
      '7.4380805004429251087760331458866483811901037',
      '18420.6807439523654721439316374749136608983547',
    ].map((text) => nearest(fractionOfText(text))),
  );
});

test.each([
  [9, 3, true],
  [40, 17, false],
])('the covariance of %i x %i', (m, n, complex) => {
  const x = randomQuads(createRandom(m), [m, n], complex);
  const share = (count: number, rows: number, columns: number) =>
    Array.from({ length: rows }, () => Array.from({ length: columns }, () => [ONE / BigInt(count), 0n]));
  const centred = difference(read(x), product(share(m, m, m), read(x)));
  const exact = product(adjoint(centred), centred, diagonal(share(m - 1, n, 1)));
  expectWithin(0.6, stats.cov(x), exact);
  if (complex) return;
  const { components, explained_variance, scores } = stats.pca(x);
  expectWithin(2, product(adjoint(read(components)), diagonal(read(explained_variance)), read(components)), exact);
  expectWithin(2, product(read(scores), read(components)), centred);
});

test('sorts see the last bit, and keep ties in order', () => {
  const random = createRandom(2);
  const bases = [0n, randomWord(random), randomWord(random)];
  const words = Array.from(
    { length: 300 },
    () => random.pick(bases) ^ BigInt(random.below(9)) ^ random.pick([0n, SIGN]),
  );
  const key = (at: number) => (words[at] & SIGN ? -(words[at] ^ SIGN) : words[at]);
  for (const reverse of [false, true]) {
    const order = [...words.keys()].sort((i, j) => Number(key(i) - key(j)) * (reverse ? -1 : 1));
    const { result, index } = sorting.sortIndex(quads([300], words), { reverse, base: 0 });
    expect([[...index.data], wordsOf(result.data)]).toEqual([order, order.map((at) => words[at])]);
    expect([...sorting.sortRows(quads([300, 1], words), { reverse, base: 0 }).index.data]).toEqual(order);
  }
});

describe.skipIf(!hasSharedData)("NIST's certified digits", () => {
  const setsIn = (folder: string) =>
    (hasSharedData ? readdirSync(`${SHARED_DATA}/${folder}`) : [])
      .filter((name) => name.endsWith('.dat'))
      .map((name) => [name, readFileSync(`${SHARED_DATA}/${folder}/${name}`, 'utf8').replaceAll('\r', '')]);
  const rowsOf = (text: string) =>
    text
      .split('\n')
      .slice(60)
      .flatMap((line) => (line.trim() ? [line.trim().split(/\s+/)] : []));
  /** To within half of the fifteenth digit. A certified 0 is met to the rounding of the data. */
  const expectDigits = (arrays, certified: string[]) => {
    const found = arrays.flatMap(shown);
    expect(found).toHaveLength(certified.length);
    for (const [at, text] of certified.entries()) {
      const error = fixedOf(fractionOfText(found[at])) - fixedOf(fractionOfText(text.toLowerCase()));
      const room = 0.5 * 10 ** (Math.floor(Math.log10(Math.abs(Number(text)))) - 14) || 1e-30;
      expect(Math.abs(Number(error)) / Number(ONE), `${found[at]} for ${text}`).toBeLessThanOrEqual(room);
    }
  };

  test.each(setsIn('nist-univariate'))('%s', (_, text) => {
    const x = parse(rowsOf(text).flat());
    const certified = [/ybar:\s+(\S+)/, / s:\s+(\S+)/].map((pattern) => pattern.exec(text)[1]);
    expectDigits([stats.mean(x), stats.standardDeviation(x)], certified);
  });

  test.each(setsIn('nist-lstsq'))('%s', (name, text) => {
    const [rows, terms] = [rowsOf(text), [...text.matchAll(/^\s+B\d+\s+(\S+)\s+(\S+)/gm)]];
    const intercept = !name.startsWith('NoInt');
    const n = terms.length - +intercept;
    const power = ([top, bottom]: Fraction, k: number) => nearest([top ** BigInt(k), bottom ** BigInt(k)]);
    const predictors = (row: string[]) =>
      Array.from({ length: n }, (_, j) =>
        power(fractionOfText(row[j + 1 < row.length ? j + 1 : 1]), row.length > 2 ? 1 : j + 1),
      );
    const [x, y] = [quads([rows.length, n], rows.flatMap(predictors)), parse(rows.map(([first]) => first))];
    const fit = stats.regress(x, y, { intercept });
    const summary = [/Standard Deviation +([\d.]\S*)/, /R-Squared +(\S+)/].map((pattern) => pattern.exec(text)[1]);
    const [estimates, errors] = [1, 2].map((group) => terms.map((term) => term[group]));
    expectDigits(
      [fit.coefficients, fit.std_errors, fit.residual_std, fit.r_squared],
      [...estimates, ...errors, ...summary],
    );
    const design = written(read(x).map((row) => (intercept ? [[ONE, 0n], ...row] : row)));
    expectDigits([linalg.lstsq(design, y).result], estimates);
  });
});
