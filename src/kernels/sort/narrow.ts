// Sorts 32-bit values with no positions, least significant digit first. Each pass is stable, so after the last the keys
// are in order by all three digits. They stay half the size of words, and the time hardly depends on how they are spread.
import { sortColumns } from './network';

const DIGIT_BITS: u32 = 11;
const DIGIT_MASK: u32 = (1 << DIGIT_BITS) - 1;
const COUNTS_BYTES: usize = 4 << DIGIT_BITS;
/** Bins of one size, as a shuffled range fills, would compete for a few cache sets. A gap after each row spreads them. */
const ROW_BYTES: usize = 32 * 4;
const GAP_BYTES: usize = 64;

/** As `doublesToKeys`, up to three values past `count`. */
export function singlesToKeys(start: usize, count: usize, reverse: bool): bool {
  const direction = f32x4.splat(reverse ? -1 : 1);
  const signs = i32x4.splat(i32.MIN_VALUE);
  const end = start + (count << 2);
  let negativeZeros = i32x4.splat(0);
  v128.store(end, negativeZeros);
  for (let at = start; at < end; at += 16) {
    const given = v128.load(at);
    negativeZeros = v128.or(negativeZeros, i32x4.eq(given, signs));
    const turned = f32x4.add(f32x4.mul(given, direction), f32x4.splat(0));
    const value = v128.bitselect(turned, i32x4.splat(0x7fc00000), f32x4.eq(given, given));
    v128.store(at, v128.xor(value, v128.or(i32x4.shr_s(value, 31), signs)));
  }
  return v128.any_true(negativeZeros);
}

export function keysToSingles(start: usize, count: usize, reverse: bool): void {
  const direction = f32x4.splat(reverse ? -1 : 1);
  for (let at = start; at < start + (count << 2); at += 16) {
    const key = v128.load(at);
    const value = v128.xor(key, v128.or(i32x4.ge_s(key, i32x4.splat(0)), i32x4.splat(i32.MIN_VALUE)));
    v128.store(at, f32x4.add(f32x4.mul(value, direction), f32x4.splat(0)));
  }
}

/** As `flipIntegers`. */
export function flipNarrowIntegers(start: usize, count: usize, signed: bool, reverse: bool): void {
  const flips = i32x4.splat((signed ? i32.MIN_VALUE : 0) ^ (reverse ? -1 : 0));
  for (let at = start; at < start + (count << 2); at += 16) v128.store(at, v128.xor(v128.load(at), flips));
}

// @inline
function tally(counts: usize, digit: u32): void {
  const bin = counts + (usize(digit) << 2);
  store<u32>(bin, load<u32>(bin) + 1);
}

/** Orders the keys by the digit at `shift`, by way of `spare`. */
function sortByDigit(keys: usize, spare: usize, bytes: usize, counts: usize, shift: u32): void {
  for (let bin = counts, place = spare; bin < counts + COUNTS_BYTES; place += GAP_BYTES) {
    for (const rowEnd = bin + ROW_BYTES; bin < rowEnd; bin += 4) {
      const count = usize(load<u32>(bin));
      store<u32>(bin, place);
      place += count << 2;
    }
  }
  for (let at = keys; at < keys + bytes; at += 4) {
    const key = load<u32>(at);
    const bin = counts + (usize((key >> shift) & DIGIT_MASK) << 2);
    const place = usize(load<u32>(bin));
    store<u32>(bin, place + 4);
    store<u32>(place, key);
  }
  for (let row = counts, from = spare, to = keys; row < counts + COUNTS_BYTES; row += ROW_BYTES) {
    const size = usize(load<u32>(row + ROW_BYTES - 4)) - from;
    memory.copy(to, from, size);
    from += size + GAP_BYTES;
    to += size;
  }
}

/** Sorts the keys where they are. `spare` has room for them and 4 KiB more. */
export function sortNarrowKeys(keys: usize, spare: usize, count: usize, tables: usize): void {
  const bytes = count << 2;
  memory.fill(tables, 0, 3 * COUNTS_BYTES);
  for (let at = keys; at < keys + bytes; at += 4) {
    const key = load<u32>(at);
    tally(tables, key & DIGIT_MASK);
    tally(tables + COUNTS_BYTES, (key >> DIGIT_BITS) & DIGIT_MASK);
    tally(tables + 2 * COUNTS_BYTES, key >> (2 * DIGIT_BITS));
  }
  for (let shift: u32 = 0, counts = tables; shift < 32; shift += DIGIT_BITS, counts += COUNTS_BYTES) {
    const isShared = load<u32>(counts + (usize((load<u32>(keys) >> shift) & DIGIT_MASK) << 2)) === u32(count);
    if (!isShared) sortByDigit(keys, spare, bytes, counts, shift);
  }
}

/** Sorts short lanes where they are, four at a time in the network. `rows` is scratch. */
export function sortNarrowLanes(keys: usize, lanes: usize, length: usize, rows: usize): void {
  const bytes = length << 2;
  const last = (lanes - 1) * bytes;
  const end = rows + (length << 4);
  for (let first: usize = 0; first <= last; first += 4 * bytes) {
    // Past the last lane, that one is sorted again.
    const second = min(bytes, last - first);
    const third = min(bytes * 2, last - first);
    const fourth = min(bytes * 3, last - first);
    for (let row = rows, at = keys + first; row < end; row += 16, at += 4) {
      const two = v128.load32_lane(at + second, v128.load32_zero(at), 1);
      v128.store(row, v128.load32_lane(at + fourth, v128.load32_lane(at + third, two, 2), 3));
    }
    sortColumns<u32>(rows, length);
    for (let row = rows, at = keys + first; row < end; row += 16, at += 4) {
      store<u32>(at, load<u32>(row));
      store<u32>(at + second, load<u32>(row, 4));
      store<u32>(at + third, load<u32>(row, 8));
      store<u32>(at + fourth, load<u32>(row, 12));
    }
  }
}
