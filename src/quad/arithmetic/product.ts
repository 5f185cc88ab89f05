import type { Backend } from '../../linalg/backend/backend.js';
import type { Matrix } from './matrix.js';
import { room } from './room.js';
import { multiplyBySlices } from './sliced-product.js';

/** Below this, in any dimension, cutting and joining cost more than they save. */
const SLICED_ORDER = 16;
/** Up to this many terms, six slices of 22 bits add up exactly. It also bounds the room that slices take. */
const TILE_ORDER = 340;

/** What becomes of a product: it replaces the target, or is added to it or taken from it. */
export const Mode = { set: 0, add: 1, subtract: -1 } as const;
export type Mode = (typeof Mode)[keyof typeof Mode];

/** One entry of `multiply`, exact until it is rounded. */
export function multiplyEntry(a: Matrix, b: Matrix, c: Matrix, mode: Mode, i: number, j: number): void {
  const [row, column, out] = [a.at(i, 0), b.at(0, j), c.at(i, j)];
  room().kernel.dot(row, a.columnStep, column, b.rowStep, a.columns, c.parts, 0, +(mode < 0), mode ? out : 0, out);
}

/** `multiply`, with each entry exact until it is rounded: for residuals. */
export function multiplyExactly(a: Matrix, b: Matrix, c: Matrix, mode: Mode): Matrix {
  for (let i = 0; i < c.rows; i++) for (let j = 0; j < c.columns; j++) multiplyEntry(a, b, c, mode, i, j);
  return c;
}

function multiplyTile(a: Matrix, b: Matrix, c: Matrix, mode: Mode, backend: Backend): void {
  const sliced = (aPart: number, bPart: number, partMode: Mode): void => {
    const [left, right, target] = [a.part(aPart), b.part(bPart), c.part(aPart ^ bPart)];
    const exactly = (i: number, j: number): void => multiplyEntry(left, right, target, partMode, i, j);
    multiplyBySlices(left, right, target, partMode, backend, exactly);
  };
  sliced(0, 0, mode);
  if (c.parts === 1) return;
  sliced(1, 1, mode === Mode.subtract ? Mode.add : Mode.subtract);
  sliced(0, 1, mode);
  sliced(1, 0, mode || Mode.add);
}

/** c = a b, c + a b or c - a b, for finite factors. Each entry is within 2^-118 of the sum of its terms' sizes. */
export function multiply(a: Matrix, b: Matrix, c: Matrix, mode: Mode, backend: Backend): Matrix {
  const [m, k, n] = [a.rows, a.columns, b.columns];
  if (Math.min(m, k, n) < SLICED_ORDER) return multiplyExactly(a, b, c, mode);
  const [height, depth, width] = [m, k, n].map((extent) => Math.ceil(extent / Math.ceil(extent / TILE_ORDER)));
  for (let i = 0; i < m; i += height) {
    for (let j = 0; j < n; j += width) {
      const tile = c.block(i, j, Math.min(height, m - i), Math.min(width, n - j));
      for (let first = 0; first < k; first += depth) {
        const terms = Math.min(depth, k - first);
        const [left, right] = [a.block(i, first, tile.rows, terms), b.block(first, j, terms, tile.columns)];
        multiplyTile(left, right, tile, first === 0 ? mode : mode || Mode.add, backend);
      }
    }
  }
  return c;
}
