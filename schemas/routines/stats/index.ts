import type { Routine } from '../../routine.js';

export const statsRoutines: Routine[] = [];
