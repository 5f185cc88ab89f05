import type { Routine } from '../../routine.js';

export const ioRoutines: Routine[] = [];
