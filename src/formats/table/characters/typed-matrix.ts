// A matrix as it is typed or printed in a program: [1 2; 3 4], NumPy's [[1. 2.] [3. 4.]], or tuples. It is rewritten
// as rows between blanks.
import { isComplex } from '../../../array/dtype.js';
import { valueError } from '../../../errors.js';
import { isBlank, isDigit, isLineEnd, LINE_FEED, type Place, QUOTE } from '../lines/cursor.js';
import type { TableOptions } from '../options.js';
import { headOf, LEAD_IN } from './decode.js';

const ASSIGNMENT = String.raw`(?:[\w.]+ *= *(?:[\r\n]\s*)?)?(?:(?:\w+\.)?(?:array|matrix|tensor)\(\s*)?`;
/** A bracket round a single value, as in (1+2j), belongs to the value. */
const VALUE_IN_BRACKETS = /^\([^\s,;()[\]]*\)/;
const OPENING = new RegExp(
  String.raw`^(${LEAD_IN}${ASSIGNMENT})((?:(?:[[{]|\((?![^\s,;()[\]]*\)))\s*)+)(?:\(?[-+.]?\d|-?inf|nan|')`,
  'i',
);
const AFTERWORD = /^[\s,;)]*(?:dtype=[\w.']+[\s)]*)?$/;
const IMAGINARY = /^[-+][\d.]+(?:e[-+]\d+)?j/;
const NUMPY_LINE_WIDTH = 75;
const GLANCE_BYTES = 128;
const [SPACE, COMMA, SEMICOLON, APOSTROPHE, POINT, PARENTHESIS, HASH, PERCENT, PLUS, MINUS] = Buffer.from(" ,;'.(#%+-");
const [OPENERS, CLOSERS] = [Buffer.from('[({'), Buffer.from('])}')];

export interface Rewritten {
  readonly text: Buffer;
  /** What the notation settles. */
  readonly implies: TableOptions;
}

class Unbracketer {
  private readonly out: Buffer;
  private size: number;
  private depth = 0;

  /** Values stand at `rowDepth`. With `wraps`, a line's end does not end a row. */
  constructor(
    private readonly text: Buffer,
    private readonly start: Place,
    private readonly rowDepth: number,
    private readonly wraps: boolean,
  ) {
    this.out = Buffer.alloc(text.length + 1, SPACE);
    this.size = start.start;
  }

  /** Undefined if numbers stand outside the brackets, which then belong to labels. */
  rewrite(from: number): Buffer | undefined {
    const { text } = this;
    let goesOn = false;
    for (let at = from; at < text.length; at++) {
      const byte = text[at];
      const inBrackets = byte === PARENTHESIS ? VALUE_IN_BRACKETS.exec(this.ahead(at))?.[0].length : undefined;
      if (isLineEnd(byte)) {
        if (this.wraps || goesOn) this.separate();
        else this.endRow();
      } else if (isBlank(byte)) this.separate();
      else if ((byte === HASH || byte === PERCENT) && !isDigit(text[at - 1])) {
        while (at + 1 < text.length && !isLineEnd(text[at + 1])) at++;
      } else if (byte === POINT && text[at + 1] === POINT && text[at + 2] === POINT) {
        if (this.wraps || !/^\.\.\. *[\r\n]/.test(this.ahead(at))) {
          throw this.fault('this print leaves values out at "..."; save the array with numpy.save');
        }
        at += 2;
        goesOn = true;
      } else {
        goesOn = byte === COMMA;
        if (byte === COMMA) this.separate();
        else if (byte === SEMICOLON) this.endRow();
        else if (!inBrackets && OPENERS.includes(byte)) this.depth++;
        else if (CLOSERS.includes(byte) && this.depth > 0) {
          this.depth--;
          this.endRow();
        } else if (this.depth === this.rowDepth) at = this.copyValue(at, inBrackets ?? 1) - 1;
        else if (this.depth === 0 && text.length - at < GLANCE_BYTES && AFTERWORD.test(this.ahead(at))) break;
        else if (this.depth === 0 && text.subarray(at).some(isDigit)) return undefined;
        else throw this.fault(`only a matrix of numbers is read, not ${JSON.stringify(this.ahead(at).slice(0, 12))}`);
      }
    }
    if (this.depth > 0) throw this.fault('a bracket never closes; is the text cut off?');
    return this.out.subarray(0, this.size);
  }

  private fault(message: string): Error {
    return valueError(message, `line ${this.start.line}`);
  }

  private ahead(at: number): string {
    return this.text.toString('latin1', at, at + GLANCE_BYTES);
  }

  private copyValue(at: number, length: number): number {
    const { text, out } = this;
    if (text[at] === APOSTROPHE || text[at] === QUOTE) {
      const end = text.indexOf(text[at], at + 1);
      if (end < 0) throw this.fault('a quote never closes; is the text cut off?');
      out[this.size++] = QUOTE;
      this.size += text.copy(out, this.size, at + 1, end);
      out[this.size++] = QUOTE;
      return end + 1;
    }
    // NumPy pads between the parts of a complex number.
    const followsReal = isBlank(text[at - 1]) && (isDigit(out[this.size - 2]) || out[this.size - 2] === POINT);
    const isSign = text[at] === PLUS || text[at] === MINUS;
    if (isSign && followsReal && out[this.size - 1] === SPACE && IMAGINARY.test(this.ahead(at))) this.size--;
    for (let next = at; next < at + length; next++) out[this.size++] = text[next];
    return at + length;
  }

  private isAtRowStart(): boolean {
    return this.size === this.start.start || this.out[this.size - 1] === LINE_FEED;
  }

  private separate(): void {
    if (!this.isAtRowStart() && this.out[this.size - 1] !== SPACE) this.out[this.size++] = SPACE;
  }

  private endRow(): void {
    if (!this.isAtRowStart()) this.out[this.size++] = LINE_FEED;
  }
}

/** Fortran's list-directed output writes a complex value as (re,im). They become pairs of columns, in place. */
function withoutPairBrackets(text: Buffer, { start }: Place): Buffer {
  for (let at = start; at < text.length; at++)
    if (text[at] === PARENTHESIS || text[at] === CLOSERS[1] || text[at] === COMMA) text[at] = SPACE;
  return text;
}

/** NumPy wraps a long vector, whose lines then look like MATLAB's rows. */
function isWrappedVector(text: Buffer, from: number, start: Place, options: TableOptions): boolean {
  const first = /^\[[^\r\n,;]*(?=\r?\n )/.exec(text.toString('latin1', from, from + GLANCE_BYTES))?.[0];
  if (!first || first.length > NUMPY_LINE_WIDTH || text.includes(';', from)) return false;
  const count = (line: string): number => line.match(/[^\s[\]]+/g)?.length ?? 0;
  if (first.length + first.length / count(first) < NUMPY_LINE_WIDTH - 1) return false;
  const last =
    text
      .toString('latin1', Math.max(text.length - GLANCE_BYTES, from))
      .trimEnd()
      .split('\n')
      .at(-1) ?? '';
  if (count(last) !== count(first) || options.shape) return true;
  throw valueError(
    'this could be a matrix, or a vector that NumPy has wrapped; say which with shape',
    `line ${start.line}`,
  );
}

export function readTypedMatrix(text: Buffer, start: Place, options: TableOptions): Rewritten | undefined {
  const head = headOf(text, start);
  const [, before, openers] = OPENING.exec(head) ?? [];
  if (!openers || options.decimal === ',' || options.thousands === ',') return undefined;
  const first = head.slice(before.length);
  const implies = { delimiter: 'blanks' };
  const isPairs = options.dtype && isComplex(options.dtype) ? /^\([^()j]*\)/ : /^\([^(),]*\.[^(),]*,[^(),]*\)[ \t]+\(/;
  // A tuple has a blank after its comma, and none before its bracket.
  const isListed =
    before.endsWith(' ') && !before.includes('=') && /^\([-+]?\d*\.[^\s(),]*,[^\s(),]+\) *[\r\n]/.test(first);
  if (isListed || isPairs.test(first)) {
    return { text: withoutPairBrackets(text, start), implies: { ...implies, dtype: complexTypeOf(options) } };
  }
  if (!options.delimiter && /^\(\d{1,3}(,\d{3})+\.\d\d\) *[\r\n]/.test(first)) {
    const advice = 'say which with thousands=, or delimiter=comma';
    throw valueError(`this could be a negative amount, or a tuple; ${advice}`, `line ${start.line}`);
  }
  const depth = openers.replace(/\s/g, '').length;
  if (depth > 2 && !options.shape) {
    throw valueError(`a table has rank 2, and these brackets are ${depth} deep; give the shape`, `line ${start.line}`);
  }
  const from = start.start + before.length;
  const wraps = depth > 1 || isWrappedVector(text, from, start, options);
  const rewritten = new Unbracketer(text, start, depth, wraps).rewrite(from);
  return rewritten && { text: rewritten, implies };
}

/** A real type that was asked for stands, and the parts are then columns. */
function complexTypeOf({ dtype = 'complex128' }: TableOptions): TableOptions['dtype'] {
  return dtype === 'float128' ? 'complex256' : dtype;
}
