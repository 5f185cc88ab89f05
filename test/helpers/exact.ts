// Exact arithmetic, as an oracle: every double is a whole number of units of 2^-1074.
export const UNIT_BITS = 1074;

export function toUnits(value: number | bigint) {
  if (typeof value === 'bigint') return value << BigInt(UNIT_BITS);
  const bits = new BigUint64Array(Float64Array.of(value).buffer)[0];
  const biased = (bits >> 52n) & 0x7ffn;
  const fraction = bits & (2n ** 52n - 1n);
  const size = biased === 0n ? fraction : (fraction + 2n ** 52n) << (biased - 1n);
  return bits >> 63n ? -size : size;
}

export const sum = (values: bigint[]) => values.reduce((total, value) => total + value, 0n);
const bitLength = (value: bigint) => value.toString(2).length;

/** numerator / denominator, rounded once to a float of `precision` bits whose least unit is 2^`least`. */
export function rounded(numerator: bigint, denominator: bigint, precision = 53, least = -UNIT_BITS): number {
  if (denominator === 0n) return Number.NaN;
  if (numerator < 0n) return -rounded(-numerator, denominator, precision, least);
  const scaledBy = (power: number) =>
    power < 0 ? [numerator << BigInt(-power), denominator] : [numerator, denominator << BigInt(power)];
  let power = Math.max(bitLength(numerator) - bitLength(denominator) - precision, least);
  if (bitLength(scaledBy(power)[0] / scaledBy(power)[1]) > precision) power++;
  const [top, bottom] = scaledBy(power);
  const [whole, twiceRest] = [top / bottom, 2n * (top % bottom)];
  const up = twiceRest > bottom || (twiceRest === bottom && whole % 2n === 1n);
  const half = Math.trunc(power / 2);
  return Number(whole + (up ? 1n : 0n)) * 2 ** half * 2 ** (power - half);
}

/** `total` is a sum of products of `degree` values in units. */
export const fromUnits = (total: bigint, divisor: bigint, degree = 1) =>
  rounded(total, divisor << BigInt(UNIT_BITS * degree));

/** n times each value's deviation from the mean. */
export function scaledDeviations(units: bigint[]) {
  const total = sum(units);
  return units.map((value) => BigInt(units.length) * value - total);
}

/** How far `got` is from `expected`, in epsilons of `scale`. Equal infinities and two NaNs are 0 apart. */
export function epsilonsApart(got: number, expected: number, scale = expected, epsilon = Number.EPSILON) {
  if (got === expected || (Number.isNaN(got) && Number.isNaN(expected))) return 0;
  return Math.abs(got - expected) / Math.max(epsilon * Math.abs(scale), Number.MIN_VALUE) || Infinity;
}
