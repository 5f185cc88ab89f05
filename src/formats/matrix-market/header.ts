import { quote } from '../../errors.js';
import { Damage, Unread } from '../binary/faults.js';
import { withoutByteOrderMark } from '../text-encoding.js';

/** What each field is read as, and how many numbers a value takes. The last two are SciPy's and NIST's additions. */
const FIELDS = {
  real: { dtype: 'float64', numbers: 1 },
  complex: { dtype: 'complex128', numbers: 2 },
  integer: { dtype: 'int64', numbers: 1 },
  pattern: { dtype: 'float64', numbers: 0 },
  'unsigned-integer': { dtype: 'uint64', numbers: 1 },
  double: { dtype: 'float64', numbers: 1 },
} as const;
const SYMMETRIES = ['general', 'symmetric', 'skew-symmetric', 'hermitian'] as const;
const LONGEST_LINE = 1024;
const PERCENT = 0x25;

export interface Header {
  readonly field: (typeof FIELDS)[keyof typeof FIELDS];
  readonly symmetry: (typeof SYMMETRIES)[number];
  readonly rows: number;
  readonly columns: number;
  /** Absent where every value is listed, column by column. */
  readonly entries?: number;
  readonly body: Buffer;
}

export function endOfLine(text: Buffer, start: number): number {
  let at = start;
  while (at < text.length && text[at] !== 0x0a && text[at] !== 0x0d) at++;
  return at;
}

/** The first place from `start` on that is neither white space nor in a comment. */
export function skipComments(text: Buffer, start: number): number {
  let at = start;
  while (text[at] <= 0x20 || text[at] === PERCENT) at = text[at] === PERCENT ? endOfLine(text, at) : at + 1;
  return at;
}

function wordsAt(text: Buffer, start: number): string[] {
  const end = Math.min(endOfLine(text, start), start + LONGEST_LINE);
  return text.toString('latin1', start, end).toLowerCase().trim().split(/\s+/);
}

function oneOf<T extends string>(choices: readonly T[], word: string | undefined, what: string): T {
  if (word === undefined) throw new Damage(`its first line names no ${what}`);
  if (!choices.includes(word as T)) throw new Unread(`the ${what} ${quote(word)}`);
  return word as T;
}

export function readHeader(bytes: Uint8Array): Header {
  const text = withoutByteOrderMark(bytes);
  const [banner, ...words] = wordsAt(text, 0);
  if (!/^%%?matrixmarket$/.test(banner)) throw new Damage('it does not begin with %%MatrixMarket');
  oneOf(['matrix'], words[0], 'object');
  const isSparse = oneOf(['coordinate', 'array'], words[1], 'storage') === 'coordinate';
  const field = FIELDS[oneOf(Object.keys(FIELDS) as (keyof typeof FIELDS)[], words[2], 'field')];
  const symmetry = oneOf(SYMMETRIES, words[3], 'symmetry');
  const sizesAt = skipComments(text, 0);
  const sizes = wordsAt(text, sizesAt);
  if (sizes.length !== (isSparse ? 3 : 2) || !sizes.every((size) => /^\d{1,15}$/.test(size))) {
    throw new Damage(`${quote(sizes.join(' '))} is not its rows${isSparse ? ', columns and entries' : ' and columns'}`);
  }
  const [rows, columns, entries] = sizes.map(Number);
  if (symmetry !== 'general' && rows !== columns) throw new Damage(`it is ${symmetry}, but not square`);
  if (!isSparse && field.numbers === 0) throw new Damage('a pattern needs coordinates');
  return { field, symmetry, rows, columns, entries, body: text.subarray(endOfLine(text, sizesAt)) };
}
