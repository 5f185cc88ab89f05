import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Real } from '../../src/quad/arithmetic/real.js';
import { scoped } from '../../src/quad/arithmetic/room.js';
import { Vector } from '../../src/quad/arithmetic/vector.js';
import { lacksCommand } from '../helpers/environment.js';
import { createRandom } from '../helpers/random.js';
import { dataOf, type Fraction, fractionOf, INFINITY, nearest, randomWord, SIGN, wordsOf } from './exact.js';

const NAN = 0xffffn << 111n;
const real = (word: bigint) => Real.unpack(dataOf([word]), 0);

function wordOf(value: Real) {
  const data = new Uint32Array(4);
  value.pack(data, 0);
  return wordsOf(data)[0];
}

const operate = ([x, y]: bigint[]) =>
  (['plus', 'minus', 'times', 'over'] as const).map((name) => wordOf(real(x)[name](real(y))));

/** Of sizes that are alike, or whose product or quotient is near an end of the range, or any. */
function randomPairs(stream: number, count: number) {
  const random = createRandom(stream);
  return Array.from({ length: count }, () => {
    const field = random.pick([random.below(0x7fff), 0x3fff, random.below(120), 0x7ffe - random.below(3)]);
    const near = random.pick([field, field, 0x3fff - field, 0xbffe - field, 0x3fff + field, random.below(0x7fff)]);
    const reach = random.pick([0, 2, 130]);
    const [least, most] = [near - reach, near + reach].map((end) => Math.min(Math.max(end, 0), 0x7ffe));
    return [randomWord(random, field, field), randomWord(random, least, most)];
  });
}

test.skipIf(lacksCommand('gfortran', '--version'))("the four operations give gfortran's bits", () => {
  const home = mkdtempSync(join(tmpdir(), 'quad-'));
  onTestFinished(() => rmSync(home, { recursive: true }));
  const [program, given, results] = ['program', 'given', 'results'].map((name) => join(home, name));
  const edges = [0n, 1n, 1n << 112n, 0x3fffn << 112n, INFINITY - 1n, INFINITY, NAN].flatMap((w) => [w, w | SIGN]);
  const pairs = [...edges.flatMap((x) => edges.map((y) => [x, y])), ...randomPairs(1, 20_000)];
  writeFileSync(given, dataOf(pairs.flat()));
  execFileSync('gfortran', [join(import.meta.dirname, 'arithmetic.f90'), '-o', program]);
  execFileSync(program, [given, results]);
  const theirs = wordsOf(new Uint32Array(new Uint8Array(readFileSync(results)).buffer));
  const ours = pairs.flatMap(operate);
  const wrong = ours.findIndex((word, at) => word !== ((theirs[at] & ~SIGN) > INFINITY ? NAN : theirs[at]));
  expect(theirs).toHaveLength(ours.length);
  expect(pairs[wrong >> 2], `operation ${wrong & 3}`).toBeUndefined();
});

test('the four operations give the number nearest to the exact fraction', () => {
  for (const pair of randomPairs(2, 400)) {
    const [[a, b], [c, d]] = pair.map(fractionOf);
    if (a === 0n || c === 0n) continue;
    const exact: Fraction[] = [
      [a * d + c * b, b * d],
      [a * d - c * b, b * d],
      [a * c, b * d],
      [a * d, b * c],
    ];
    expect(operate(pair)).toEqual(exact.map(nearest));
  }
});

// gfortran's own root is not always the nearest.
test('a square root lies between the midpoints on either side of it', () => {
  const random = createRandom(3);
  for (let round = 0; round < 400; round++) {
    const word = (randomWord(random, 0, random.pick([1, 0x7ffe])) & ~SIGN) + 1n;
    const [[top, bottom], root] = [fractionOf(word), wordOf(real(word).sqrt())];
    const midpointIsAbove = (other: bigint) => {
      const [[a, b], [c, d]] = [fractionOf(root), fractionOf(other)];
      return (a * d + c * b) ** 2n * bottom > top * (2n * b * d) ** 2n;
    };
    expect([midpointIsAbove(root - 1n), midpointIsAbove(root + 1n)]).toEqual([false, true]);
  }
  const roots = [SIGN, INFINITY, SIGN | 1n, NAN].map((word) => wordOf(real(word).sqrt()));
  expect(roots).toEqual([SIGN, INFINITY, NAN, NAN]);
});

test('sums and dot products are rounded once, however much cancels', () => {
  const random = createRandom(4);
  for (const [count, least, most] of [
    [6, 0, 0x7ffe],
    [50, 0x3f00, 0x4100],
    [20_000, 0x3fff, 0x3fff],
  ]) {
    const draw = (length: number) => Array.from({ length }, () => randomWord(random, least, most));
    const [large, factors, [small, factor]] = [draw(count), draw(count), draw(2)];
    const x = [...large, small, ...large.map((word) => word ^ SIGN)];
    const [[a, b], [c, d]] = [small, factor].map(fractionOf);
    scoped(() => {
      const [left, right] = [x, [...factors, factor, ...factors]].map((words) => Vector.of(dataOf(words), 1));
      expect(wordOf(left.sum().re)).toBe(nearest([a, b]));
      expect(wordOf(left.dot(right).re)).toBe(nearest([a * c, b * d]));
    });
  }
});
