import {
  itemBytes,
  kindOf,
  type NumericDType,
  partTypeOf,
  rangeOf,
  storageOf,
  type TypedArray,
} from '../../array/dtype.js';
import { allocateDirty, release } from '../../array/memory.js';
import { Form, type Grammar, type ScanExports, scanKernel } from './scan-kernel.js';

/** The window on the text and the values from it stay in the second-level cache together. */
const WINDOW_BYTES = 64 << 10;
const STAGED_VALUES = 8 << 10;
/** The kernel reads and writes whole vectors, a little past each region's end. */
const PADDING = 64;
/** Room to spare over the estimate of how many values the text holds. */
const HEADROOM = 1.1;

export interface ScannerOptions {
  /** A finite number too large for the float type is refused, instead of rounding to infinity. */
  readonly overflowIsError?: boolean;
  /** For tables: the size of a row, so that the window holds several. */
  readonly rowBytes?: number;
  readonly columns?: number;
  /** The kernel sees a line feed after `source`, so that it can take a last row that has none. */
  readonly endsLine?: boolean;
}

/** What a loop of the kernel must know about a table. Marks are character codes. */
export interface RowDialect {
  readonly delimiter: number;
  readonly point?: number;
  readonly comment?: number;
  readonly kinds: Uint8Array;
}

const NO_MARK = 256;

/**
 * Turns numbers in `source` into a typed array, with no JavaScript number between. The kernel's loops take the bulk,
 * through a window; the caller appends what they leave, one token at a time. Scanners share the kernel, so each
 * must finish before the next is made.
 */
export class NumberScanner {
  /** Whether the last `readJsonList` reached the closing bracket. */
  closed = false;

  private readonly kernel: ScanExports;
  private memory: Buffer;
  private readonly width: number;
  private readonly base: number;
  private readonly stagedEnd: number;
  private readonly kindsAt: number;
  private readonly windowAt: number;
  private readonly windowBytes: number;
  private readonly tokenAt: number;
  private readonly endsLine: boolean;
  /** How far into `source` the values so far came from. */
  private reached = 0;
  private windowStart = 0;
  private windowEnd = -1;
  private values?: Uint8Array;
  private filled = 0;

  constructor(
    private readonly source: Uint8Array,
    private readonly dtype: NumericDType,
    { overflowIsError = false, rowBytes = 0, columns = 0, endsLine = false }: ScannerOptions = {},
  ) {
    const part = partTypeOf(dtype);
    const stagedBytes = 8 * Math.max(STAGED_VALUES, 2 * columns);
    this.width = itemBytes(part);
    // A quarter of the window always lies ahead, which is then enough for a row twice as long as this one.
    this.windowBytes = Math.min(Math.max(WINDOW_BYTES, 8 * rowBytes), source.length);
    const { exports, bytes, base } = scanKernel.reserve(stagedBytes + columns + this.windowBytes + 4 * PADDING);
    this.endsLine = endsLine;
    this.kernel = exports;
    this.memory = bytes;
    this.base = base;
    this.stagedEnd = base + stagedBytes;
    this.kindsAt = this.stagedEnd + PADDING;
    this.windowAt = this.kindsAt + columns;
    this.tokenAt = this.windowAt + this.windowBytes + PADDING;
    if (kindOf(part) === 'float') exports.chooseFloat(this.width, overflowIsError);
    else exports.chooseInteger(this.width, ...rangeOf(part));
    exports.setOutput(base, this.stagedEnd);
  }

  get count(): number {
    return (this.filled + this.kernel.outputAt() - this.base) / this.width;
  }

  /** Whether all were written as integers, and one is beyond 2^53. */
  get wantsIntegers(): boolean {
    return this.kernel.wantsIntegers() !== 0;
  }

