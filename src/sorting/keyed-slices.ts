import { isWideInteger, storageOf } from '../array/dtype.js';
import { Layout, type SliceOptions } from '../array/walk/layout.js';
import { BATCH_KEYS, HAS_NAN, type SortExports, sortKernel, TABLE_BYTES } from './sort-kernel.js';
import type { Keys } from './sort-lanes.js';

/** A narrower strip would spend its time on starting each row's copy. Not a power of two, whose strides share cache sets. */
const LEAST_STRIP = 72;
/** The kernel works in pairs, so each region has a little room past its end. */
const SPARE_BYTES = 64;

export interface KeyedOptions {
  /** How many `ranks` there are. */
  readonly ranks?: number;
  /** NaN counts as the greatest value, and `positionOf` may be used. */
  readonly positions?: boolean;
}

/** The walk for order statistics: it holds one slice at a time in the sort kernel, as keys that may be rearranged. */
export class KeyedSlices extends Layout {
  /** For `select`: ascending, from 0. */
  readonly ranks: Int32Array;
  readonly isWide: boolean;

  private readonly kernel: SortExports;
  private readonly isSigned: boolean;
  private readonly positions: boolean;
  /** A batch is `slabs` whole slabs, or a strip of one that is `width` slices wide. */
  private readonly slabs: number;
  private readonly width: number;
  private readonly batch: Float64Array;
  private readonly batchFlags: Uint8Array;
  private readonly tablesAt: number;
  private readonly wordsAt: number;
  private readonly spareAt: number;
  /** The present slice: its first key in the batch, the step to the next, and how many are selected. */
  private keysAt = 0;
  private step = 1;
  private size = 0;

  constructor(x: Keys, options: SliceOptions, { ranks = 0, positions = false }: KeyedOptions = {}) {
    super(x, options);
    const { inner, count } = this;
    const length = count === 0 ? 0 : this.length;
    const fitting = Math.floor(BATCH_KEYS / Math.max(length, 1));
    this.width = Math.max(Math.min(inner, Math.max(fitting, LEAST_STRIP)), 1);
    this.slabs = this.width === inner ? Math.max(Math.floor(Math.min(fitting, count) / inner), 1) : 1;
    this.isWide = isWideInteger(x.dtype);
    this.isSigned = x.dtype === 'int64';
    this.positions = positions;

    const keys = this.slabs * this.width * length;
    const inPlace = keys === length && !positions;
    const [batchBytes, sliceBytes] = [8 * keys + SPARE_BYTES, 8 * length + SPARE_BYTES];
    const regions = TABLE_BYTES + batchBytes + (inPlace ? 1 : 2) * sliceBytes;
    const flagCount = this.flags ? keys : 0;
    const { exports, buffer, base } = sortKernel.reserve(regions + 4 * ranks + flagCount);
    this.kernel = exports;
    this.tablesAt = base;
    // Narrower types go as doubles, which hold them exactly. `set` converts, and copies 64-bit integers as they are.
    this.batch = new (storageOf(this.isWide ? x.dtype : 'float64'))(buffer, base + TABLE_BYTES, keys) as Float64Array;
    this.spareAt = base + regions - sliceBytes;
    this.wordsAt = inPlace ? this.batch.byteOffset : this.spareAt - sliceBytes;
    this.ranks = new Int32Array(buffer, base + regions, ranks);
    this.batchFlags = new Uint8Array(buffer, base + regions + 4 * ranks, flagCount);
  }

  /** `size` is how many values are selected, or 0 if one is NaN. The visitor may not use the sort kernel otherwise. */
  forEachSlice(visit: (slice: number, size: number) => void): void {
    const { kernel, inner, length, wordsAt } = this;
    const [batchAt, flagsAt] = [this.batch.byteOffset, this.flags ? this.batchFlags.byteOffset : 0];
    for (let first = 0; first < this.count; ) {
      const width = Math.min(this.width, inner - (first % inner));
      const slabs = Math.min(this.slabs, (this.count - first) / width);
      const dropsNaN = this.stage(first, slabs, width) && !this.positions;
      this.step = width;
      for (let slab = 0; slab < slabs; slab++) {
        for (let place = slab * length * width, end = place + width; place < end; place++) {
          this.keysAt = batchAt + 8 * place;
          const selected = kernel.gatherWords(this.keysAt, flagsAt && flagsAt + place, width, length, wordsAt);
          const numbers = dropsNaN ? kernel.dropNaNKeys(wordsAt, selected) : selected;
          this.size = numbers === selected || this.skipNaN ? numbers : 0;
          visit(first++, this.size);
        }
      }
    }
  }

  /** Puts at each of `ranks`, and at the rank after it, the value that sorting would put there. */
  select(): void {
    const { ranks } = this;
    this.kernel.selectRanks(this.wordsAt, this.size, ranks.byteOffset, ranks.length, this.spareAt, this.tablesAt);
  }

  /** Puts the commonest value, the least on a tie, at rank 0, and returns how often it occurs. */
  selectCommonest(): number {
    this.kernel.sortKeys(this.wordsAt, this.spareAt, 1, this.size, this.tablesAt);
    return this.kernel.longestRun(this.spareAt, this.size, this.wordsAt);
  }

  /** The nearest double. */
  valueAt(rank: number): number {
    const at = this.wordsAt + 8 * rank;
    return this.isWide ? this.kernel.headOfKey(at, this.isSigned) : this.kernel.doubleOfKey(at);
  }

  /** What `valueAt` leaves out of a 64-bit integer. */
  tailAt(rank: number): number {
    return this.kernel.tailOfKey(this.wordsAt + 8 * rank, this.isSigned);
  }

  /** After `select`: where in the slice the value came from that a stable sort would put at `rank`. */
  positionOf(rank: number): number {
    return this.kernel.positionOfRank(this.keysAt, this.step, this.wordsAt, rank);
  }

  /** Turns a batch into keys, and says whether it holds a NaN. */
  private stage(first: number, slabs: number, width: number): boolean {
    const { kernel, batch, batchFlags, flags, inner, length } = this;
    const data = this.x.data as Float64Array;
    const count = slabs * width * length;
    const run = width === inner ? count : width;
    for (let place = 0, start = this.originOf(first); place < count; place += run, start += inner) {
      batch.set(data.subarray(start, start + run), place);
      if (flags) batchFlags.set(flags.subarray(start, start + run), place);
    }
    if (!this.isWide) return (kernel.doublesToKeys(batch.byteOffset, count, false) & HAS_NAN) !== 0;
    kernel.flipIntegers(batch.byteOffset, count, this.isSigned, false);
    return false;
  }
}
