import { blocks } from '../../array/blocks.js';
import { allocateDirty } from '../../array/memory.js';

/**
 * A column-major matrix of doubles, as LAPACK takes it. Element (i, j) is at `(i + j * stride) * parts`. A row-major
 * array is, uncopied, the matrix of its transpose.
 */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  /** Elements from one column to the next; at least `rows`. */
  readonly stride: number;
  /** 1 if real; 2 if elements are real, imaginary pairs. */
  readonly parts: number;
  readonly data: Float64Array;
}

/** Below this many doubles, a loop is cheaper than making a view to copy from. */
const LOOPED_COPY = 96;
/** A tile's lines stay in the first-level cache while it is read across and written along. */
const TILE = 32;

export function matrixOver(data: Float64Array, rows: number, columns: number, parts: number): Matrix {
  return { rows, columns, stride: rows, parts, data };
}

/** It may hold anything, even another request's data, so all that is read must be written first. */
export function newMatrix(rows: number, columns: number, parts: number): Matrix {
  return matrixOver(allocateDirty(Float64Array, rows * columns * parts), rows, columns, parts);
}

/** The `rows` x `columns` block of `a` that starts at (`row`, `column`), sharing its data. */
export function block(a: Matrix, row: number, column: number, rows: number, columns: number): Matrix {
  const start = (row + column * a.stride) * a.parts;
  return { rows, columns, stride: a.stride, parts: a.parts, data: start === 0 ? a.data : a.data.subarray(start) };
}

export function copyDoubles(from: Float64Array, start: number, to: Float64Array, place: number, count: number): void {
  if (count >= LOOPED_COPY) to.set(from.subarray(start, start + count), place);
  else for (let at = 0; at < count; at++) to[place + at] = from[start + at];
}

export function clearDoubles(data: Float64Array, start: number, end: number): void {
  if (end - start >= LOOPED_COPY) data.fill(0, start, end);
  else for (let at = start; at < end; at++) data[at] = 0;
}

/** to = factor * from, or its conjugate. They may be the same matrix. */
export function copyMatrix(from: Matrix, to: Matrix, factor = 1, conjugate = false): void {
  const { parts, data: source } = from;
  const target = to.data;
  const gapless = from.stride === from.rows && to.stride === from.rows;
  const run = from.rows * parts * (gapless ? from.columns : 1);
  const odd = conjugate && parts === 2 ? -factor : factor;
  for (let j = 0; j < (gapless ? 1 : from.columns); j++) {
    const read = j * from.stride * parts;
    const write = j * to.stride * parts;
    if (factor !== 1 || odd !== 1)
      for (let at = 0; at < run; at++) target[write + at] = source[read + at] * (at & 1 ? odd : factor);
    else if (source !== target) copyDoubles(source, read, target, write, run);
  }
}

/** Rows `i` to `i + 3` of a real tile. Four at a time, the loop's own cost is a third less. */
function transposeFourRows(from: Matrix, to: Matrix, factor: number, i: number, column: number, width: number): void {
  const { data: source, stride: readStep } = from;
  const { data: target, stride } = to;
  const start = i * stride + column;
  for (let read = i + column * readStep, write = start; write < start + width; read += readStep, write++) {
    target[write] = source[read] * factor;
    target[write + stride] = source[read + 1] * factor;
    target[write + 2 * stride] = source[read + 2] * factor;
    target[write + 3 * stride] = source[read + 3] * factor;
  }
}

/** to = factor * from^T, or its conjugate. */
export function transposeMatrix(from: Matrix, to: Matrix, factor = 1, conjugate = false): void {
  const { rows, columns, parts, data: source } = from;
  const target = to.data;
  // A vector with no gaps lies the same either way.
  if ((rows === 1 && from.stride === 1) || (columns === 1 && to.stride === 1)) {
    const length = rows * columns;
    copyMatrix(matrixOver(source, length, 1, parts), matrixOver(target, length, 1, parts), factor, conjugate);
    return;
  }
  const readStep = from.stride * parts;
  for (let column = 0; column < columns; column += TILE) {
    const width = Math.min(TILE, columns - column);
    let i = 0;
    for (; parts === 1 && i + 4 <= rows; i += 4) transposeFourRows(from, to, factor, i, column, width);
    for (; i < rows * parts; i++) {
      const part = i & (parts - 1);
      const scale = conjugate && part === 1 ? -factor : factor;
      let write = (i - part) * to.stride + column * parts + part;
      for (let read = i + column * readStep, left = width; left > 0; left--, read += readStep, write += parts) {
        target[write] = source[read] * scale;
      }
    }
  }
}

/** Copies the upper triangle, and clears the rest of `to`, which may have more rows. */
export function copyUpper(from: Matrix, to: Matrix): void {
  const { parts } = to;
  // One copy of the whole is quicker than a view of each column.
  const isAlike = [from.rows, from.stride, to.stride].every((length) => length === to.rows);
  if (isAlike) copyDoubles(from.data, 0, to.data, 0, to.rows * to.columns * parts);
  for (let j = 0; j < to.columns; j++) {
    const kept = Math.min(j + 1, from.rows, to.rows) * parts;
    const write = j * to.stride * parts;
    if (!isAlike) copyDoubles(from.data, j * from.stride * parts, to.data, write, kept);
    clearDoubles(to.data, write + kept, write + to.rows * parts);
  }
}

/** `value` on the diagonal and 0 elsewhere. */
export function setDiagonal(a: Matrix, value: number): void {
  for (let j = 0; j < a.columns; j++) {
    const start = j * a.stride * a.parts;
    clearDoubles(a.data, start, start + a.rows * a.parts);
    if (j < a.rows) a.data[start + j * a.parts] = value;
  }
}

/** Of `data[start..end)`, with no care for overflow. */
export function sumOfSquares(data: Float64Array, start = 0, end = data.length): number {
  let sum = 0;
  if (end - start < LOOPED_COPY) {
    for (let at = start; at < end; at++) sum += data[at] * data[at];
    return sum;
  }
  const { kernel, results, spare } = blocks();
  for (let at = start; at < end; at += spare.length) {
    const run = data.subarray(at, Math.min(at + spare.length, end));
    spare.set(run);
    // The correction is NaN where the sum has overflowed.
    sum += kernel.sumSquares(spare.address, run.length) + (results[0] || 0);
  }
  return sum;
}