  /** Reads `text` as one number, for `appendToken`. */
  scanToken(text: string, grammar: Grammar): Form {
    if (this.tokenAt + text.length + PADDING > this.memory.length) {
      this.memory = scanKernel.reserve(this.tokenAt + text.length + PADDING - this.base).bytes;
    }
    const { memory, tokenAt } = this;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code > 0x7f) return Form.none;
      memory[tokenAt + at] = code;
    }
    memory[tokenAt + text.length] = 0;
    return this.kernel.scanToken(tokenAt, tokenAt + text.length, grammar);
  }

  /** Appends the token just scanned. False if the element type cannot hold it. */
  appendToken(): boolean {
    this.makeRoom();
    return this.kernel.appendToken() !== 0;
  }

  /** Appends NaN, or a placeholder of 0 for an integer type. */
  appendMissing(): void {
    this.makeRoom();
    this.kernel.appendMissing();
  }

  /** Each of these takes all that the kernel's loop can from `start` on, and returns where it stopped. */
  readJsonList(start: number): number {
    return this.run(start, this.kernel.readJsonList);
  }

  readStream(start: number): number {
    return this.run(start, this.kernel.readStream);
  }

  readRows(start: number, dialect: RowDialect, most: number): { end: number; rows: number } {
    const { delimiter, point = NO_MARK, comment = NO_MARK, kinds } = dialect;
    if (start >= this.source.length) return { end: start, rows: 0 };
    const limit = Math.min(most, 2 ** 31 - 1);
    this.memory.set(kinds, this.kindsAt);
    this.kernel.setDialect(delimiter, point, comment, this.kindsAt, kinds.length, limit);
    const end = this.run(start, this.kernel.readRows);
    return { end, rows: limit - this.kernel.rowsRemaining() };
  }

  finish(): TypedArray {
    const count = this.count;
    const bytes = count * this.width;
    // An estimate made from a short array in a long body is far too large to hold on to.
    if (!this.values || this.values.length < bytes || this.values.length > 2 * bytes) this.resize(bytes);
    const { buffer, byteOffset } = this.flush();
    return new (storageOf(this.dtype))(buffer as ArrayBuffer, byteOffset, count);
  }

  private run(start: number, loop: (at: number) => number): number {
    let at = start;
    for (;;) {
      const nearEnd = this.windowEnd < this.source.length && this.windowEnd - at < this.windowBytes / 4;
      if (at < this.windowStart || nearEnd) this.moveWindow(at);
      this.reached = at;
      this.makeRoom();
      const stop = loop(this.windowAt + at - this.windowStart);
      const next = Math.abs(stop) - this.windowAt + this.windowStart;
      this.closed = stop < 0;
      this.reached = next;
      if (this.closed || next === at) return next;
      at = next;
    }
  }

  private moveWindow(start: number): void {
    this.windowStart = start;
    this.windowEnd = Math.min(start + this.windowBytes, this.source.length);
    this.memory.set(this.source.subarray(start, this.windowEnd), this.windowAt);
    let end = this.windowAt + this.windowEnd - start;
    if (this.endsLine && this.windowEnd === this.source.length) this.memory[end++] = 0x0a;
    this.memory[end] = 0;
  }

  /** Leaves at least half of the staging area free. */
  private makeRoom(): void {
    const staged = this.kernel.outputAt() - this.base;
    if (2 * staged <= this.stagedEnd - this.base) return;
    const needed = this.filled + staged;
    if (!this.values || needed > this.values.length) {
      const share = this.reached > 0 ? this.reached / this.source.length : 1;
      // Values that the caller appends come from beyond `reached`, so the estimate may be far too high.
      const most = (this.width * this.source.length) / 2 + this.width;
      this.resize(Math.ceil(Math.max(Math.min((needed / share) * HEADROOM, most), 1.5 * needed)));
    }
    this.flush();
  }

  private resize(bytes: number): void {
    const values = allocateDirty(Uint8Array, bytes);
    if (this.values) {
      values.set(this.values.subarray(0, this.filled));
      release(this.values);
    }
    this.values = values;
  }

  private flush(): Uint8Array {
    const values = this.values as Uint8Array;
    this.filled += this.memory.copy(values, this.filled, this.base, this.kernel.outputAt());
    this.kernel.setOutput(this.base, this.stagedEnd);
    return values;
  }
}
