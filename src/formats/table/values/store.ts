import { type BinaryDType, isQuad, QUAD_WORDS, type TypedArray } from '../../../array/dtype.js';
import { allocateDirty, release } from '../../../array/memory.js';
import { storeSpecial } from '../../../quad/bits.js';
import { parseQuad } from '../../../quad/text/read.js';
import { Grammar } from '../../number-text/scan-kernel.js';
import { NumberScanner, type ScannerOptions } from '../../number-text/scanner.js';

/** Gathers a table's numbers, each rounded once from its digits. */
export interface ValueStore {
  /** False if the element type cannot hold the number. */
  append(digits: string): boolean;
  /** NaN, or a placeholder for an integer type. */
  appendMissing(): void;
  /** The numbers so far. They are good until another is appended. */
  finish(): TypedArray;
  /** For the types that the kernel's loops can fill. */
  readonly scanner?: NumberScanner;
}

const FIRST_QUAD_COUNT = 256;

class QuadStore implements ValueStore {
  private data = allocateDirty(Uint32Array, QUAD_WORDS * FIRST_QUAD_COUNT);
  private count = 0;

  append(digits: string): boolean {
    this.makeRoom();
    return parseQuad(digits, this.data, this.count++) === 'ok';
  }

  appendMissing(): void {
    this.makeRoom();
    storeSpecial(this.data, this.count++, Number.NaN);
  }

  finish(): TypedArray {
    return this.data.subarray(0, QUAD_WORDS * this.count);
  }

  private makeRoom(): void {
    if (QUAD_WORDS * this.count < this.data.length) return;
    const data = allocateDirty(Uint32Array, 2 * this.data.length);
    data.set(this.data);
    release(this.data);
    this.data = data;
  }
}

export function createStore(text: Buffer, dtype: BinaryDType, options: ScannerOptions = {}): ValueStore {
  if (isQuad(dtype)) return new QuadStore();
  const scanner = new NumberScanner(text, dtype, { ...options, overflowIsError: dtype !== 'float64' });
  return {
    append: (digits) => scanner.scanToken(digits, Grammar.table) !== 0 && scanner.appendToken(),
    appendMissing: () => scanner.appendMissing(),
    finish: () => scanner.finish(),
    scanner,
  };
}
