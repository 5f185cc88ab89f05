/**
 * A product of real matrices on the backend's doubles, by Ozaki's error-free slices. Each row of `a` and column of `b` is
 * cut, from its largest entry down, into integers so short that their products add up with no rounding. Slices s and t
 * meet at level s + t, a level is one double product, and those past the last slice's are left out.
 */
import type { Backend } from '../../linalg/backend/backend.js';
import { block, type Matrix as Doubles, matrixOver } from '../../linalg/backend/matrix.js';
import type { Matrix } from './matrix.js';
import { reserve, room, scoped } from './room.js';

/** What is left out must be this small beside the sum of an entry's terms' sizes. */
const TOLERANCE = 2 ** -118;
const SLICE_COUNTS = [6, 7, 8, 9, 10];
const MOST_BITS = 24;
/** How many double products cost as much as one by integer arithmetic. */
const EXACT_COST = 60;

interface Cut {
  readonly slices: number;
  readonly bits: number;
  /** An entry whose terms' sizes add up to less needs integer arithmetic, unless they are all 0. */
  readonly leastSize: number;
}

function doublesAt(address: number, rows: number, columns: number): Doubles {
  return matrixOver(new Float64Array(room().words.buffer, address, rows * columns), rows, columns, 1);
}

/** Writes the sizes of each row of `lines`, and gives their units. */
function measure(lines: Matrix, sizes: number): Int32Array {
  const { rows, columns, columnStep } = lines;
  const units = new Int32Array(rows);
  for (let i = 0; i < rows; i++)
    units[i] = room().kernel.measureLine(lines.at(i, 0), columnStep, columns, sizes + 8 * i * columns);
  return units;
}

/** The cheapest cut, counting the entries that it leaves to integer arithmetic; none if that is cheaper for all. */
function chooseCut(sizes: Float64Array, terms: number): Cut | undefined {
  let best: Cut | undefined;
  let leastCost = EXACT_COST;
  for (const slices of SLICE_COUNTS) {
    const products = (slices * (slices + 1)) / 2;
    if (products >= leastCost) break;
    // A level adds up to `slices * terms` products of at most 2^(2 bits - 2), and must stay within 2^53.
    const bits = Math.min(Math.floor((55 - Math.log2(slices * terms)) / 2), MOST_BITS);
    const leastSize = (terms * (1 + slices / 4) * 2 ** (-bits * slices)) / TOLERANCE;
    let missed = 0;
    for (let at = 0; at < sizes.length; at++) if (sizes[at] < leastSize && sizes[at] > 0) missed++;
    const cost = products + (EXACT_COST * missed) / sizes.length;
    if (cost < leastCost) [best, leastCost] = [{ slices, bits, leastSize }, cost];
  }
  return best;
}

/** Lays each row's slices end to end, in `reversed` order for one factor, so that a level is a run of each. */
function slice(lines: Matrix, units: Int32Array, { slices, bits }: Cut, reversed: boolean): number {
  const { rows, columns, columnStep } = lines;
  const address = reserve(8 * slices * rows * columns);
  const [first, step] = reversed ? [slices - 1, -8 * columns] : [0, 8 * columns];
  for (let i = 0; i < rows; i++) {
    const to = address + 8 * columns * (i * slices + first);
    room().kernel.sliceLine(lines.at(i, 0), columnStep, columns, units[i], slices, bits, to, step);
  }
  return address;
}

/** `mode` is a `Mode`. `exactly` is given the entries whose terms are too small beside their row and column. */
export function multiplyBySlices(
  a: Matrix,
  b: Matrix,
  c: Matrix,
  mode: number,
  backend: Backend,
  exactly: (i: number, j: number) => void,
): void {
  const [m, k, n] = [a.rows, a.columns, b.columns];
  // The backend is column-major, so it forms c^T = b^T a^T.
  const product = (bLines: Doubles, aLines: Doubles, to: number): void =>
    backend.multiply(1, bLines, 'adjoint', aLines, 'none', false, doublesAt(to, n, m));
  scoped(() => {
    const sizesAt = reserve(8 * m * n);
    const [aUnits, bUnits] = scoped(() => {
      const [aSizes, bSizes] = [reserve(8 * m * k), reserve(8 * n * k)];
      const units = [measure(a, aSizes), measure(b.transposed(), bSizes)];
      product(doublesAt(bSizes, k, n), doublesAt(aSizes, k, m), sizesAt);
      return units;
    });
    const cut = chooseCut(doublesAt(sizesAt, n, m).data, k);
    if (!cut) {
      for (let i = 0; i < m; i++) for (let j = 0; j < n; j++) exactly(i, j);
      return;
    }
    const { slices, bits, leastSize } = cut;
    const [aAt, bAt] = [slice(a, aUnits, cut, false), slice(b.transposed(), bUnits, cut, true)];
    const [levelsAt, unitsAt] = [reserve(8 * slices * m * n), reserve(4 * n)];
    const [aSlices, bSlices] = [doublesAt(aAt, slices * k, m), doublesAt(bAt, slices * k, n)];
    for (let level = 0; level < slices; level++) {
      const terms = (level + 1) * k;
      product(
        block(bSlices, slices * k - terms, 0, terms, n),
        block(aSlices, 0, 0, terms, m),
        levelsAt + 8 * level * m * n,
      );
    }

    const { kernel, words } = room();
    const [sizes, firstLevel] = [doublesAt(sizesAt, n, m).data, doublesAt(levelsAt, n, m).data];
    words.set(bUnits, unitsAt >>> 2);
    for (let at = 0; at < m * n; at++) {
      if (sizes[at] >= leastSize || sizes[at] === 0) continue;
      firstLevel[at] = Number.NaN;
      exactly(Math.floor(at / n), at % n);
    }
    for (let i = 0; i < m; i++) {
      kernel.joinRow(
        levelsAt + 8 * i * n,
        8 * m * n,
        slices,
        bits,
        aUnits[i],
        unitsAt,
        c.at(i, 0),
        c.columnStep,
        n,
        mode,
      );
    }
  });
}
