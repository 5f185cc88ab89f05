import { type BinaryDType, isQuad, QUAD_WORDS } from '../array/dtype.js';
import { allocateDirty, release } from '../array/memory.js';
import { storeSpecial } from '../quad/bits.js';
import { parseQuad } from '../quad/text/read.js';
import type { Form, Grammar } from './number-text/scan-kernel.js';
import { NumberScanner, type ScannerOptions } from './number-text/scanner.js';

const FIRST_VALUES = 16;
const STREAM_SEPARATORS = new Set(Buffer.from(' \t\r\n,;'));

/** The kernel still judges what is a number, but its loops take nothing: each token is rounded from its own digits. */
class QuadScanner extends NumberScanner {
  private words = allocateDirty(Uint32Array, QUAD_WORDS * FIRST_VALUES);
  private stored = 0;
  private token = '';

  constructor(
    private readonly text: Uint8Array,
    private readonly options: ScannerOptions,
  ) {
    super(text, 'float64', options);
  }

  override get count(): number {
    return this.stored;
  }

  override get wantsIntegers(): boolean {
    return false;
  }

  override scanToken(text: string, grammar: Grammar): Form {
    this.token = text;
    return super.scanToken(text, grammar);
  }

  override appendToken(): boolean {
    this.grow();
    const reading = parseQuad(this.token, this.words, this.stored);
    if (reading === 'invalid' || (reading === 'overflow' && this.options.overflowIsError)) return false;
    this.stored++;
    return true;
  }

  override appendMissing(): void {
    this.grow();
    storeSpecial(this.words, this.stored++, Number.NaN);
  }

  override readJsonList(start: number): number {
    return start;
  }

  /** Its caller counts on it to pass over what stands between numbers. */
  override readStream(start: number): number {
    let at = start;
    while (STREAM_SEPARATORS.has(this.text[at])) at++;
    return at;
  }

  override readRows(start: number): { end: number; rows: number } {
    return { end: start, rows: 0 };
  }

  override finish(): Uint32Array {
    return this.words.subarray(0, QUAD_WORDS * this.stored);
  }

  private grow(): void {
    if (QUAD_WORDS * this.stored < this.words.length) return;
    const words = allocateDirty(Uint32Array, 2 * this.words.length);
    words.set(this.words);
    release(this.words);
    this.words = words;
  }
}

/** A scanner of any numeric type. Its `count` is of numbers, and a quadruple one is four entries of what `finish` gives. */
export function scannerFor(source: Uint8Array, dtype: BinaryDType, options: ScannerOptions = {}): NumberScanner {
  return isQuad(dtype) ? new QuadScanner(source, options) : new NumberScanner(source, dtype, options);
}
