// Maps values to words whose unsigned order is the order wanted, and back. Both run up to one word past `count`.

const NAN_BITS: u64 = 0x7ff8000000000000;
const SIGN: u64 = 0x8000000000000000;

// V8 builds a constant vector afresh on each use; a loaded one stays in its register.
export const SIGNS = memory.data<u64>([SIGN, SIGN], 16);
const NANS = memory.data<u64>([NAN_BITS, NAN_BITS], 16);

/** NaN goes last either way, and -0 becomes 0. Returns 1 if there was a -0, plus 2 if there was a NaN. */
export function doublesToKeys(start: usize, count: usize, reverse: bool): i32 {
  const direction = f64x2.splat(reverse ? -1 : 1);
  const signs = v128.load(SIGNS);
  const nans = v128.load(NANS);
  const end = start + (count << 3);
  let negativeZeros = i64x2.splat(0);
  let numbers = i64x2.splat(-1);
  store<u64>(end, 0);
  for (let at = start; at < end; at += 16) {
    const given = v128.load(at);
    negativeZeros = v128.or(negativeZeros, i64x2.eq(given, signs));
    const turned = f64x2.add(f64x2.mul(given, direction), f64x2.splat(0));
    const isNumber = f64x2.eq(given, given);
    numbers = v128.and(numbers, isNumber);
    const value = v128.bitselect(turned, nans, isNumber);
    v128.store(at, v128.xor(value, v128.or(f64x2.lt(value, f64x2.splat(0)), signs)));
  }
  return i32(v128.any_true(negativeZeros)) + (i64x2.all_true(numbers) ? 0 : 2);
}

export function keysToDoubles(start: usize, count: usize, reverse: bool): void {
  const direction = f64x2.splat(reverse ? -1 : 1);
  const signs = v128.load(SIGNS);
  for (let at = start; at < start + (count << 3); at += 16) {
    const key = v128.load(at);
    const value = v128.xor(key, v128.or(i64x2.ge_s(key, i64x2.splat(0)), signs));
    v128.store(at, f64x2.add(f64x2.mul(value, direction), f64x2.splat(0)));
  }
}

/** For 64-bit integers, and its own inverse. */
export function flipIntegers(start: usize, count: usize, signed: bool, reverse: bool): void {
  const flips = i64x2.splat((signed ? i64.MIN_VALUE : 0) ^ (reverse ? -1 : 0));
  for (let at = start; at < start + (count << 3); at += 16) v128.store(at, v128.xor(v128.load(at), flips));
}

/** Returns how many keys of doubles are left. */
export function dropNaNKeys(start: usize, count: usize): usize {
  let write = start;
  for (let at = start; at < start + (count << 3); at += 8) {
    const key = load<u64>(at);
    store<u64>(write, key);
    write += usize(key !== (NAN_BITS | SIGN)) << 3;
  }
  return (write - start) >> 3;
}

/** This and the next two read one ascending key. */
export function doubleOfKey(at: usize): f64 {
  const key = load<i64>(at);
  return reinterpret<f64>(key ^ (~(key >> 63) | SIGN));
}

/** The double nearest to a 64-bit integer. */
export function headOfKey(at: usize, signed: bool): f64 {
  return signed ? f64(i64(load<u64>(at) ^ SIGN)) : f64(load<u64>(at));
}

/** What that leaves out, exactly. */
export function tailOfKey(at: usize, signed: bool): f64 {
  const high = f64(load<u32>(at, 4)) - (signed ? 2147483648.0 : 0);
  return high * 4294967296.0 - headOfKey(at, signed) + f64(load<u32>(at));
}
