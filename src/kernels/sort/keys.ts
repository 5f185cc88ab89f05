// Maps values to words whose unsigned order is the order wanted, and back. Both run up to one word past `count`.

// @inline
function signBits(): v128 {
  return i64x2.splat(i64.MIN_VALUE);
}

/** NaN goes last either way, and -0 becomes 0. Returns whether there was a -0. */
export function doublesToKeys(start: usize, count: usize, reverse: bool): bool {
  const direction = f64x2.splat(reverse ? -1 : 1);
  const end = start + (count << 3);
  let negativeZeros = i64x2.splat(0);
  store<u64>(end, 0);
  for (let at = start; at < end; at += 16) {
    const given = v128.load(at);
    negativeZeros = v128.or(negativeZeros, i64x2.eq(given, signBits()));
    const turned = f64x2.add(f64x2.mul(given, direction), f64x2.splat(0));
    const value = v128.bitselect(turned, i64x2.splat(0x7ff8000000000000), f64x2.eq(given, given));
    v128.store(at, v128.xor(value, v128.or(f64x2.lt(value, f64x2.splat(0)), signBits())));
  }
  return v128.any_true(negativeZeros);
}

export function keysToDoubles(start: usize, count: usize, reverse: bool): void {
  const direction = f64x2.splat(reverse ? -1 : 1);
  for (let at = start; at < start + (count << 3); at += 16) {
    const key = v128.load(at);
    const value = v128.xor(key, v128.or(i64x2.ge_s(key, i64x2.splat(0)), signBits()));
    v128.store(at, f64x2.add(f64x2.mul(value, direction), f64x2.splat(0)));
  }
}

/** For 64-bit integers, and its own inverse. */
export function flipIntegers(start: usize, count: usize, signed: bool, reverse: bool): void {
  const flips = i64x2.splat((signed ? i64.MIN_VALUE : 0) ^ (reverse ? -1 : 0));
  for (let at = start; at < start + (count << 3); at += 16) v128.store(at, v128.xor(v128.load(at), flips));
}
