import { Kernel } from '../../kernels/kernel.js';
import { copyDoubles, type Matrix } from '../backend/matrix.js';

type Pass = 'scale' | 'raiseColumnMaxima' | 'raiseRowMaxima' | 'addMagnitudes';
type TileExports = Record<Pass, (tile: number, height: number, width: number, down: number, across: number) => void>;

/** A tile and its two vectors stay in the second-level cache. */
const TILE_DOUBLES = 8192;

const kernel = new Kernel<TileExports>('tile');
let memory: Float64Array = new Float64Array();

/**
 * Runs one of the passes in `src/kernels/tile` over all of `from`, which is several times as fast as a JavaScript loop
 * even with the copying. `down` has a value for each row, and `across` one for each column; a pass may change them.
 * If it changes the entries, they go to `to`.
 */
export function passOver(pass: Pass, from: Matrix, down: Float64Array, across: Float64Array, to?: Matrix): void {
  const { exports, buffer, base } = kernel.reserve(8 * 3 * TILE_DOUBLES);
  if (memory.buffer !== buffer) memory = new Float64Array(buffer, base);
  const { parts, columns } = from;
  const [downAt, acrossAt] = [TILE_DOUBLES, 2 * TILE_DOUBLES];
  for (let top = 0; top < from.rows * parts; top += TILE_DOUBLES) {
    const filled = Math.min(TILE_DOUBLES, from.rows * parts - top);
    const height = filled + (filled & 1);
    const most = Math.floor(TILE_DOUBLES / height);
    memory[downAt + height - 1] = 0;
    if (parts === 1) copyDoubles(down, top, memory, downAt, filled);
    else for (let i = 0; i < filled; i++) memory[downAt + i] = down[(top + i) >> 1];
    for (let first = 0; first < columns; first += most) {
      const width = Math.min(most, columns - first);
      for (let j = 0; j < width; j++) {
        memory[(j + 1) * height - 1] = 0;
        copyDoubles(from.data, (first + j) * from.stride * parts + top, memory, j * height, filled);
      }
      copyDoubles(across, first, memory, acrossAt, width);
      exports[pass](base, height, width, base + 8 * downAt, base + 8 * acrossAt);
      copyDoubles(memory, acrossAt, across, first, width);
      for (let j = 0; to && j < width; j++)
        copyDoubles(memory, j * height, to.data, (first + j) * to.stride * parts + top, filled);
    }
    if (parts === 1) copyDoubles(memory, downAt, down, top, filled);
    // A complex row's two parts have had a place each.
    else
      for (let i = 0; i < filled; i += 2) down[(top + i) >> 1] = Math.max(memory[downAt + i], memory[downAt + i + 1]);
  }
}
