import { Kernel } from '../../kernels/kernel.js';
import { copyDoubles, type Matrix } from '../backend/matrix.js';

type Pass = 'scale' | 'raiseColumnMaxima' | 'raiseRowMaxima' | 'addMagnitudes' | 'addModuli';
type TileExports = Record<Pass, (tile: number, bytes: number, width: number, down: number, across: number) => void>;

/** A tile and its two vectors stay in the first-level cache. */
const TILE_DOUBLES = 3072;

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
  const run = exports[pass];
  for (let top = 0; top < from.rows * parts; top += TILE_DOUBLES) {
    const height = Math.min(TILE_DOUBLES, from.rows * parts - top);
    const most = Math.floor(TILE_DOUBLES / height);
    if (parts === 1) copyDoubles(down, top, memory, downAt, height);
    else for (let i = 0; i < height; i++) memory[downAt + i] = down[(top + i) >> 1];
    for (let first = 0; first < columns; first += most) {
      const width = Math.min(most, columns - first);
      copyRuns(from.data, first * from.stride * parts + top, from.stride * parts, memory, 0, height, width, height);
      copyDoubles(across, first, memory, acrossAt, width);
      run(base, 8 * height, width, base + 8 * downAt, base + 8 * acrossAt);
      if (to) copyRuns(memory, 0, height, to.data, first * to.stride * parts + top, to.stride * parts, width, height);
      else copyDoubles(memory, acrossAt, across, first, width);
    }
    if (to) continue;
    if (parts === 1) copyDoubles(memory, downAt, down, top, height);
    // A complex row's two parts have had a place each.
    else
      for (let i = 0; i < height; i += 2) down[(top + i) >> 1] = Math.max(memory[downAt + i], memory[downAt + i + 1]);
  }
}

/** Copies `count` runs of `length` doubles, at once if they touch. Each step is from one run to the next. */
function copyRuns(
  from: Float64Array,
  start: number,
  fromStep: number,
  to: Float64Array,
  place: number,
  toStep: number,
  count: number,
  length: number,
): void {
  if (fromStep === length && toStep === length) copyDoubles(from, start, to, place, count * length);
  else for (let at = 0; at < count; at++) copyDoubles(from, start + at * fromStep, to, place + at * toStep, length);
}
