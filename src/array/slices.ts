import { type AxisOptions, chosenAxes, reducedShape } from './axes.js';
import { type Halves, halvesOf, hasTails, headAt, tailAt } from './doubles.js';
import { isComplex } from './dtype.js';
import { readMask } from './mask.js';
import { type NumericArray, ndArray, type Shape, sizeOf } from './nd-array.js';
import { permute } from './permute.js';

/** A tile and the block made from it stay in the second-level cache. */
const TILE_VALUES = 15_360;
/** Neighbouring slices read together. Not a power of two, whose strides would share a few cache sets. */
const TILE_WIDTH = 120;
const MOST_LANES = 256;

export interface SliceOptions extends AxisOptions {
  /** A scalar, or shaped like `x`; true means include. */
  readonly mask?: NumericArray;
  readonly skip_nan?: boolean;
}

/**
 * Takes the next `count` selected values of one lane, as doubles. `seconds` holds their imaginary parts or their
 * tails, as `Slices.second` says. Neither may be written to or kept.
 */
export type BlockVisitor = (lane: number, values: Float64Array, seconds: Float64Array, count: number) => void;

/** Slices `first` to `first + lanes - 1`, which are read together. */
export interface Group {
  readonly first: number;
  readonly lanes: number;
  /** Shows every selected value once, in order within each lane. It may be called again. */
  pass(visit: BlockVisitor): void;
}

function gather(tile: Float64Array, from: number, step: number, rows: number, block: Float64Array): void {
  for (let row = 0, at = from; row < rows; row++, at += step) block[row] = tile[at];
}

/** Writes every value and advances only past those selected, because a branch on a mask is mispredicted. */
function gatherSelected(
  tile: Float64Array,
  from: number,
  step: number,
  flags: Uint8Array,
  flagsFrom: number,
  flagStep: number,
  rows: number,
  block: Float64Array,
): number {
  let count = 0;
  for (let row = 0, at = from, flag = flagsFrom; row < rows; row++, at += step, flag += flagStep) {
    block[count] = tile[at];
    count += flags[flag];
  }
  return count;
}

function dropNaN(values: Float64Array, seconds: Float64Array, count: number): number {
  let kept = 0;
  for (let at = 0; at < count; at++) {
    const value = values[at];
    const second = seconds[at];
    values[kept] = value;
    seconds[kept] = second;
    kept += +!Number.isNaN(value) & +!Number.isNaN(second);
  }
  return kept;
}

/**
 * The one walk over an array's slices and mask. It reads tiles of neighbouring slices row by row, so a leading
 * dimension costs no more than the last, and it hands out doubles, so each routine is written for one type.
 */
export class Slices {
  /** The result's shape: one element for each slice. */
  readonly shape: Shape;
  readonly count: number;
  /** Elements in a slice, selected or not. */
  readonly length: number;
  readonly mostLanes: number;
  /** The most values in one block. */
  readonly blockLength: number;
  /** What stands beside each value: its imaginary part, or what a double left out of a 64-bit integer. */
  readonly second: 'none' | 'imaginary' | 'tail';

  private readonly x: NumericArray;
  private readonly halves?: Halves;
  private readonly flags?: Uint8Array;
  private readonly skipNaN: boolean;
  private readonly inner: number;
  private readonly width: number;
  private readonly slabs: number;
  private readonly parts: number;
  private readonly values: Float64Array;
  private readonly seconds: Float64Array;
  private tile?: Float64Array;
  private flagTile?: Uint8Array;

  constructor(x: NumericArray, options: SliceOptions) {
    const all = x.shape.map((_, axis) => axis);
    const axes = chosenAxes(x.shape, options) ?? all;
    const mask = readMask(x.shape, options.mask);
    this.shape = reducedShape(x.shape, options);
    this.count = sizeOf(this.shape);
    this.length = mask === false ? 0 : sizeOf(axes.map((axis) => x.shape[axis]));
    this.x = x;
    this.flags = typeof mask === 'boolean' ? undefined : mask;
    this.inner = sizeOf(x.shape.slice((axes.at(-1) ?? x.shape.length) + 1));
    if (axes.some((axis, at) => axis !== axes[0] + at)) {
      const order = [...all.filter((axis) => !axes.includes(axis)), ...axes];
      this.x = permute(x, order) as NumericArray;
      this.flags &&= permute(ndArray('bool', x.shape, this.flags), order).data;
      this.inner = 1;
    }
    this.halves = halvesOf(this.x);
    this.skipNaN = options.skip_nan === true && (x.data instanceof Float64Array || x.data instanceof Float32Array);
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
    this.values = new Float64Array(this.blockLength);
    this.seconds = this.parts === 2 ? new Float64Array(this.blockLength) : this.values;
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
    const { inner, length, parts, values, seconds } = this;
    const origin = Math.floor(first / inner) * length * inner + (first % inner);
    for (let row = 0; row < length; row += this.blockLength) {
      const rows = Math.min(this.blockLength, length - row);
      const [runs, run] = width === inner ? [1, slabs * rows * width] : [rows, width];
      const tile = this.stageValues(origin + row * inner, runs, run);
      const flags = this.flags && this.stageFlags(this.flags, origin + row * inner, runs, run);
      if (slabs * width * parts === 1 && !flags && !this.skipNaN) {
        visit(0, tile, tile, rows);
        continue;
      }
      for (let lane = 0; lane < slabs * width; lane++) {
        const from = lane + Math.floor(lane / width) * (rows - 1) * width;
        let count = rows;
        for (let part = 0; part < parts; part++) {
          const block = part === 0 ? values : seconds;
          if (flags) count = gatherSelected(tile, from * parts + part, width * parts, flags, from, width, rows, block);
          else gather(tile, from * parts + part, width * parts, rows, block);
        }
        visit(lane, values, seconds, this.skipNaN ? dropNaN(values, seconds, count) : count);
      }
    }
  }

  /** `runs` runs of `run` elements, a row of the array apart, as one array of doubles. */
  private stageValues(start: number, runs: number, run: number): Float64Array {
    const { halves, parts, inner } = this;
    const data = this.x.data as Float64Array | Float32Array;
    if (runs === 1 && data instanceof Float64Array) return data.subarray(start * parts, (start + run) * parts);
    // Not borrowed: a pass may run inside a scope that ends before the walk does.
    this.tile ??= new Float64Array(this.blockLength * this.mostLanes * parts);
    const { tile } = this;
    for (let done = 0, from = start; done < runs; done++, from += inner) {
      if (!halves) tile.set(data.subarray(from * parts, (from + run) * parts), done * run * parts);
      for (let at = 0; halves && at < run; at++) {
        tile[(done * run + at) * parts] = headAt(halves, from + at);
        if (parts === 2) tile[(done * run + at) * 2 + 1] = tailAt(halves, from + at);
      }
    }
    return tile;
  }

  private stageFlags(flags: Uint8Array, start: number, runs: number, run: number): Uint8Array {
    if (runs === 1) return flags.subarray(start, start + run);
    this.flagTile ??= new Uint8Array(this.blockLength * this.mostLanes);
    for (let done = 0, from = start; done < runs; done++, from += this.inner) {
      this.flagTile.set(flags.subarray(from, from + run), done * run);
    }
    return this.flagTile;
  }
}
