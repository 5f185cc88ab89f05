import { type DType, itemBytes, type TypedArray } from './dtype.js';
import { bytesOf, type NdArray, ndArray, sizeOf } from './nd-array.js';
import { type Cells, copyTarget } from './take.js';
import { copyLines, transposeBytes } from './walk/transpose.js';

/** A tile's lines stay in the first-level cache while it is read across and written along. */
const TILE = 32;
/** A smaller plane is not worth copying to the kernel and back. */
const LEAST_KERNEL_PLANE = 128;
/** A run of this many neighbours that stay neighbours is worth a copy of its own. */
const LEAST_RUN = 24;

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

/** Shows where each plane starts, in the source and in the target. */
function forEachPlane(
  outer: readonly Step[],
  visit: (from: number, to: number) => void,
  depth = 0,
  from = 0,
  to = 0,
): void {
  if (depth === outer.length) {
    visit(from, to);
    return;
  }
  const step = outer[depth];
  for (let i = 0; i < step.extent; i++) forEachPlane(outer, visit, depth + 1, from + i * step.from, to + i * step.to);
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
  const along = steps[steps.length - 1];
  const across = steps.slice(0, -1).reduce((a, b) => (b.from < a.from ? b : a));
  const outer = steps.filter((step) => step !== along && step !== across);
  const { result, from: source, to: target, width } = copyTarget(array, shape);
  if (array.dtype !== 'string' && along.from === 1 && along.extent >= LEAST_RUN) {
    const [sourceBytes, targetBytes] = [bytesOf(array.data), bytesOf(result.data as TypedArray)];
    const bytes = itemBytes(array.dtype);
    const [fromStep, toStep, run] = [across.from * bytes, across.to * bytes, along.extent * bytes];
    forEachPlane(outer, (from, to) =>
      copyLines(sourceBytes, from * bytes, fromStep, targetBytes, to * bytes, toStep, across.extent, run),
    );
    return result;
  }
  if (array.dtype !== 'string' && across.from === 1 && across.extent * along.extent >= LEAST_KERNEL_PLANE) {
    const [sourceBytes, targetBytes] = [bytesOf(array.data), bytesOf(result.data as TypedArray)];
    const plane = {
      rows: along.extent,
      columns: across.extent,
      fromStep: along.from,
      toStep: across.to,
      bytes: itemBytes(array.dtype),
    };
    forEachPlane(outer, (from, to) => transposeBytes(sourceBytes, from, targetBytes, to, plane));
    return result;
  }
  const [rows, columns] = [across, along].map(({ extent, from, to }) => ({
    extent,
    from: from * width,
    to: to * width,
  }));
  forEachPlane(outer, (from, to) => {
    for (let part = 0; part < width; part++)
      copyPlane(source, from * width + part, target, to * width + part, rows, columns);
  });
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
