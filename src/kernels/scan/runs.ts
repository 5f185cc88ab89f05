// The loops over runs of numbers. Each stops before anything unusual and leaves it to the host, which also words the
// errors. The text ends in a zero byte, so a number that the window cut short is never taken.
import { FORTRAN_GRAMMAR, form, JSON_GRAMMAR, scanDecimal } from './decimal';
import { appendNumber, output, outputEnd, takeDouble, takesDoubles } from './output';
import { peekDouble } from './quick-double';
import { takeShortList } from './short-runs';

const POINT: u32 = 0x2e;

// @inline
function isSpace(byte: u32): bool {
  return byte === 0x20 || byte === 0x0a || byte === 0x0d || byte === 0x09;
}

// @inline
function skipSpace(start: usize): usize {
  let at = start;
  while (load<u8>(at) <= 0x20 && isSpace(load<u8>(at))) at++;
  return at;
}

/** Takes numbers that a comma follows, and returns where the next value should start; or, negated, the closing bracket. */
export function readJsonList(start: usize): isize {
  const quick = takesDoubles();
  let at = quick ? takeShortList(start) : start;
  while (output < outputEnd) {
    let end = quick ? peekDouble(at, JSON_GRAMMAR, POINT) : usize(0);
    if (end !== 0 && load<u8>(end) === 0x2c) {
      takeDouble();
      at = end + 1;
      if (load<u8>(at) === 0x20) at++;
      if (load<u8>(at) <= 0x20) at = skipSpace(at);
      continue;
    }
    at = skipSpace(at);
    end = scanDecimal(at, JSON_GRAMMAR, POINT);
    if (end === 0) break;
    end = skipSpace(end);
    const next = load<u8>(end);
    if ((next !== 0x2c && next !== 0x5d) || !appendNumber()) break;
    if (next === 0x5d) return -isize(end);
    at = skipSpace(end + 1);
  }
  return at;
}

// @inline
function separates(byte: u32): bool {
  return isSpace(byte) || byte === 0x2c || byte === 0x3b;
}

/** Takes numbers between blanks, commas and semicolons. */
export function readStream(start: usize): isize {
  let at = start;
  while (output < outputEnd) {
    while (separates(load<u8>(at))) at++;
    let end = takesDoubles() ? peekDouble(at, FORTRAN_GRAMMAR, POINT) : usize(0);
    if (end !== 0 && separates(load<u8>(end))) {
      takeDouble();
    } else {
      end = scanDecimal(at, FORTRAN_GRAMMAR, POINT);
      if (end === 0 || !separates(load<u8>(end)) || !appendNumber()) break;
    }
    at = end;
  }
  return at;
}

/** The form of the number that fills `start` to `end`, or 0 if that is not one number. */
export function scanToken(start: usize, end: usize, grammar: i32): i32 {
  return scanDecimal(start, grammar, POINT) === end ? form : 0;
}

export function appendToken(): bool {
  return appendNumber();
}
