import type { Routine } from '../../routine.js';

export const sortingRoutines: Routine[] = [];
