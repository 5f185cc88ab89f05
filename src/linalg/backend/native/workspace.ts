import { allocateDirty, withScratch } from '../../../array/memory.js';
import { type Matrix, matrixOver } from '../matrix.js';
import type { Argument, Library } from './library.js';

/** Stands for an array that is not referenced; its leading dimension must still be 1 or more. */
export const UNUSED: Matrix = matrixOver(new Float64Array(2), 1, 1, 1);

export function doubles(count: number): Float64Array {
  return allocateDirty(Float64Array, Math.max(count, 1));
}

/** Asks with `lwork` = -1 how much `work` is best, then calls with that much, or with `most`. */
export function callWithWork(
  library: Library,
  name: string,
  parts: number,
  before: Argument[],
  after: Argument[],
  most = Infinity,
): number {
  const query = new Float64Array(2);
  library.call(name, ...before, query, -1, ...after);
  const size = Math.min(Math.ceil(query[0]), most);
  return withScratch(() => library.call(name, ...before, doubles(size * parts), size, ...after));
}
