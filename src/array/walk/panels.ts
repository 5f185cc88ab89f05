import { blocks, MOST_WIDTH, STORED, TILE_VALUES } from '../blocks.js';
import { halvesOf, headAt, tailAt } from '../doubles.js';
import { isWideInteger, itemBytes, partsOf, partTypeOf, type RealDType } from '../dtype.js';
import type { NumericArray } from '../nd-array.js';
import { Layout, type SliceOptions } from './layout.js';

/** A panel of this many numbers stays in the first-level cache. Wide ones are larger, to have enough rows. */
const SMALL_PANEL = 4000;
const ENOUGH_ROWS = 32;
/** With fewer slabs to a panel, putting them side by side costs more than reading each alone. */
const LEAST_SLABS = 8;

/** `rows` x `width` numbers in the kernel's memory, row-major. Arrays are byte addresses, and 0 if absent. */
export interface Panel {
  /** One of `STORED`. */
  stored: number;
  values: number;
  /** What doubles left out of 64-bit integers. */
  tails: number;
  /** A byte for each number: 1 if it is selected. */
  flags: number;
  rows: number;
  width: number;
}

export interface PassOptions {
  /** The visitor widens narrow numbers itself. Those with flags, and 64-bit integers, still come as doubles. */
  readonly widens?: boolean;
  /** Stop after about this many elements of each slice. */
  readonly sample?: number;
}

/**
 * The walk for sums. It shows a group of slices as the columns of panels, which the kernel goes down two at a time, so
 * every dimension costs about the same, and a short slice costs no call of its own. Each part of a complex slice is a
 * column.
 */
export class Panels extends Layout {
  readonly parts: number;
  /** The present group: `columns` of the result's stored numbers, from `first` on. */
  first = 0;
  columns = 0;
  /** The group is one real slice, whose elements are dealt to two columns in turn. Their results must be joined. */
  readonly folded: boolean;

  private readonly type: RealDType;
  /** Stored numbers in a row of a slab. */
  private readonly across: number;
  /** How many short slabs lie side by side in a panel. */
  private readonly slabs: number;
  private readonly panel: Panel = { stored: 0, values: 0, tails: 0, flags: 0, rows: 0, width: 0 };
  /** The panel holds the whole group already. */
  private resident = false;

  /** With `inOrder`, no slice is folded. */
  constructor(x: NumericArray, options: SliceOptions, { inOrder = false } = {}) {
    super(x, options);
    this.parts = partsOf(x.dtype);
    this.type = partTypeOf(x.dtype);
    this.across = this.inner * this.parts;
    const fitting = Math.floor(Math.min(SMALL_PANEL / this.length, MOST_WIDTH) / this.across);
    this.slabs = fitting >= LEAST_SLABS && this.count > this.inner ? fitting : 1;
    this.folded = this.across === 1 && this.slabs === 1 && !inOrder;
  }

  /** Columns in the present group's panels. */
  get width(): number {
    return this.folded ? 2 : this.columns;
  }

  forEachGroup(visit: () => void): void {
    const { across, slabs } = this;
    const total = this.count * this.parts;
    // Strips of about one size, which keep the parts of a complex value together.
    const strip = 2 * Math.ceil(across / Math.ceil(across / MOST_WIDTH) / 2);
    for (this.first = 0; this.first < total; this.first += this.columns) {
      this.columns =
        slabs > 1 ? Math.min(slabs * across, total - this.first) : Math.min(strip, across - (this.first % across));
      this.resident = false;
      visit();
    }
  }

  /** Shows every element of the present group once. The visitor may not write to the panel, or start another walk. */
  pass(visit: (panel: Panel) => void, { widens = false, sample = Infinity }: PassOptions = {}): void {
    const { length, columns, panel } = this;
    const fitting = Math.min(Math.max(SMALL_PANEL / columns, ENOUGH_ROWS), TILE_VALUES / columns);
    const step = fitting >= length ? length : fitting & ~3;
    const end = Math.min(length, sample);
    for (let row = 0; row < end; row += step) {
      if (!this.resident) this.stage(row, step === length ? length : Math.min(step, end - row));
      this.resident = step === length;
      if (!widens) this.widen();
      const rows = panel.rows;
      panel.rows = Math.min(rows, Math.ceil((sample * columns) / panel.width));
      visit(panel);
      panel.rows = rows;
    }
  }

