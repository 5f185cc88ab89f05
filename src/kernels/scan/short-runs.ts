// The commonest text: runs of numbers of at most 15 characters with no exponent, as doubles. Each number's end is found
// from its separator, so it takes half the instructions of `peekDouble`, and the processor can start on the next one
// before this one is read. Both loops stop at anything else, and leave it to the general ones.
import { markFractional, output, outputEnd, setOutput, takeDouble } from './output';
import { digitMask, eights } from './quick-double';
import { exactQuotient } from './to-float';

/** With its separator. */
export const SHORT_BYTES: usize = 16;
const SPACES = memory.data<u64>([0x2020202020202020, 0x2020202020202020], 16);

/** The first of `marks` or control character in the 16 bytes from `start`, or else a place too far on. */
// @inline
function findEnd(start: usize, marks: v128): usize {
  const text = v128.load(start);
  return start + ctz(i8x16.bitmask(v128.or(i8x16.eq(text, marks), i8x16.lt_s(text, v128.load(SPACES)))));
}

/** Appends the number that fills `start` to `end`, if one does. Fifteen digits are exact, so it is rounded once. */
// @inline
function takeShort(start: usize, end: usize, points: v128, isJson: bool): bool {
  const minus = u32(load<u8>(start) === 0x2d);
  const length = u32(end - start) - minus;
  const others = (digitMask(end - 16) ^ 0xffff) >> (16 - length);
  const found = u32(i8x16.bitmask(i8x16.eq(v128.load(end - 16), points))) >> (16 - length);
  // Nothing but one point may stand among the digits, and neither first nor last.
  if ((others ^ found) | (others & ((others - 1) | 1 | (1 << (length - 1)))) | ((length - 1) >> 4)) return false;
  const hasPoint = u32(others !== 0);
  if (isJson) {
    if (u32(load<u8>(start + minus) === 0x30) & u32(others !== 2) & u32(length > 1)) return false;
    if (hasPoint) markFractional();
  }
  const fraction = (length - 1 - ctz(others)) & -hasPoint;
  const both = eights(16, end, fraction | ((hasPoint - 1) & 32), length - hasPoint);
  store<u64>(output, exactQuotient((both & 0xffffffff) * 100000000 + (both >> 32), fraction) | (u64(minus) << 63));
  takeDouble();
  return true;
}

/** Takes numbers that a comma, and perhaps a space, follows. Returns the start of the first that it left. */
export function takeShortList(start: usize): usize {
  const commas = i8x16.splat(0x2c);
  const points = i8x16.splat(0x2e);
  let at = start;
  while (output < outputEnd) {
    const end = findEnd(at, commas);
    if (load<u8>(end) !== 0x2c || !takeShort(at, end, points, true)) break;
    at = end + 1;
    if (load<u8>(at) === 0x20) at++;
  }
  return at;
}

/** Takes up to `most` whole rows, for which the output must have room. Returns the start of the first that it left. */
export function takeShortRows(
  start: usize,
  most: usize,
  columns: usize,
  delimiter: u32,
  point: u32,
  comment: u32,
): usize {
  const marks = i8x16.splat(i8(delimiter));
  const points = i8x16.splat(i8(point));
  let row = start;
  for (let rows = most; rows > 0 && u32(load<u8>(row)) !== comment; rows--) {
    const rowOutput = output;
    let at = row;
    let left = columns;
    for (; left > 0; left--) {
      const end = findEnd(at, marks);
      if (!takeShort(at, end, points, false)) break;
      at = end + 1;
      if (left === 1 && load<u16>(end) === 0x0a0d) at++;
      else if (u32(load<u8>(end)) !== select<u32>(0x0a, delimiter, left === 1)) break;
    }
    if (left > 0) {
      setOutput(rowOutput, outputEnd);
      break;
    }
    row = at;
  }
  return row;
}
