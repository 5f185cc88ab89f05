import type { Routine } from '../../routine.js';

export const linalgRoutines: Routine[] = [];
