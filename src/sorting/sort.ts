import type { Sortable, SortOptions } from './keys.js';
import { sortIndex } from './sort-index.js';

/**
 * Sorts along one dimension, with NaN last. It is stable and merges input that is already in a few runs, so it serves
 * as both of the Fortran library's `sort` and `ord_sort`.
 */
export function sort(x: Sortable, options: SortOptions = {}): Sortable {
  return sortIndex(x, options, (output) => output === 'result').result as Sortable;
}
