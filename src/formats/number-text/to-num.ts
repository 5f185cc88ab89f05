import { type RealDType, showCapacity } from '../../array/dtype.js';
import { type NdArray, ndArray, showPlace } from '../../array/nd-array.js';
import { quote, valueError } from '../../errors.js';
import { scannerFor } from '../quad-scanner.js';
import { Form, Grammar } from './scan-kernel.js';
import type { NumberScanner } from './scanner.js';

type NumberType = RealDType | 'float128';

export interface ToNumOptions<D extends NumberType = RealDType> {
  readonly dtype?: D;
}

const SEPARATORS = new Set(Buffer.from(' \t\r\n,;'));

/** Appends `text`, or says what is wrong with it. */
function append(scanner: NumberScanner, text: string, dtype: NumberType): string | undefined {
  if (scanner.scanToken(text, Grammar.fortran) === Form.none) {
    return `${quote(text)} is not a number; write one such as 12, -1.5, 2.5e-3, 1d2, inf or nan`;
  }
  return scanner.appendToken() ? undefined : `${quote(text)} does not fit ${showCapacity(dtype)}`;
}

/** Reads each string as one number in Fortran's spelling, rounded once to `dtype`. */
export function toNum<D extends NumberType = RealDType>(
  text: NdArray<'string'>,
  { dtype = 'float64' as D }: ToNumOptions<D> = {},
): NdArray<D> {
  const scanner = scannerFor(new Uint8Array(), dtype);
  text.data.forEach((item, at) => {
    const fault = append(scanner, item.trim(), dtype);
    if (fault) throw valueError(fault, showPlace('text', text.shape, at));
  });
  return ndArray<NumberType>(dtype, text.shape, scanner.finish()) as NdArray<D>;
}

function lineAt(bytes: Buffer, end: number): number {
  let line = 1;
  for (let at = 0; at < end; at++) if (bytes[at] === 0x0a || (bytes[at] === 0x0d && bytes[at + 1] !== 0x0a)) line++;
  return line;
}

/** Reads all the numbers in `text`, which stand between blanks, commas or semicolons. */
export function toNumFromStream<D extends NumberType = RealDType>(
  text: string,
  { dtype = 'float64' as D }: ToNumOptions<D> = {},
): NdArray<D> {
  const bytes = Buffer.from(text);
  const scanner = scannerFor(bytes, dtype);
  for (let at = scanner.readStream(0); at < bytes.length; at = scanner.readStream(at)) {
    const start = at;
    while (at < bytes.length && !SEPARATORS.has(bytes[at])) at++;
    const fault = at > start && append(scanner, bytes.toString('utf8', start, at), dtype);
    if (fault) throw valueError(`item ${scanner.count + 1}, on line ${lineAt(bytes, start)}: ${fault}`, 'text');
  }
  return ndArray<NumberType>(dtype, [scanner.count], scanner.finish()) as NdArray<D>;
}
