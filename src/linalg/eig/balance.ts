// Balancing undoes a poor choice of units, which would drown small entries in the rounding of large ones. One matrix
// keeps its eigenvalues under a diagonal similarity; a pencil, under any scaling of its rows and its columns.
import { withScratch } from '../../array/memory.js';
import { exponentOf, timesPowerOfTwo } from '../../floats.js';
import type { Matrix } from '../backend/matrix.js';
import { fitLevels, greatestLog, type Links, linksOf, sizeAt } from './links.js';

/** Entry (i, j) is multiplied by 2^(rows[i] + columns[j]). */
export interface Balance {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

const MOST_SWEEPS = 100;
/** A balance that changes no two entries' ratio by more than this many bits is not worth its cost. */
const IDLE_BITS = 4;
/** A pencil whose lines' sums are within this factor of each other is left as it is. */
const EVEN_LINES = 64;
/** As in `Operand`: products of three such numbers stay in range. */
const SAFE_EXPONENT = 300;

/** The sums of the rows, then of the columns. */
function sumLines(a: Matrix, withDiagonal: boolean, sums: Float64Array): void {
  const n = a.rows;
  for (let i = 0; i < n; i++) sums[i] = 0;
  for (let j = 0; j < n; j++) {
    let column = 0;
    for (let i = 0; i < n; i++) {
      const size = i !== j || withDiagonal ? sizeAt(a, i + j * n) : 0;
      sums[i] += size;
      column += size;
    }
    sums[n + j] = column;
  }
}

/** A quick test that nearly all well-scaled input passes. `sums` is room for 2 n values. */
export function isEven(matrices: readonly Matrix[], sums: Float64Array): boolean {
  const n = matrices[0].rows;
  if (matrices.length === 1) {
    sumLines(matrices[0], false, sums);
    // Along a chain of entries an imbalance compounds, so the larger the matrix, the less may pass.
    const most = Math.max(2, 2 ** (16 / n));
    for (let i = 0; i < n; i++) if (!(sums[i] / most <= sums[n + i] && sums[n + i] / most <= sums[i])) return false;
    return sums.every(Number.isFinite);
  }
  return matrices.every((a) => {
    sumLines(a, true, sums);
    const most = sums.reduce((one, other) => Math.max(one, other));
    return sums.every((sum) => sum === 0 || sum > most / EVEN_LINES);
  });
}

/**
 * Moves `levels` until each row's largest entry matches its column's (Osborne), or in a pencil, until all lines' match
 * (Ruiz). Counting the diagonal keeps it from scaling a nearly triangular matrix to ruin.
 */
function evenOut(matrices: Links[], levels: Float64Array, isSimilarity: boolean): Float64Array {
  const [inRow, inColumn] = [new Float64Array(levels.length), new Float64Array(levels.length)];
  for (let sweep = 0, moved = Infinity; sweep < MOST_SWEEPS && moved > 0.25; sweep++) {
    inRow.fill(-Infinity);
    inColumn.fill(-Infinity);
    for (const links of matrices) {
      const { from, to, logs } = links;
      const top = greatestLog(links, levels);
      for (let at = 0; at < logs.length; at++) {
        const log = logs[at] + levels[to[at]] - levels[from[at]] - top;
        if (log > inRow[from[at]]) inRow[from[at]] = log;
        if (log > inColumn[to[at]]) inColumn[to[at]] = log;
      }
    }
    moved = 0;
    for (let node = 0; node < levels.length; node++) {
      // All nodes move at once, so each goes half of its way.
      const [row, column] = [inRow[node], inColumn[node]];
      const step = isSimilarity ? (row - column) / 4 : row > -Infinity ? row / 2 : -column / 2;
      if (!Number.isFinite(step)) continue;
      levels[node] += step;
      moved = Math.max(moved, Math.abs(step));
    }
  }
  return levels;
}

/** The logarithm of the sum of the entries that move, for a scaling that keeps the determinant. Less is better. */
function weightOf(matrices: Links[], levels: Float64Array, n: number): number {
  let weight = 0;
  for (const links of matrices) {
    const { from, to, logs } = links;
    const top = greatestLog(links, levels);
    let sum = 0;
    for (let at = 0; at < logs.length; at++) {
      if (from[at] !== to[at]) sum += Math.exp(Math.LN2 * (logs[at] + levels[to[at]] - levels[from[at]] - top));
    }
    if (logs.length > 0) weight += top + Math.log2(sum);
    for (let i = 0; i < n && logs.length > 0; i++) weight += (levels[i] - levels[levels.length - n + i]) / n;
  }
  return weight;
}

function spreadOf(exponents: Int32Array): number {
  return (
    exponents.reduce((one, other) => Math.max(one, other)) - exponents.reduce((one, other) => Math.min(one, other))
  );
}

/**
 * Evening out can stall far from the balance if many entries are 0. A least-squares fit cannot, but is misled by
 * entries that are only noise. So both are tried as a start. Undefined means that there is little to gain.
 */
export function findBalance(matrices: readonly Matrix[], isSimilarity: boolean): Balance | undefined {
  const n = matrices[0].rows;
  const nodes = isSimilarity ? n : 2 * n;
  const levels = withScratch(() => {
    const links = matrices.map((a) => linksOf(a, nodes - n));
    const plain = evenOut(links, new Float64Array(nodes), isSimilarity);
    const fitted = evenOut(links, fitLevels(links, nodes), isSimilarity);
    return weightOf(links, fitted, n) < weightOf(links, plain, n) - 0.01 ? fitted : plain;
  });
  const rows = Int32Array.from(levels.subarray(0, n), (level) => -Math.round(level));
  const columns = Int32Array.from(levels.subarray(nodes - n), Math.round);
  return spreadOf(rows) + spreadOf(columns) > IDLE_BITS ? { rows, columns } : undefined;
}

/** Balances `a` in place, and multiplies it by a power of two that keeps it in range. Returns that power's exponent. */
export function applyBalance(a: Matrix, { rows, columns }: Balance): number {
  const { data, parts, rows: n } = a;
  let top = -Infinity;
  for (let j = 0; j < n; j++) {
    for (let i = 0; i < n; i++) {
      const size = sizeAt(a, i + j * n);
      if (size !== 0) top = Math.max(top, exponentOf(size) + rows[i] + columns[j]);
    }
  }
  const shift = top === -Infinity ? 0 : Math.min(Math.max(top, -SAFE_EXPONENT), SAFE_EXPONENT) - top;
  for (let j = 0, at = 0; j < n; j++) {
    for (let i = 0; i < n * parts; i++, at++) {
      data[at] = timesPowerOfTwo(data[at], rows[i >> (parts - 1)] + columns[j] + shift);
    }
  }
  return shift;
}
