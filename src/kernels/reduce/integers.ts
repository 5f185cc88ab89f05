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
