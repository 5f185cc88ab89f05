import { type BinaryDType, partTypeOf } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import { type BinaryArray, ndArray } from '../../array/nd-array.js';
import { quote, valueError } from '../../errors.js';
import { Damage } from '../binary/faults.js';
import { Grammar } from '../number-text/scan-kernel.js';
import { scannerFor } from '../quad-scanner.js';
import { bitAt } from './cells.js';

/** Whole numbers of `width` bytes in two's complement, each to be divided by 10^scale. */
export interface DecimalType {
  readonly width: number;
  readonly scale: number;
  readonly bigEndian: boolean;
}

/** 256 bits, which is the most that Arrow has. */
export const WIDEST_DECIMAL = 32;
/** Those that doubles hold exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const LARGEST_SCALE = 200;

/** Exact while the result is below 2^53, since no step on the way is larger. */
function unscaledAt(bytes: Uint8Array, row: number, { width, bigEndian }: DecimalType): number {
  const step = bigEndian ? 1 : -1;
  let at = row * width + (bigEndian ? 0 : width - 1);
  let value = (bytes[at] << 24) >> 24;
  for (let left = width - 1; left > 0; left--) {
    at += step;
    value = value * 256 + bytes[at];
  }
  return value;
}

function digitsAt(bytes: Uint8Array, row: number, { width, scale, bigEndian }: DecimalType): string {
  const own = Buffer.from(bytes.subarray(row * width, (row + 1) * width));
  const whole = BigInt.asIntN(8 * width, BigInt(`0x${(bigEndian ? own : own.reverse()).toString('hex')}`));
  return scale === 0 ? `${whole}` : `${whole}e${-scale}`;
}

/** Rounds each decimal once, to `dtype` or else to a double. A null becomes 0. */
export function readDecimals(
  { bytes, valid }: { bytes: Uint8Array; valid?: Uint8Array },
  type: DecimalType,
  column: string,
  dtype?: BinaryDType,
): BinaryArray {
  if (!Number.isInteger(type.scale) || Math.abs(type.scale) > LARGEST_SCALE)
    throw new Damage(`a decimal has the scale ${type.scale}`);
  const rows = bytes.length / type.width;
  const place = `column ${quote(column)}`;
  const part = partTypeOf(dtype ?? 'float64');
  if (part !== 'float64') {
    const scanner = scannerFor(new Uint8Array(), part, { overflowIsError: true });
    for (let row = 0; row < rows; row++) {
      const digits = valid && !bitAt(valid, row) ? '0' : digitsAt(bytes, row, type);
      scanner.scanToken(digits, Grammar.json);
      if (!scanner.appendToken()) throw valueError(`${digits} does not fit ${part}`, place);
    }
    return ndArray<BinaryDType>(part, [rows], scanner.finish());
  }
  const doubles = allocateDirty(Float64Array, rows);
  const divisor: number | undefined = POWERS_OF_TEN[type.scale];
  for (let row = 0; row < rows; row++) {
    const whole = valid && !bitAt(valid, row) ? 0 : unscaledAt(bytes, row, type);
    if (whole === 0 || (divisor && Math.abs(whole) < 2 ** 52)) {
      doubles[row] = whole / (divisor ?? 1);
      continue;
    }
    const digits = digitsAt(bytes, row, type);
    doubles[row] = Number(digits);
    if (type.scale === 0 && !dtype && BigInt(digits.replace('-', '')) > 2n ** 53n) {
      const advice = 'ask for dtype=int64, allow the rounding with dtype=float64, or leave it out with columns';
      throw valueError(`${digits} is beyond 2^53, where float64 would round it; ${advice}`, place);
    }
  }
  return ndArray('float64', [rows], doubles);
}
