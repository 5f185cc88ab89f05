// Every double is an integer in some unit, so a small real matrix has a determinant that can be found with no rounding.
import { exponentOf, timesPowerOfTwo } from '../../floats.js';

/** Past this order, long integers take many times as long as LU. */
const MOST_LONG_ORDER = 6;
/** The determinant of such integers still fits a double's range. */
const MOST_LONG_INTEGER = 2 ** 160;

/** The exponent of the lowest bit that is set in a value other than 0. */
function lowestBit(value: number): number {
  const exponent = exponentOf(value) - 52;
  const digits = timesPowerOfTwo(Math.abs(value), -exponent);
  const [low, high] = [digits % 2 ** 32, Math.floor(digits / 2 ** 32)];
  return exponent + (low === 0 ? 63 - Math.clz32(high & -high) : 31 - Math.clz32(low & -low));
}

/** Writes `item` in the units, for rows and then columns, that make it the smallest integers. Returns the sum of their exponents. */
export function toIntegers(item: Float64Array, n: number, work: Float64Array): number {
  const units = new Array<number>(2 * n).fill(Infinity);
  const lower = (unit: number, bit: number): void => {
    units[unit] = Math.min(units[unit], bit);
  };
  for (let at = 0; at < n * n; at++) work[at] = item[at] === 0 ? Infinity : lowestBit(item[at]);
  for (let at = 0; at < n * n; at++) lower(Math.floor(at / n), work[at]);
  for (let at = 0; at < n * n; at++) if (item[at] !== 0) lower(n + (at % n), work[at] - units[Math.floor(at / n)]);
  for (let at = 0; at < n * n; at++)
    work[at] = item[at] && timesPowerOfTwo(item[at], -units[Math.floor(at / n)] - units[n + (at % n)]);
  return units.reduce((sum, unit) => (unit < Infinity ? sum + unit : sum), 0);
}

/** Bareiss's elimination in place, in which every division is exact. Undefined unless doubles can multiply the integers. */
export function integerDeterminant(work: Float64Array, n: number): number | undefined {
  if (!work.every(Number.isSafeInteger)) return undefined;
  let previous = 1;
  for (let k = 0; k < n; k++) {
    let row = k;
    while (row < n && work[row * n + k] === 0) row++;
    if (row === n) return 0;
    // Adding a row leaves the determinant as it is.
    for (let j = k; row !== k && j < n; j++) work[k * n + j] += work[row * n + j];
    for (let i = k + 1; i < n; i++) {
      for (let j = k + 1; j < n; j++) {
        const one = work[i * n + j] * work[k * n + k];
        const other = work[i * n + k] * work[k * n + j];
        if (Math.abs(one) + Math.abs(other) > Number.MAX_SAFE_INTEGER) return undefined;
        work[i * n + j] = (one - other) / previous;
      }
    }
    previous = work[k * n + k];
  }
  return previous;
}

/** The same elimination in long integers, rounded once at the end. Undefined if there are too many, or too long. */
export function longIntegerDeterminant(integers: Float64Array, n: number): number | undefined {
  if (n > MOST_LONG_ORDER || !integers.every((value) => Math.abs(value) < MOST_LONG_INTEGER)) return undefined;
  let rows = Array.from({ length: n }, (_, i) => Array.from(integers.subarray(i * n, (i + 1) * n), BigInt));
  let [previous, sign] = [1n, 1];
  while (rows.length > 0) {
    const found = rows.findIndex(([first]) => first !== 0n);
    if (found < 0) return 0;
    const [[pivot, ...top]] = rows.splice(found, 1);
    rows = rows.map(([first, ...rest]) => rest.map((value, j) => (value * pivot - first * top[j]) / previous));
    previous = pivot;
    if (found % 2 === 1) sign = -sign;
  }
  return sign * Number(previous);
}
