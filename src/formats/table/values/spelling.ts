export type DecimalMark = '.' | ',';

/** What a cell is on its own. Its column has the last word on those that could be either a number or a label. */
export type Looks =
  | 'empty'
  | 'missing'
  /** Such as `?` or `***`: missing, among numbers. */
  | 'punctuation'
  /** `nan` and `inf`, which could as well be names. */
  | 'special'
  | 'number'
  /** `1E1` or `1.5-2`: a number, unless it stands among labels. */
  | 'code'
  /** With a currency, a percent sign or an accountant's brackets. */
  | 'amount'
  | 'complex'
  /** `1974Q1`: a label, unless it stands among Fortran's exponents. */
  | 'quarter'
  | 'text';

export interface SpellingOptions {
  readonly thousands?: string;
  readonly missing?: readonly string[];
  /** Whether `true` and `F` are numbers. */
  readonly truthValues?: boolean;
  /** Whether `2j` is a number. */
  readonly imaginary?: boolean;
  /** Whether letters after a value, as in `25 p`, only qualify it. */
  readonly flags?: boolean;
}

const MANTISSA = String.raw`(?:\d+(?:\.\d*)?|\.\d+)`;
export const UNSIGNED_NUMBER = String.raw`${MANTISSA}(?:[edq][-+]?\d+)?`;
/** Most cells. */
const PLAIN = /^-?\d+(?:\.\d+(?:e[-+]?\d+)?)?$/;
/** Most amounts. */
const PLAIN_AMOUNT = /^(?:\$\d+(?:\.\d+)?|-?\d+(?:\.\d+)?%)$/;
/** An exponent with no letter needs a decimal point, so that 2024-01 is text. */
const REAL = new RegExp(String.raw`^[-+]?(?:${UNSIGNED_NUMBER}|(?:\d+\.\d*|\.\d+)[-+]\d+)$`, 'i');
const CODE = /^(?:\d+[edq]\d+|\d+\.\d+-\d{1,2})$/i;
/** Or a day of the year. */
const QUARTER = /^(?:\d{4}\.?[Qq][1-4]|\d\dQ[1-4]|[1-4]Q\d\d(?:\d\d)?|(?:19|20)\d\dD[0-3]\d\d)$/;
const SPECIAL =
  /^([-+\u2212]?)(?:(inf|infinity|\u221e|1[.,]#INF0*(?:e\+0+)?)|nan(?:\(\w*\))?|1[.,]#(?:IND|[QS]NAN)0*(?:e\+0+)?)$/i;
const MISSING = /^(?:na|n\/a|null|<na>|Err:5\d\d)$/i;
/** What spreadsheets write in place of a value, in any language. */
export const ERROR_VALUE = /^#(?:[nN]\/[aADBV]\b|NV\b|\u00a1?[A-Z][A-Z/0_]+[!?]|\u00bf[A-Z]+\?)/;
const PUNCTUATION = /^[\p{P}\u2212]+$/u;
const TRUTH = /^\.?(?:(t|true)|f|false)\.?$/i;
const FLAGS = /(?<=[\d:]) [a-z]{1,3}$/;
const GROUPED: Record<DecimalMark, RegExp> = {
  '.': /^[-+]?[1-9]\d{0,2}([,'\u2019 \u00a0\u202f])\d{3}(?:\1\d{3})*(?:\.\d*)?$/,
  ',': /^[-+]?[1-9]\d{0,2}([.'\u2019 \u00a0\u202f])\d{3}(?:\1\d{3})*(?:,\d*)?$/,
};
const CURRENCY = /(?<=^[-+(]?)(?:[A-Z]{1,2}\$|\p{Sc})\s*|\s*\p{Sc}(?=\)?$)/u;
/** The typographer's, or a dash in its place. */
const MINUS = /\u2212|^\u2013/g;
const PERCENT = /\s*%(?=\)?$)/;
const PART = `(?:${UNSIGNED_NUMBER}|inf|nan)`;
const COMPLEX = new RegExp(`^(?:([-+]?${PART}) ?(?=[-+]))?([-+]?) ?(${PART})(?:[ij]|im)$`, 'i');
const FORTRAN_PAIR = /^\( *([^ ,]*\.[^ ,]*) *, *([^ ,]*\.[^ ,]*) *\)$/;
/** Quick tests, which spare most cells the full ones. */
const MAY_BE_BARE = /^[-+.,\d\u2212\u2013][^\p{Sc}]*[\d.]$/u;
const MAY_BE_AMOUNT = /[\p{Sc}%]|^\([^ij]*$/u;
const MAY_BE_COMPLEX = /[ijm)]$/i;
/** Longer cells are bare numbers or text, and are not tried against the other patterns. */
const MAX_ADORNED_LENGTH = 128;

export function isNumeric(looks: Looks): boolean {
  return looks === 'number' || looks === 'code' || looks === 'amount' || looks === 'complex';
}

export function isWords(looks: Looks): boolean {
  return looks === 'text' || looks === 'quarter';
}

export function isBareNumber(cell: string): boolean {
  return REAL.test(cell);
}

/** The digits of a hundredth of the number, so that a percentage is rounded only once. */
function hundredth(digits: string): string {
  const [mantissa, exponent = '0'] = digits.split(/[edq]|(?<=[\d.])(?=[-+])/i);
  return `${mantissa}e${Number(exponent) - 2}`;
}

/** Knows every way in which a cell can spell a value, and gives its digits as Fortran would write them. */
export class Speller {
  private readonly missing: ReadonlySet<string>;

  constructor(private readonly options: SpellingOptions = {}) {
    this.missing = new Set(options.missing?.map((text) => text.trim()));
  }

  /** Under either decimal mark. */
  looksOf(given: string): Looks {
    if (PLAIN.test(given)) return 'number';
    if (given === '') return 'empty';
    if (PLAIN_AMOUNT.test(given) && !this.missing.has(given)) return 'amount';
    const cell = this.unflagged(given);
    if (REAL.test(cell) && !QUARTER.test(cell)) return CODE.test(cell) ? 'code' : 'number';
    if (this.missing.has(cell) || MISSING.test(cell) || ERROR_VALUE.exec(cell)?.[0] === cell) return 'missing';
    if (cell.length > MAX_ADORNED_LENGTH) return 'text';
    if (PUNCTUATION.test(cell)) return 'punctuation';
    if (SPECIAL.test(cell)) return 'special';
    if (this.options.truthValues && TRUTH.test(cell)) return 'number';
    if (!/^[A-Z]{0,2}[^\p{L}]/u.test(cell) && !/^(inf|nan)/i.test(cell)) return 'text';
    if (QUARTER.test(cell)) return 'quarter';
    if (MAY_BE_BARE.test(cell)) return (this.bare(cell, '.') ?? this.bare(cell, ',')) ? 'number' : 'text';
    if (MAY_BE_AMOUNT.test(cell) && (this.amount(cell, '.') ?? this.amount(cell, ','))) return 'amount';
    return MAY_BE_COMPLEX.test(cell) && (this.complex(cell, '.') ?? this.complex(cell, ',')) ? 'complex' : 'text';
  }

  /** Undefined if it is not a real number where `mark` is the decimal mark. */
  real(given: string, mark: DecimalMark): string | undefined {
    if (mark === '.' && PLAIN.test(given)) return given;
    if (mark === '.' && PLAIN_AMOUNT.test(given)) return given[0] === '$' ? given.slice(1) : `${given.slice(0, -1)}e-2`;
    const cell = this.unflagged(given);
    const digits = this.bare(cell, mark) ?? this.amount(cell, mark);
    if (digits) return digits;
    const special = SPECIAL.exec(cell);
    if (special) return `${special[1] && special[1] !== '+' ? '-' : ''}${special[2] ? 'inf' : 'nan'}`;
    const truth = this.options.truthValues ? TRUTH.exec(cell) : null;
    return truth ? `${Number(truth[1] !== undefined)}` : undefined;
  }

  /** `1+2j`, `(1+2j)`, `1 + 2i`, or Fortran's `(1.0,2.0)`. */
  complex(cell: string, mark: DecimalMark): [re: string, im: string] | undefined {
    const pair = FORTRAN_PAIR.exec(cell);
    if (pair) return REAL.test(pair[1]) && REAL.test(pair[2]) ? [pair[1], pair[2]] : undefined;
    if (mark === ',' && cell.includes('.')) return undefined;
    const inner = cell.startsWith('(') && cell.endsWith(')') ? cell.slice(1, -1) : cell;
    // NumPy's savetxt wrote a negative imaginary part after "+-".
    const parts = COMPLEX.exec((mark === ',' ? inner.replaceAll(',', '.') : inner).replace('+-', '-'));
    if (!parts || (parts[1] === undefined && !this.options.imaginary)) return undefined;
    return [parts[1] ?? '0', parts[2] + parts[3]];
  }

  private unflagged(cell: string): string {
    return this.options.flags ? cell.replace(FLAGS, '') : cell;
  }

  private bare(cell: string, mark: DecimalMark): string | undefined {
    const { thousands } = this.options;
    let text = cell.replace(MINUS, '-');
    const grouping = text.length <= MAX_ADORNED_LENGTH ? GROUPED[mark].exec(text)?.[1] : undefined;
    if (grouping && (thousands === undefined || grouping === thousands || (thousands === ' ' && /\s/.test(grouping)))) {
      text = text.replaceAll(grouping, '');
    }
    if (mark === ',') {
      // "1," is a number and a separator.
      if (text.includes('.') || text.endsWith(',')) return undefined;
      text = text.replace(',', '.');
    }
    return REAL.test(text) ? text : undefined;
  }

  private amount(cell: string, mark: DecimalMark): string | undefined {
    if (cell.length > MAX_ADORNED_LENGTH) return undefined;
    const money = cell.replace('\u2212', '-').replace(CURRENCY, '');
    const figure = money === cell ? cell.replace(PERCENT, '') : money;
    // Accountants write zero as a dash.
    if (money !== cell && money === '-' && cell.length > 1) return '0';
    const bracketed = /^\( *([\d.,][^()]*?) *\)$/.exec(figure)?.[1];
    if (figure === cell && bracketed === undefined) return undefined;
    const digits = this.bare(bracketed === undefined ? figure : `-${bracketed}`, mark);
    // (555-1234) and (1.5-2) are not numbers with exponents.
    if (!digits || /[\d.][-+dq]/i.test(digits)) return undefined;
    return figure === money ? digits : hundredth(digits);
  }
}
