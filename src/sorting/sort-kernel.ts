import type { RealDType } from '../array/dtype.js';
import type { NdArray } from '../array/nd-array.js';
import { Kernel } from '../kernels/kernel.js';

/** `src/kernels/sort/index.ts`. Arrays are byte addresses. */
export interface SortExports {
  doublesToKeys(start: number, count: number, reverse: boolean): number;
  keysToDoubles(start: number, count: number, reverse: boolean): void;
  flipIntegers(start: number, count: number, signed: boolean, reverse: boolean): void;
  singlesToKeys(start: number, count: number, reverse: boolean): number;
  keysToSingles(start: number, count: number, reverse: boolean): void;
  flipNarrowIntegers(start: number, count: number, signed: boolean, reverse: boolean): void;
  sortNarrowKeys(keys: number, spare: number, count: number, tables: number): void;
  sortNarrowLanes(keys: number, lanes: number, length: number, tables: number): void;
  sortDoubleLanes(values: number, lanes: number, length: number, reverse: boolean, tables: number): number;
  dropNaNKeys(start: number, count: number): number;
  doubleOfKey(at: number): number;
  headOfKey(at: number, signed: boolean): number;
  tailOfKey(at: number, signed: boolean): number;
  gatherWords(from: number, flags: number, step: number, count: number, to: number): number;
  selectRanks(words: number, count: number, ranks: number, rankCount: number, spare: number, tables: number): void;
  positionOfRank(keys: number, step: number, words: number, rank: number): number;
  longestRun(words: number, count: number, to: number): number;
  sortKeys(keys: number, sorted: number, lanes: number, length: number, tables: number): void;
  orderKeys(
    keys: number,
    sorted: number,
    order: number,
    lanes: number,
    length: number,
    tables: number,
    base: number,
    gather: boolean,
    inRuns: boolean,
  ): void;
}

/** The bits of what `doublesToKeys` returns. */
export const HAS_NEGATIVE_ZERO = 1;
export const HAS_NAN = 2;

/** Short lanes go to the kernel together, up to this many keys. */
export const BATCH_KEYS = 16 << 10;

export const sortKernel = new Kernel<SortExports>('sort');

/** For every level of the radix sort at once: 48 KiB of groups or 64 KiB of counters each, and 256 KiB of fine bins or of the network's rows. */
export const TABLE_BYTES = 3 << 19;

export type Numbers = Exclude<NdArray<RealDType>['data'], BigInt64Array | BigUint64Array>;

/** The kernel makes -0 tie with 0 by dropping its sign; this gives the signs back, in input order. */
export function restoreZeros(source: Numbers, sorted: Numbers, first: number, count: number, length: number): void {
  for (let start = first; start < first + count; start += length) {
    let write = start;
    for (let read = start; read < start + length; read++) {
      if (source[read] !== 0) continue;
      while (sorted[write] !== 0) write++;
      sorted[write++] = source[read];
    }
  }
}
