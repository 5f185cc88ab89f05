// The loop over a table's ordinary rows. A row that holds anything else is left whole to the host's plain reader.
import { FRACTIONAL, form, scanDecimal, TABLE_GRAMMAR } from './decimal';
import {
  appendMissing,
  appendNumber,
  floating,
  itemBytes,
  output,
  outputEnd,
  setOutput,
  takeDouble,
  takesDoubles,
} from './output';
import { peekDouble } from './quick-double';
import { SHORT_BYTES, takeShortRows } from './short-runs';

// What each column has held so far, as in `ColumnKind`.
const EMPTY: u8 = 0;
const NUMBERS: u8 = 2;
const TEXT: u8 = 3;

const SPACE: u32 = 0x20;
const QUOTE: u32 = 0x22;
/** As the comment mark: any of those in `USUAL_MARKS`. */
const ANY_MARK: u32 = 257;

let delimiter: u32 = 0;
let point: u32 = 0;
let comment: u32 = 0;
let kinds: usize = 0;
let kindsEnd: usize = 0;
let rowsLeft: i32 = 0;
let filled: bool = false;
let holdsOnlyNumbers: bool = false;

/** A `separator` of a space means runs of blanks. A mark that is not in use is given as 256. */
export function setDialect(separator: u32, mark: u32, commentStart: u32, at: usize, columns: i32, rows: i32): void {
  delimiter = separator;
  point = mark;
  comment = commentStart;
  kinds = at;
  kindsEnd = at + columns;
  rowsLeft = rows;
  holdsOnlyNumbers = true;
  for (let column = kinds; column < kindsEnd; column++) if (load<u8>(column) !== NUMBERS) holdsOnlyNumbers = false;
}

export function rowsRemaining(): i32 {
  return rowsLeft;
}

// @inline
function skipBlanks(start: usize): usize {
  let at = start;
  while (load<u8>(at) === SPACE || (load<u8>(at) === 0x09 && delimiter !== 0x09)) at++;
  return at;
}

// @inline
function endsLine(byte: u32): bool {
  return byte === 0x0a || byte === 0x0d;
}

// @inline
function endsCell(byte: u32): bool {
  return byte === delimiter || endsLine(byte) || (byte === 0x09 && delimiter === SPACE);
}

function mayStartComment(at: usize, cellStart: usize): bool {
  const byte = u32(load<u8>(at));
  if (comment !== ANY_MARK) return byte === comment;
  if (byte === 0x23) return true;
  const isMark = byte === 0x25 || byte === 0x21 || byte === 0x40 || load<u16>(at) === 0x2f2f;
  return isMark && (at === cellStart || load<u8>(at - 1) <= SPACE);
}

/** Whether the number from `start` to `end` could be a quarter, such as 1974Q1. */
// @inline
function mayBeQuarter(start: usize, end: usize): bool {
  if (form !== FRACTIONAL || end - start > 8) return false;
  return (load<u8>(start, 1) | 0x20) === 0x71 || (load<u8>(end - 2) | 0x20) === 0x71 || load<u8>(start, 4) === 0x44;
}

function isQuarter(start: usize, end: usize): bool {
  if (end - start !== 6 || (load<u8>(start, 4) | 0x20) !== 0x71 || u32(load<u8>(start, 5)) - 0x31 > 3) return false;
  return (load<u32>(start) & 0xf0f0f0f0) === 0x30303030;
}

/** Past `?`, `-`, `.` or `***`. */
function skipPunctuation(start: usize): usize {
  const byte = u32(load<u8>(start));
  if (byte === comment || byte === delimiter) return start;
  if (byte === 0x3f || byte === 0x2d || byte === 0x2e) return start + 1;
  let at = start;
  while (byte === 0x2a && load<u8>(at) === 0x2a) at++;
  return at;
}

function skipText(start: usize, quoted: bool): usize {
  let at = start;
  let hasLetters = false;
  for (; ; at++) {
    const byte = u32(load<u8>(at));
    if (quoted ? byte === QUOTE : endsCell(byte)) break;
    if (byte === 0 || endsLine(byte) || (!quoted && mayStartComment(at, start))) return 0;
    hasLetters = hasLetters || byte > 0x39;
  }
  filled = filled || hasLetters;
  return at;
}

