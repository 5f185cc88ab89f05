// For 64-bit integers, which typed arrays will not convert.

/** Whether all are below 2^53 in size, and so are exact as doubles. */
export function allFitDoubles(values: usize, count: usize, signed: bool): bool {
  const offset = signed ? u64(1) << 53 : 0;
  let seen: u64 = 0;
  for (let at = values; at < values + (count << 3); at += 8) seen |= load<u64>(at) + offset;
  return seen >> (signed ? 54 : 53) === 0;
}

/** What the nearest double leaves out of each, exactly. */
export function findTails(values: usize, count: usize, signed: bool, to: usize): void {
  for (let at: usize = 0; at < count << 3; at += 8) {
    const high = (signed ? f64(load<i32>(values + at, 4)) : f64(load<u32>(values + at, 4))) * 4294967296.0;
    const low = f64(load<u32>(values + at));
    store<f64>(to + at, high - (high + low) + low);
  }
}

/** Converts all to doubles, up to one past `count`, or returns false if one reaches 2^51 in size. */
export function widenSmall(values: usize, count: usize, signed: bool, to: usize): bool {
  // Added to the bits of 1.5 * 2^52, a small integer stays in the fraction, whose last digit is then worth 1.
  const offset = f64x2.splat(6755399441055744.0);
  let changed = i64x2.splat(0);
  store<u64>(values + (count << 3), 0);
  for (let at: usize = 0; at < count << 3; at += 16) {
    const shifted = i64x2.add(v128.load(values + at), offset);
    changed = v128.or(changed, v128.xor(shifted, offset));
    v128.store(to + at, f64x2.sub(shifted, offset));
  }
  // An unsigned value that reads as negative has cleared the leading bit of the fraction.
  return !v128.any_true(i64x2.shr_u(changed, signed ? 52 : 51));
}