  /**
   * The slow way down one column of the present group, for as long as `visit` returns true. A number comes as a double
   * and what that leaves out, which are 0 if it is not selected, with its place among the stored numbers.
   */
  everyInColumn(
    column: number,
    visit: (head: number, tail: number, place: number, isSelected: boolean) => boolean,
  ): boolean {
    const { flags, skipNaN, parts, length, inner } = this;
    const halves = halvesOf(this.x);
    const data = this.x.data as Float64Array;
    const part = column % parts;
    for (let row = 0, at = this.originOf((this.first + column - part) / parts); row < length; row++, at += inner) {
      const isSkipped = skipNaN && (Number.isNaN(data[at * parts]) || Number.isNaN(data[(at + 1) * parts - 1]));
      const isSelected = !isSkipped && (!flags || flags[at] === 1);
      const head = !isSelected ? 0 : halves ? headAt(halves, at) : data[at * parts + part];
      if (!visit(head, isSelected && halves ? tailAt(halves, at) : 0, at * parts + part, isSelected)) return false;
    }
    return true;
  }

  /** Takes the block `spare` as the group's panel from `row` on, and copies it to the same places of an array like `x`. */
  writeSpare(target: Float32Array | Float64Array, row: number, rows: number): void {
    const { columns, across, parts } = this;
    const { kernel, spare, otherSpare } = blocks();
    const start = this.originOf(this.first / parts) * parts + row * across;
    if (columns > across) kernel.transpose(spare.address, rows, columns / across, 8 * across, otherSpare.address);
    if (columns >= across) target.set((columns > across ? otherSpare : spare).subarray(0, rows * columns), start);
    else
      for (let done = 0; done < rows; done++)
        target.set(spare.subarray(done * columns, (done + 1) * columns), start + done * across);
  }

  private stage(row: number, rows: number): void {
    const { panel, columns, across, parts, type } = this;
    const { kernel, tile, flags } = blocks();
    const count = rows * columns;
    const start = this.originOf(this.first / parts) * parts + row * across;
    if (columns >= across) this.copy(start, count, 0);
    else for (let done = 0; done < rows; done++) this.copy(start + done * across, columns, done * columns);

    const isPadded = this.folded && rows % 2 === 1;
    if (!this.flags && (this.skipNaN || isPadded)) flags.fill(1, 0, count);
    if (isPadded) flags[count] = 0;
    panel.stored = STORED[type];
    panel.values = tile.address;
    panel.flags = this.flags || this.skipNaN || isPadded ? flags.byteOffset : 0;
    panel.width = this.width;
    panel.rows = Math.ceil(count / panel.width);
    if (columns > across) {
      panel.values += 8 * TILE_VALUES;
      kernel.transpose(tile.address, columns / across, rows, across * itemBytes(type), panel.values);
      if (this.flags) {
        panel.flags += TILE_VALUES;
        kernel.transpose(flags.byteOffset, columns / across, rows, across, panel.flags);
      }
    }

    panel.tails = 0;
    if (isWideInteger(type)) this.splitIntegers(count);
    if (panel.flags) this.widen();
    if (this.skipNaN) kernel.dropNaNFlags(panel.values, panel.flags, count, parts === 2);
  }

  /** Copies `count` stored numbers from `start` on to `place` in the tile, and their flags likewise. */
  private copy(start: number, count: number, place: number): void {
    const { tileOf, flags } = blocks();
    const { data } = this.x;
    const given = this.flags;
    tileOf(this.type).set(count === data.length ? data : data.subarray(start, start + count), place);
    if (!given) return;
    if (this.parts === 1) flags.set(given.subarray(start, start + count), place);
    else for (let at = 0; at < count; at += 2) flags[place + at] = flags[place + at + 1] = given[(start + at) >>> 1];
  }

  /** Turns 64-bit integers into doubles, and tails if they need them. */
  private splitIntegers(count: number): void {
    const { panel } = this;
    const { kernel, values, seconds } = blocks();
    const signed = this.type === 'int64';
    if (kernel.widenSmall(panel.values, count, signed, values.address)) {
      panel.stored = STORED.float64;
      panel.values = values.address;
      return;
    }
    if (!kernel.allFitDoubles(panel.values, count, signed)) {
      panel.tails = seconds.address;
      kernel.findTails(panel.values, count, signed, panel.tails);
    }
    this.widen();
  }

  private widen(): void {
    const { panel } = this;
    const { kernel, values } = blocks();
    if (panel.stored === STORED.float64) return;
    kernel.widen(panel.stored, panel.values, panel.rows * panel.width, values.address);
    panel.stored = STORED.float64;
    panel.values = values.address;
  }
}
