import { Kernel } from '../kernels/kernel.js';

/** A tile and the blocks made from it stay in the second-level cache. */
export const TILE_VALUES = 15_360;

/** `src/kernels/reduce/index.ts`. Arrays are byte addresses. */
export interface ReduceExports {
  readonly RESULTS: { readonly value: number };
  gather(from: number, step: number, rows: number, to: number): void;
  gatherSelected(from: number, step: number, flags: number, flagStep: number, rows: number, to: number): number;
  dropNaN(values: number, seconds: number, count: number): number;
  sum(values: number, count: number, scale: number): number;
  sumSquares(values: number, count: number): number;
  sumAbout(values: number, count: number, pivot: number): number;
  allFitDoubles(values: number, count: number, signed: boolean): number;
  integersToDoubles(values: number, count: number, signed: boolean): void;
  range(values: number, count: number): number;
  deviate(
    values: number,
    tails: number,
    count: number,
    before: number,
    mean: number,
    rest: number,
    after: number,
    to: number,
  ): void;
  deviateRows(values: number, tails: number, rows: number, width: number, centers: number): void;
  raise(values: number, count: number, order: number): void;
  shiftRows(values: number, rows: number, width: number, pivots: number, sums: number): void;
  keepBetween(values: number, count: number, low: number, high: number, to: number): number;
}

/** Doubles in the kernel's memory, with their address. */
export type Block = Float64Array & { readonly address: number };

/** The fixed room through which a walk over slices passes an array of any size. It holds what earlier walks left. */
export interface Blocks {
  readonly kernel: ReduceExports;
  /** A kernel function's further results. */
  readonly results: Float64Array;
  /** The walk's own. */
  readonly tile: Block;
  /** The tile again, for integers that are yet to be converted. */
  readonly tileHalves: Uint32Array;
  readonly flags: Uint8Array;
  readonly values: Block;
  readonly seconds: Block;
  /** For its visitor. */
  readonly spare: Block;
  readonly otherSpare: Block;
}

let made: Blocks | undefined;

function makeBlocks(): Blocks {
  // A little room after each, since the kernel works on several values at a time.
  const step = 8 * TILE_VALUES + 64;
  const { exports, buffer, base } = new Kernel<ReduceExports>('reduce').reserve(7 * step);
  const blockAt = (place: number, length = TILE_VALUES): Block =>
    Object.assign(new Float64Array(buffer, base + place * step, length), { address: base + place * step });
  return {
    kernel: exports,
    results: new Float64Array(buffer, exports.RESULTS.value, 2),
    tile: blockAt(0, 2 * TILE_VALUES),
    tileHalves: new Uint32Array(buffer, base, 4 * TILE_VALUES),
    values: blockAt(2),
    seconds: blockAt(3),
    spare: blockAt(4),
    otherSpare: blockAt(5),
    flags: new Uint8Array(buffer, base + 6 * step, TILE_VALUES),
  };
}

export function blocks(): Blocks {
  made ??= makeBlocks();
  return made;
}
