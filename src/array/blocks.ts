import { Kernel } from '../kernels/kernel.js';
import { type RealDType, storageOf, type TypedArray } from './dtype.js';

/** A tile and the blocks made from it stay in the second-level cache. */
export const TILE_VALUES = 15_360;

/** The most columns in a panel. */
export const MOST_WIDTH = 1280;
/** Doubles from one row of a table to the next, as in the kernel. */
export const TABLE_ROW = MOST_WIDTH + 8;
const TABLE_ROWS = 56;

/** The kernel's number for each way in which numbers are stored. */
export const STORED = {
  float64: 0,
  float32: 1,
  int32: 2,
  uint32: 3,
  int16: 4,
  uint16: 5,
  int8: 6,
  uint8: 7,
  bool: 7,
  int64: 8,
  uint64: 9,
} as const;

type PanelLoop = (values: number, flags: number, rows: number, width: number, table: number) => void;
type WideningLoop = (stored: number, ...panel: Parameters<PanelLoop>) => void;

/** `src/kernels/reduce/index.ts`. Arrays are byte addresses. */
export interface ReduceExports {
  readonly RESULTS: { readonly value: number };
  gather(from: number, flags: number, rows: number, width: number, to: number): number;
  sumSquares(values: number, count: number): number;
  keepBetween(values: number, count: number, low: number, high: number, to: number): number;

  allFitDoubles(values: number, count: number, signed: boolean): number;
  findTails(values: number, count: number, signed: boolean, to: number): void;
  widenSmall(values: number, count: number, signed: boolean, to: number): number;
  widen(stored: number, from: number, count: number, to: number): void;
  dropNaNFlags(values: number, flags: number, count: number, paired: boolean): void;
  transpose(from: number, rows: number, columns: number, bytes: number, to: number): void;

  clearSums(table: number, width: number): void;
  addSums: WideningLoop;
  addTails: PanelLoop;
  joinSums(table: number): void;
  divideSums(table: number, width: number): number;
  clearSquares(table: number, width: number): void;
  addSquares: WideningLoop;
  joinSquares(table: number): void;
  takePivots(sums: number, width: number, table: number): void;
  settleSquares(table: number, width: number): number;
  addRunning(
    values: number,
    tails: number,
    flags: number,
    rows: number,
    width: number,
    length: number,
    table: number,
    to: number,
  ): void;
  addRange: PanelLoop;
  addFactors: PanelLoop;
  addModuli(paired: boolean, ...panel: Parameters<PanelLoop>): void;
  addPowers(order: number, paired: boolean, ...panel: Parameters<PanelLoop>): void;
  deviate(values: number, tails: number, rows: number, width: number, terms: number, step: number, to: number): void;
  raise(values: number, count: number, order: number, to: number): void;
  raiseComplex(values: number, count: number, order: number, to: number): void;
  shiftRows(values: number, rows: number, width: number, pivots: number, sums: number): void;
}

/** Doubles in the kernel's memory, with their address. */
export type Block = Float64Array & { readonly address: number };

/** A typed array that takes another of its own type. */
interface Cells {
  set(source: TypedArray, place?: number): void;
}

/** The fixed room through which a walk over slices passes an array of any size. It holds what earlier walks left. */
export interface Blocks {
  readonly kernel: ReduceExports;
  /** A kernel function's further results. */
  readonly results: Float64Array;
  /** The walk's own. */
  readonly tile: Block;
  /** The tile again, for numbers as they are stored. */
  tileOf(dtype: RealDType): Cells;
  /** Room for two tiles of them. */
  readonly flags: Uint8Array;
  readonly values: Block;
  readonly seconds: Block;
  /** For its visitor. */
  readonly spare: Block;
  readonly otherSpare: Block;
  /** Rows with a number for each column of a panel. */
  readonly tables: Block;
}

let made: Blocks | undefined;

function makeBlocks(): Blocks {
  // A little room after each, since the kernel works on several values at a time.
  const step = 8 * TILE_VALUES + 64;
  const { exports, buffer, base } = new Kernel<ReduceExports>('reduce').reserve(7 * step + 8 * TABLE_ROWS * TABLE_ROW);
  const blockAt = (place: number, length = TILE_VALUES): Block =>
    Object.assign(new Float64Array(buffer, base + place * step, length), { address: base + place * step });
  const tiles: Partial<Record<RealDType, Cells>> = {};
  return {
    kernel: exports,
    results: new Float64Array(buffer, exports.RESULTS.value, 2),
    tile: blockAt(0, 2 * TILE_VALUES),
    tileOf: (dtype) => (tiles[dtype] ??= new (storageOf(dtype))(buffer, base, 2 * TILE_VALUES) as Cells),
    values: blockAt(2),
    seconds: blockAt(3),
    spare: blockAt(4),
    otherSpare: blockAt(5),
    flags: new Uint8Array(buffer, base + 6 * step, 2 * TILE_VALUES + 64),
    tables: blockAt(7, TABLE_ROWS * TABLE_ROW),
  };
}

export function blocks(): Blocks {
  made ??= makeBlocks();
  return made;
}
