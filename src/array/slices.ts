import { type Block, blocks, STORED, TILE_VALUES } from './blocks.js';
import { type Halves, halvesOf, hasTails, headAt, tailAt } from './doubles.js';
import { isComplex } from './dtype.js';
import type { NumericArray } from './nd-array.js';
import { Layout, type SliceOptions } from './walk/layout.js';

export type { SliceOptions };

/** Neighbouring slices read together. Not a power of two, whose strides would share a few cache sets. */
const TILE_WIDTH = 120;
const MOST_LANES = 256;

/**
 * Takes the next `count` selected values of one lane, as doubles. `seconds` holds their imaginary parts or their
 * tails, as `Slices.second` says. Neither may be written to or kept.
 */
export type BlockVisitor = (lane: number, values: Block, seconds: Block, count: number) => void;

/** Slices `first` to `first + lanes - 1`, which are read together. */
export interface Group {
  readonly first: number;
  readonly lanes: number;
  /** Shows every selected value once, in order within each lane. It may be called again. */
  pass(visit: BlockVisitor): void;
}

/** A walk that hands out each slice's selected values in blocks of doubles, with the others left out. */
export class Slices extends Layout {
  readonly mostLanes: number;
  /** What stands beside each value: its imaginary part, or what a double left out of a 64-bit integer. */
  readonly second: 'none' | 'imaginary' | 'tail';

  private readonly halves?: Halves;
  private readonly blockLength: number;
  private readonly width: number;
  private readonly slabs: number;
  private readonly parts: number;

  constructor(x: NumericArray, options: SliceOptions) {
    super(x, options);
    this.halves = halvesOf(this.x);
    this.second = isComplex(x.dtype) ? 'imaginary' : hasTails(x) ? 'tail' : 'none';
    this.parts = this.second === 'none' ? 1 : 2;
    this.width = Math.max(Math.min(this.inner, TILE_WIDTH), 1);
    this.blockLength = Math.min(this.length, Math.floor(TILE_VALUES / this.width));
    const wholeSlabs = Math.min(
      TILE_VALUES / (this.length * this.width),
      MOST_LANES / this.width,
      this.count / this.width,
    );
    this.slabs = this.width === this.inner ? Math.max(Math.floor(wholeSlabs), 1) : 1;
    this.mostLanes = this.slabs * this.width;
  }

  forEachGroup(visit: (group: Group) => void): void {
    for (let first = 0; first < this.count; ) {
      const start = first;
      const width = Math.min(this.width, this.inner - (first % this.inner));
      const lanes = Math.min(this.slabs * width, this.count - first);
      visit({ first, lanes, pass: (visitBlock) => this.pass(start, lanes / width, width, visitBlock) });
      first += lanes;
    }
  }

  private pass(first: number, slabs: number, width: number, visit: BlockVisitor): void {
    const { inner, length, parts } = this;
    const { kernel, tile, flags, values, seconds } = blocks();
    const flagsAt = flags.byteOffset;
    const origin = this.originOf(first);
    for (let row = 0; row < length; row += this.blockLength) {
      const rows = Math.min(this.blockLength, length - row);
      if (width === inner) this.stage(origin + row * inner, slabs * rows * width, 0);
      else for (let done = 0; done < rows; done++) this.stage(origin + (row + done) * inner, width, done * width);
      if (slabs * width * parts === 1 && !this.flags && !this.skipNaN) {
        visit(0, tile, tile, rows);
        continue;
      }
      for (let lane = 0; lane < slabs * width; lane++) {
        const from = lane + Math.floor(lane / width) * (rows - 1) * width;
        let count = rows;
        for (let part = 0; part < parts; part++) {
          const source = tile.address + 8 * (from * parts + part);
          const target = part === 0 ? values.address : seconds.address;
          if (this.flags) count = kernel.gatherSelected(source, 8 * width * parts, flagsAt + from, width, rows, target);
          else kernel.gather(source, 8 * width * parts, rows, target);
        }
        if (this.skipNaN) count = kernel.dropNaN(values.address, parts === 2 ? seconds.address : values.address, count);
        visit(lane, values, seconds, count);
      }
    }
  }

  /** Copies `count` elements from `start` on, as doubles, to element `place` of the tile, and their flags likewise. */
  private stage(start: number, count: number, place: number): void {
    const { halves, parts } = this;
    const { kernel, tile, tileOf, flags } = blocks();
    if (this.flags) flags.set(this.flags.subarray(start, start + count), place);
    if (!halves) {
      tile.set((this.x.data as Float64Array).subarray(start * parts, (start + count) * parts), place * parts);
    } else if (parts === 1) {
      tileOf('uint32').set(halves.low.subarray(2 * start, 2 * (start + count)), 2 * place);
      const at = tile.address + 8 * place;
      kernel.widen(this.x.dtype === 'int64' ? STORED.int64 : STORED.uint64, at, count, at);
    } else {
      for (let at = 0; at < count; at++) {
        tile[2 * (place + at)] = headAt(halves, start + at);
        tile[2 * (place + at) + 1] = tailAt(halves, start + at);
      }
    }
  }
}
