// For 64-bit integers, which typed arrays will not convert.

/** Whether all are below 2^53 in size, and so are exact as doubles. */
export function allFitDoubles(values: usize, count: usize, signed: bool): bool {
  const offset = signed ? u64(1) << 53 : 0;
  let seen: u64 = 0;
  for (let at = values; at < values + (count << 3); at += 8) seen |= load<u64>(at) + offset;
  return seen >> (signed ? 54 : 53) === 0;
}

/** In place, each to the nearest. */
export function integersToDoubles(values: usize, count: usize, signed: bool): void {
  const end = values + (count << 3);
  if (signed) for (let at = values; at < end; at += 8) store<f64>(at, f64(load<i64>(at)));
  else for (let at = values; at < end; at += 8) store<f64>(at, f64(load<u64>(at)));
}
