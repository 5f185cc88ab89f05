const STEP = 64;
const small = [1n];
/** 5^0, 5^64, 5^128 and so on, as far as they have been needed. */
const large = [1n];

/** Two tables, since one of every power up to 5^16500 would take 40 MB. */
export function powerOfFive(power: number): bigint {
  while (small.length <= STEP) small.push(5n * small[small.length - 1]);
  if (power <= STEP) return small[power];
  const steps = Math.floor(power / STEP);
  while (large.length <= steps) large.push(small[STEP] * large[large.length - 1]);
  return large[steps] * small[power % STEP];
}

/** `value * 5^fives * 2^twos`, rounded down, with its last bit set if that lost anything. A later rounding sees the truth. */
export function scaleToOdd(value: bigint, fives: number, twos: number): bigint {
  const shift = BigInt(Math.abs(twos));
  if (fives >= 0) {
    const product = value * powerOfFive(fives);
    if (twos >= 0) return product << shift;
    const kept = product >> shift;
    return kept << shift === product ? kept : kept | 1n;
  }
  const [above, below] = twos >= 0 ? [value << shift, powerOfFive(-fives)] : [value, powerOfFive(-fives) << shift];
  const quotient = above / below;
  return quotient * below === above ? quotient : quotient | 1n;
}