/** Under either decimal mark. */
function mayBeNumber(start: usize): bool {
  for (let mark: u32 = 0x2c; mark <= 0x2e; mark += 2) {
    const end = mark === delimiter ? usize(0) : scanDecimal(start, TABLE_GRAMMAR, mark);
    if (end === 0 || form > FRACTIONAL || isQuarter(start, end)) continue;
    const next = u32(load<u8>(delimiter === SPACE ? end : skipBlanks(end)));
    if (endsCell(next) || next === QUOTE || mayStartComment(end, end)) return true;
  }
  return false;
}

/** Reads a cell that is not a number in a column of numbers, and returns its end, or 0 to give the row up. */
function readOtherCell(start: usize, kind: u8, quoted: bool): usize {
  if (kind >= TEXT) {
    return kind === TEXT && mayBeNumber(skipBlanks(start)) ? 0 : skipText(start, quoted);
  }
  if (kind !== EMPTY && !floating) return 0;
  appendMissing();
  if (kind === EMPTY) return start;
  // "NA". The caller sees to it that the cell ends here.
  return load<u16>(start) === 0x414e ? start + 2 : skipPunctuation(start);
}

/** Returns the start of the next line, or 0. */
// @inline
function readRow(start: usize): usize {
  let at = start;
  filled = false;
  for (let column = kinds; column < kindsEnd; column++) {
    if (load<u8>(at) <= SPACE) at = skipBlanks(at);
    const kind = load<u8>(column);
    let end = kind === NUMBERS && takesDoubles() ? peekDouble(at, TABLE_GRAMMAR, point) : usize(0);
    const isLast = column + 1 === kindsEnd;
    if (end !== 0 && (isLast ? endsLine(load<u8>(end)) : u32(load<u8>(end)) === delimiter)) {
      takeDouble();
      filled = true;
      at = end + usize(!isLast);
      continue;
    }
    const quoted = load<u8>(at) === QUOTE;
    if (quoted) at++;
    end = kind === NUMBERS ? scanDecimal(at, TABLE_GRAMMAR, point) : usize(0);
    if (end !== 0) {
      if (mayBeQuarter(at, end) || !appendNumber()) return 0;
      filled = true;
    } else {
      end = readOtherCell(at, kind, quoted);
      if (end === 0 || (end === at && delimiter === SPACE)) return 0;
    }
    if (quoted && load<u8>(end++) !== QUOTE) return 0;
    at = skipBlanks(end);
    if (!isLast && (delimiter === SPACE ? at === end : u32(load<u8>(at++)) !== delimiter)) return 0;
  }
  if (!filled) return 0;
  if (load<u8>(at) === 0x0a) return at + 1;
  if (load<u8>(at) !== 0x0d || load<u8>(at, 1) === 0) return 0;
  return at + (load<u8>(at, 1) === 0x0a ? 2 : 1);
}

function readShortRows(start: usize): usize {
  const columns = kindsEnd - kinds;
  const before = output;
  const most = min(usize(rowsLeft), (outputEnd - output) / (columns << 3));
  const end = takeShortRows(start, most, columns, delimiter, point, comment);
  rowsLeft -= i32((output - before) / (columns << 3));
  return end;
}

/** Takes whole rows, one to a line, and returns the start of the first that it left. */
export function readRows(start: usize): isize {
  let at = start;
  while (rowsLeft > 0 && output + (kindsEnd - kinds) * itemBytes <= outputEnd && u32(load<u8>(at)) !== comment) {
    const rowOutput = output;
    const next = readRow(at);
    if (next === 0) {
      setOutput(rowOutput, outputEnd);
      break;
    }
    rowsLeft--;
    const mayBeShort = holdsOnlyNumbers && takesDoubles() && next - at <= SHORT_BYTES * (kindsEnd - kinds);
    at = mayBeShort ? readShortRows(next) : next;
  }
  return at;
}
