import { partTypeOf } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import { bytesOf, type NumericArray } from '../../array/nd-array.js';
import { Kernel } from '../../kernels/kernel.js';
import type { Pieces } from '../options.js';
import { fillPowerTables, type PowerTables } from './power-tables.js';

/** How to write NaN and infinities. With `null`, integers beyond 2^53 are written so too. */
export const Specials = { bare: 0, quoted: 1, null: 2 } as const;
export type Specials = (typeof Specials)[keyof typeof Specials];

interface PrintExports extends PowerTables {
  writeRun(
    type: number,
    at: number,
    from: number,
    count: number,
    step: number,
    separator: number,
    specials: Specials,
  ): number;
  takeNullCount(): number;
}

const PRINTED_TYPES = 'float64 float32 int8 int16 int32 int64 uint8 uint16 uint32 uint64 bool'.split(' ');
const WINDOW_BYTES = 64 << 10;
/** Large enough that a piece is one cheap write to the socket. */
const PIECE_BYTES = 1 << 20;
/** The longest number and its separator. */
const VALUE_BYTES = 26;
/** Up to here, a loop is cheaper than a call into Node. */
const LOOPED_CHARACTERS = 32;
/** The kernel stores whole vectors, a little past the text's end. */
const PADDING = 64;

// Powers from 10^0 to 10^55 are exact in 128 bits.
const printKernel = new Kernel<PrintExports>('print', (workspace) =>
  fillPowerTables(workspace, (power) => power < 0 || power > 55),
);

export interface NumberStyle {
  /** One character. */
  readonly separator: string;
  readonly specials: Specials;
  /** Booleans as `true` and `false`, instead of 1 and 0. */
  readonly words?: boolean;
  /** Stored values from one written to the next: 2 picks one part of complex values. */
  readonly step?: number;
}

/** Writes `count` of an array's stored values from `start` on, with separators between them. */
export type RunWriter = (start: number, count: number) => void;

/** Builds UTF-8 text in pieces. Floats get the fewest digits that read back the same. Use one writer at a time. */
export class TextWriter {
  private readonly pieces: Pieces = [];
  private readonly kernel: PrintExports;
  private readonly memory: Buffer;
  private readonly windowAt: number;
  private readonly start: number;
  private readonly end: number;
  private at: number;

  constructor() {
    const { exports, bytes, base } = printKernel.reserve(WINDOW_BYTES + PIECE_BYTES + PADDING);
    this.kernel = exports;
    this.memory = bytes;
    this.windowAt = base;
    this.start = base + WINDOW_BYTES;
    this.end = this.start + PIECE_BYTES;
    this.at = this.start;
  }

  text(text: string): void {
    if (this.at + 3 * text.length > this.end) this.flush();
    if (3 * text.length > PIECE_BYTES) this.pieces.push(new TextEncoder().encode(text));
    else if (text.length > LOOPED_CHARACTERS || !this.putAscii(text)) this.at += this.memory.write(text, this.at);
  }

  /** The writer is good until the next one is made. */
  numbers(array: NumericArray, { separator, specials, words = false, step = 1 }: NumberStyle): RunWriter {
    const type = PRINTED_TYPES.indexOf(array.dtype === 'bool' && !words ? 'uint8' : partTypeOf(array.dtype));
    const source = bytesOf(array.data);
    const width = array.data.BYTES_PER_ELEMENT;
    const stride = step * width;
    const mark = separator.charCodeAt(0);
    let windowStart = 0;
    let windowEnd = 0;
    return (start, count) => {
      for (let done = 0; done < count; ) {
        const from = start * width + done * stride;
        if (from < windowStart || from >= windowEnd) {
          windowStart = from;
          // A writer that is used once, for a few values, copies only those.
          const wanted = windowEnd === 0 ? count * stride : WINDOW_BYTES;
          windowEnd = Math.min(from + Math.min(wanted, WINDOW_BYTES), source.length);
          this.memory.set(source.subarray(windowStart, windowEnd), this.windowAt);
        }
        if (this.end - this.at < VALUE_BYTES) this.flush();
        const room = Math.floor((this.end - this.at) / VALUE_BYTES);
        const run = Math.min(count - done, room, Math.ceil((windowEnd - from) / stride));
        this.at = this.kernel.writeRun(type, this.at, this.windowAt + from - windowStart, run, stride, mark, specials);
        done += run;
      }
      // The kernel puts a separator after the last value too.
      if (count > 0) this.at--;
    };
  }

  /** How many values were written as `null` since the last call. */
  takeNullCount(): number {
    return this.kernel.takeNullCount();
  }

  finish(): Pieces {
    this.flush();
    return this.pieces;
  }

  /** False, with nothing kept, if `text` is not all ASCII. */
  private putAscii(text: string): boolean {
    let seen = 0;
    for (let at = 0; at < text.length; at++) {
      seen |= text.charCodeAt(at);
      this.memory[this.at + at] = text.charCodeAt(at);
    }
    if (seen < 0x80) this.at += text.length;
    return seen < 0x80;
  }

  private flush(): void {
    if (this.at === this.start) return;
    const piece = allocateDirty(Uint8Array, this.at - this.start);
    this.memory.copy(piece, 0, this.start, this.at);
    this.pieces.push(piece);
    this.at = this.start;
  }
}
