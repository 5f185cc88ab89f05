import { describe, expect, it } from 'vitest';
import { correctDigits, readRegressions } from '../../bench/suites/accuracy.js';
import { lstsq } from '../../src/linalg/index.js';
import { arrayOf } from '../helpers/arrays.js';
import { BACKENDS } from '../helpers/backends.js';
import { hasSharedData, SHARED_DATA } from '../helpers/environment.js';
import { rounded, sum, toUnits } from '../helpers/exact.js';

/** The normal equations, solved with no rounding by fraction-free elimination. */
function exactSolution(a: number[][], b: number[]) {
  const columns = [...a[0].map((_, j) => a.map((row) => toUnits(row[j]))), b.map(toUnits)];
  let rows = columns.slice(0, -1).map((one) => columns.map((other) => sum(one.map((value, i) => value * other[i]))));
  let previous = 1n;
  for (let k = 0; k < rows.length; k++) {
    const pivot = rows[k];
    rows = rows.map((row, i) =>
      i === k ? row : row.map((value, j) => (value * pivot[k] - row[k] * pivot[j]) / previous),
    );
    previous = pivot[k];
  }
  return rows.map((row) => rounded(row.at(-1), previous));
}

describe.each(BACKENDS)('lstsq on $name', ({ backend, missing }) => {
  it.skipIf(missing || !hasSharedData)("comes within a tenth of a digit of exact arithmetic on NIST's sets", () => {
    const sets = readRegressions(`${SHARED_DATA}/nist-lstsq`);
    expect(sets.length).toBeGreaterThan(0);
    for (const { name, a, b, certified } of sets) {
      const { result } = lstsq(arrayOf(a.flat(), [a.length, certified.length]), arrayOf(b), {}, { backend });
      expect(correctDigits(result.data, certified), name).toBeGreaterThan(
        correctDigits(exactSolution(a, b), certified) - 0.1,
      );
    }
  });
});
