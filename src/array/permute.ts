import type { DType } from './dtype.js';
import { type NdArray, ndArray, sizeOf } from './nd-array.js';
import { type Cells, copyTarget } from './take.js';

/** A tile's lines stay in the first-level cache while it is read across and written along. */
const TILE = 32;

/** One dimension of a copy: how long it is, and how far a step along it moves in the source and in the target. */
interface Step {
  extent: number;
  from: number;
  to: number;
}

function copyPlane(source: Cells, from: number, target: Cells, to: number, across: Step, along: Step): void {
  const { extent: rows, from: rowFrom, to: rowTo } = across;
  const { extent: columns, from: columnFrom, to: columnTo } = along;
  for (let row = 0; row < rows; row += TILE) {
    const rowEnd = Math.min(row + TILE, rows);
    for (let column = 0; column < columns; column += TILE) {
      const columnEnd = Math.min(column + TILE, columns);
      for (let i = row; i < rowEnd; i++) {
        const read = from + i * rowFrom;
        const write = to + i * rowTo;
        for (let j = column; j < columnEnd; j++) target[write + j * columnTo] = source[read + j * columnFrom];
      }
    }
  }
}

function copySteps(source: Cells, from: number, target: Cells, to: number, steps: Step[], depth: number): void {
  if (depth === steps.length - 2) {
    copyPlane(source, from, target, to, steps[depth], steps[depth + 1]);
    return;
  }
  const step = steps[depth];
  for (let i = 0; i < step.extent; i++) {
    copySteps(source, from + i * step.from, target, to + i * step.to, steps, depth + 1);
  }
}

/** The target's dimensions, without those of length 1, and with neighbours that stay neighbours joined. */
function stepsOf(shape: readonly number[], order: readonly number[]): Step[] {
  const steps: Step[] = [];
  let to = sizeOf(shape);
  for (const axis of order) {
    const extent = shape[axis];
    if (extent === 1) continue;
    to /= extent;
    const from = sizeOf(shape.slice(axis + 1));
    const last = steps.at(-1);
    if (last?.from === from * extent) Object.assign(last, { extent: last.extent * extent, from, to });
    else steps.push({ extent, from, to });
  }
  return steps;
}

/** Dimension `i` of the result is dimension `order[i]` of `array`. The data is shared where no element moves. */
export function permute<D extends DType>(array: NdArray<D>, order: readonly number[]): NdArray<D>;
export function permute(array: NdArray, order: readonly number[]): NdArray {
  const shape = order.map((axis) => array.shape[axis]);
  const steps = array.data.length === 0 ? [] : stepsOf(array.shape, order);
  if (steps.length < 2) return ndArray(array.dtype, shape, array.data);

  // The plane that is tiled spans the target's fastest dimension and the source's.
  const fastest = steps.slice(0, -1).reduce((a, b) => (b.from < a.from ? b : a));
  steps.splice(-1, 0, ...steps.splice(steps.indexOf(fastest), 1));
  const { result, from: source, to: target, width } = copyTarget(array, shape);
  const scaled = steps.map(({ extent, from, to }) => ({ extent, from: from * width, to: to * width }));
  for (let part = 0; part < width; part++) copySteps(source, part, target, part, scaled, 0);
  return result;
}

/** The array with dimension `from` moved to position `to`. */
export function moveAxis<D extends DType>(array: NdArray<D>, from: number, to: number): NdArray<D> {
  const others = array.shape.map((_, axis) => axis).filter((axis) => axis !== from);
  return from === to ? array : permute(array, others.toSpliced(to, 0, from));
}

/** Reverses the dimensions. It also turns column-major data, given with its shape reversed, into row-major. */
export function transpose<D extends DType>(array: NdArray<D>): NdArray<D> {
  const rank = array.shape.length;
  return permute(
    array,
    array.shape.map((_, axis) => rank - 1 - axis),
  );
}
