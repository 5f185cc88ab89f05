import type { Routine } from '../routine.js';
import { ioRoutines } from './io/index.js';
import { linalgRoutines } from './linalg/index.js';
import { sortingRoutines } from './sorting/index.js';
import { statsRoutines } from './stats/index.js';

/** Every routine, by its id. */
export const ROUTINES: ReadonlyMap<string, Routine> = new Map(
  [...statsRoutines, ...sortingRoutines, ...linalgRoutines, ...ioRoutines].map((routine) => [routine.id, routine]),
);
