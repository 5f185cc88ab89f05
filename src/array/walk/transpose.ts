import { blocks, TILE_VALUES } from '../blocks.js';

/** A matrix to transpose. Steps are from one row to the next, in elements, in the source and in the target. */
export interface Plane {
  readonly rows: number;
  readonly columns: number;
  readonly fromStep: number;
  readonly toStep: number;
  /** Of an element. */
  readonly bytes: number;
}

const TILE_BYTES = 8 * TILE_VALUES;

/** Copies `lines` runs of `length` bytes, at once if they touch. */
export function copyLines(
  source: Uint8Array,
  from: number,
  fromStep: number,
  target: Uint8Array,
  to: number,
  toStep: number,
  lines: number,
  length: number,
): void {
  const touch = fromStep === length && toStep === length;
  const run = touch ? lines * length : length;
  const { buffer, byteOffset } = source;
  for (let line = 0; line < (touch ? 1 : lines); line++)
    target.set(new Uint8Array(buffer, byteOffset + from + line * fromStep, run), to + line * toStep);
}

/** Writes the transpose of the plane at element `from` of `source` to element `to` of `target`, a tile at a time. */
export function transposeBytes(source: Uint8Array, from: number, target: Uint8Array, to: number, plane: Plane): void {
  const { kernel, tile } = blocks();
  const { bytes } = plane;
  const [fromStep, toStep] = [plane.fromStep * bytes, plane.toStep * bytes];
  const room = new Uint8Array(tile.buffer, tile.address, 2 * TILE_BYTES);
  const elements = Math.floor(TILE_BYTES / bytes);
  // Square, unless one side of the plane is too short for that.
  const side = Math.floor(Math.sqrt(elements));
  const tileColumns = Math.min(plane.columns, Math.floor(elements / Math.min(plane.rows, side)));
  const tileRows = Math.floor(elements / tileColumns);
  for (let row = 0; row < plane.rows; row += tileRows) {
    const rows = Math.min(tileRows, plane.rows - row);
    for (let column = 0; column < plane.columns; column += tileColumns) {
      const columns = Math.min(tileColumns, plane.columns - column);
      const [read, write] = [(from + column) * bytes + row * fromStep, (to + row) * bytes + column * toStep];
      copyLines(source, read, fromStep, room, 0, columns * bytes, rows, columns * bytes);
      kernel.transpose(tile.address, rows, columns, bytes, tile.address + TILE_BYTES);
      copyLines(room, TILE_BYTES, rows * bytes, target, write, toStep, columns, rows * bytes);
    }
  }
}
