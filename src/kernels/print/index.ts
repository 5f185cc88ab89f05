// Writes runs of numbers as text, each followed by `separator`. Every function returns the end of what it wrote.
import { writeDecimal, writeUnsigned } from './digits';
import { decimalExponent, quickDigits, shortestDigits } from './shortest';

export { smallPowerAt, widePowerAt } from '../common/powers-of-ten';

// How to write what a JSON number cannot hold, as in `Specials`.
const QUOTED: i32 = 1;
const AS_NULL: i32 = 2;

const NULL_TEXT: u32 = 0x6c6c756e;

let nullCount: i32 = 0;

/** How many values were written as null since the last call. */
export function takeNullCount(): i32 {
  const count = nullCount;
  nullCount = 0;
  return count;
}

function writeNull(at: usize): usize {
  nullCount++;
  store<u32>(at, NULL_TEXT);
  return at + 4;
}

function writeNonFinite(start: usize, isNan: bool, negative: bool, specials: i32): usize {
  if (specials === AS_NULL) return writeNull(start);
  let at = start;
  if (specials === QUOTED) store<u8>(at++, 0x22);
  if (negative && !isNan) store<u8>(at++, 0x2d);
  // "NaN" or "Infinity"
  store<u64>(at, isNan ? 0x4e614e : 0x7974696e69666e49);
  at += isNan ? 3 : 8;
  if (specials === QUOTED) store<u8>(at++, 0x22);
  return at;
}

// @inline
function writeFloat<Bits>(start: usize, bits: u64, specials: i32): usize {
  const fractionBits = sizeof<Bits>() === 8 ? 52 : 23;
  const allOnes = sizeof<Bits>() === 8 ? 2047 : 255;
  const negative = bool(bits >> (8 * sizeof<Bits>() - 1));
  const biased = i32(bits >> fractionBits) & allOnes;
  const fraction = bits & ((u64(1) << fractionBits) - 1);
  if (biased === allOnes) return writeNonFinite(start, fraction !== 0, negative, specials);
  if (biased === 0 && fraction === 0) {
    // "-0.0", because many readers take "-0" for an integer and drop its sign.
    store<u32>(start, negative ? 0x302e302d : 0x30);
    return start + (negative ? 4 : 1);
  }
  store<u8>(start, 0x2d);
  const whole = fraction | (u64(biased !== 0) << fractionBits);
  const power = max(biased, 1) - (allOnes >> 1) - fractionBits;
  const digits =
    biased !== 0 && fraction !== 0
      ? quickDigits(whole, power)
      : shortestDigits(whole, power, fraction === 0 && biased > 1);
  return writeDecimal(start + usize(negative), digits, decimalExponent);
}

function writeFloats<Bits>(start: usize, from: usize, count: i32, step: usize, separator: u8, specials: i32): usize {
  let at = start;
  for (let done = 0; done < count; done++) {
    at = writeFloat<Bits>(at, u64(load<Bits>(from + usize(done) * step)), specials);
    store<u8>(at++, separator);
  }
  return at;
}

function writeIntegers<T>(start: usize, from: usize, count: i32, step: usize, separator: u8, specials: i32): usize {
  let at = start;
  for (let done = 0; done < count; done++) {
    const value = load<T>(from + usize(done) * step);
    const negative = isSigned<T>() && i64(value) < 0;
    const magnitude = negative ? u64(-i64(value)) : u64(value);
    store<u8>(at, 0x2d);
    at =
      specials === AS_NULL && magnitude > u64(1) << 53 ? writeNull(at) : writeUnsigned(at + usize(negative), magnitude);
    store<u8>(at++, separator);
  }
  return at;
}

function writeBooleans(start: usize, from: usize, count: i32, separator: u8): usize {
  let at = start;
  for (let done = 0; done < count; done++) {
    const value = load<u8>(from + done) !== 0;
    // "true" or "false"
    store<u64>(at, value ? 0x65757274 : 0x65736c6166);
    at += value ? 4 : 5;
    store<u8>(at++, separator);
  }
  return at;
}

/** `type` is a position in the host's `PRINTED_TYPES`; `step` is the bytes from one value to the next. */
export function writeRun(
  type: i32,
  at: usize,
  from: usize,
  count: i32,
  step: usize,
  separator: u8,
  specials: i32,
): usize {
  if (type === 0) return writeFloats<u64>(at, from, count, step, separator, specials);
  if (type === 1) return writeFloats<u32>(at, from, count, step, separator, specials);
  if (type === 2) return writeIntegers<i8>(at, from, count, step, separator, specials);
  if (type === 3) return writeIntegers<i16>(at, from, count, step, separator, specials);
  if (type === 4) return writeIntegers<i32>(at, from, count, step, separator, specials);
  if (type === 5) return writeIntegers<i64>(at, from, count, step, separator, specials);
  if (type === 6) return writeIntegers<u8>(at, from, count, step, separator, specials);
  if (type === 7) return writeIntegers<u16>(at, from, count, step, separator, specials);
  if (type === 8) return writeIntegers<u32>(at, from, count, step, separator, specials);
  if (type === 9) return writeIntegers<u64>(at, from, count, step, separator, specials);
  return writeBooleans(at, from, count, separator);
}
