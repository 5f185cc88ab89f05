import type { HeapBudget } from './heap.js';

/** Names for the positions along one dimension. They are made only when a reply shows them. */
export interface Axis {
  /** What a position is, such as `column` or `term`. */
  readonly title: string;
  /** The names are only `1`, `2` and so on. */
  readonly numbered?: boolean;
  nameOf(position: number): string;
}

/** One entry for each dimension of an array, or none at all. */
export type Labels = readonly (Axis | undefined)[];

export const COLUMN = 'column';

/** A table's columns: by their names if it has a header, and otherwise by number from 1. */
export function columnAxis(names?: readonly string[]): Axis {
  return { title: COLUMN, numbered: !names, nameOf: (position) => names?.[position] || `${position + 1}` };
}

export function namesAlong(axis: Axis, length: number, heap: HeapBudget): string[] {
  heap.claimStrings(length, 0, true, `a name for each ${axis.title}`);
  return Array.from({ length }, (_, position) => axis.nameOf(position));
}
