// Whether a row lies in the span of others is judged at unit length, so it depends on the columns' units. Each column's
// largest entry misleads where a few rows are in a much larger unit, and its typical entry where most are nearly 0.
import { allocateDirty, withScratch } from '../../array/memory.js';
import { exponentOf, timesPowerOfTwo } from '../../floats.js';
import type { Backend } from '../backend/backend.js';
import { type Matrix, newMatrix, setDiagonal } from '../backend/matrix.js';
import { columnNorm } from '../factors/measures.js';
import type { Design } from './design.js';

const MOST_SWEEPS = 100;
/** Units that are all within this many binary orders of one another are as good as the same. */
const SAME_BITS = 6;
/** No entry is scaled past 2 to this power. */
const MOST_EXPONENT = 1000;

/** Writes each row, with its entries times 2^`exponents`, as a column of unit length; and the lengths that they had. */
export function loadUnitRows(design: Design, exponents: Int32Array, rows: Matrix, lengths: Float64Array): void {
  const { m, n, data } = design;
  const scaled = rows.data;
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < n; j++) scaled[i * n + j] = timesPowerOfTwo(data[i * n + j], exponents[j]);
    lengths[i] = columnNorm(rows, i);
    for (let j = 0; lengths[i] > 0 && j < n; j++) scaled[i * n + j] /= lengths[i];
  }
}

/** Fits the entries' exponents by a term for each row and one for each column, which no change of unit can mislead. */
function typicalUnits(design: Design): Int32Array {
  const { m, n, data } = design;
  const logs = allocateDirty(Float32Array, m * n);
  for (let at = 0; at < logs.length; at++) logs[at] = data[at] === 0 ? NaN : exponentOf(data[at]);
  const units = Float64Array.from({ length: n }, (_, j) => design.unitOf(j));
  const [sums, counts] = [new Float64Array(n), new Float64Array(n)];
  for (let sweep = 0, moved = Infinity; sweep < MOST_SWEEPS && moved > 0.25; sweep++) {
    sums.fill(0);
    counts.fill(0);
    for (let row = 0; row < logs.length; row += n) {
      let [sum, count] = [0, 0];
      for (let j = 0; j < n; j++) {
        if (Number.isNaN(logs[row + j])) continue;
        sum += logs[row + j] + units[j];
        count++;
      }
      for (let j = 0; j < n; j++) {
        if (Number.isNaN(logs[row + j])) continue;
        sums[j] += logs[row + j] + units[j] - sum / count;
        counts[j]++;
      }
    }
    moved = 0;
    for (let j = 0; j < n; j++) {
      const step = sums[j] / counts[j] || 0;
      units[j] -= step;
      moved = Math.max(moved, Math.abs(step));
    }
  }
  return Int32Array.from(units, (unit, j) => Math.min(Math.round(unit), design.unitOf(j) + MOST_EXPONENT));
}

/** The logarithm of the volume that unit rows span. The greater it is, the easier they are to tell apart. */
function logVolume(rows: Matrix, backend: Backend): number {
  const { rows: n, columns: m } = rows;
  const order = Math.min(m, n);
  const gram = newMatrix(order, order, 1);
  // More than rounding, so that dependent rows have a volume too.
  setDiagonal(gram, 16 * (m + n) * order * Number.EPSILON);
  backend.addGram(rows, n <= m ? 'none' : 'adjoint', gram);
  if (backend.cholesky(gram) !== 0) return -Infinity;
  let sum = 0;
  for (let j = 0; j < order; j++) sum += Math.log2(gram.data[j * (order + 1)]);
  return sum;
}

/** By how many bits the unknowns that one row asks for exceed the usual. Their rounding would reach all the others. */
function logImbalance(lengths: Float64Array, side: Float64Array): number {
  let [sum, count, most] = [0, 0, -Infinity];
  for (let i = 0; i < side.length; i++) {
    const log = Math.log2(Math.abs(side[i])) - Math.log2(lengths[i]);
    if (!Number.isFinite(log)) continue;
    [sum, count, most] = [sum + log, count + 1, Math.max(most, log)];
  }
  return count > 0 ? most - sum / count : 0;
}

/** The power of two by which to multiply each column. `rows` is scratch, of the shape of A^T. */
export function columnUnits(
  design: Design,
  sides: readonly Float64Array[],
  rows: Matrix,
  backend: Backend,
): Int32Array {
  const largest = Int32Array.from({ length: design.n }, (_, j) => design.unitOf(j));
  const typical = withScratch(() => typicalUnits(design));
  if (typical.every((unit, j) => Math.abs(unit - largest[j]) <= SAME_BITS / 2)) return largest;
  const meritOf = (units: Int32Array): number =>
    withScratch(() => {
      const lengths = allocateDirty(Float64Array, design.m);
      loadUnitRows(design, units, rows, lengths);
      return logVolume(rows, backend) - sides.reduce((most, side) => Math.max(most, logImbalance(lengths, side)), 0);
    });
  return meritOf(largest) > meritOf(typical) ? largest : typical;
}
