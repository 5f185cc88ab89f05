import { valueError } from '../../../errors.js';
import { looksLikeText } from '../../recognise.js';
import { toUtf8 } from '../../text-encoding.js';
import type { Place } from '../lines/cursor.js';

const CTRL_Z = 0x1a;
const GLANCE_BYTES = 4096;
/** Blank lines and comments. */
export const LEAD_IN = String.raw`(?:\s|(?:[#%!]|//)[^\r\n]*[\r\n])*`;
const JSON_START = new RegExp(String.raw`^${LEAD_IN}(?:\[\s*)?\{\s*"`);

export function decodeText(bytes: Uint8Array, name: string, encoding?: string): Buffer {
  if (!looksLikeText(bytes)) throw valueError('this is binary data, not a table; check the Content-Type', name);
  const text = toUtf8(bytes, encoding);
  // DOS programs end a file with it.
  return text.at(-1) === CTRL_Z ? text.subarray(0, -1) : text;
}

export function headOf(text: Buffer, { start }: Place): string {
  return text.toString('latin1', start, start + GLANCE_BYTES);
}

/** Refuses text whose lines would pass for rows, though they are not the values that were meant. */
export function refuseLookAlikes(text: Buffer, start: Place, name: string): void {
  const head = headOf(text, start);
  const tail = text.toString('latin1', Math.max(text.length - GLANCE_BYTES / 8, start.start)).trimEnd();
  if (/[\]}]$/.test(tail) && JSON_START.test(head)) {
    throw valueError('this looks like JSON, which may have no comments; send it as application/json', name);
  }
  const factor = /^ *(1\.0e[-+]\d+ \*) *$/m.exec(head)?.[1];
  if (factor) {
    throw valueError(`MATLAB has taken the factor ${factor} out of these numbers; save them with writematrix`, name);
  }
  if (/^\[\d+ rows x \d+ columns\]$|Length: \d+, dtype: \w+$/m.test(tail) && /\s\.\.\.\s/.test(head)) {
    throw valueError('this print of a data frame leaves values out at "..."; save it with to_csv', name);
  }
}
