import type { Routine } from '../../routine.js';
import { choleskyRoutine, eighRoutine, eigRoutine, qrRoutine, svdRoutine, svdvalsRoutine } from './factorisations.js';
import { mnormRoutine, normRoutine } from './norms.js';
import { matmulRoutine, outerProductRoutine } from './products.js';
import { detRoutine, invRoutine, lstsqRoutine, pinvRoutine, solveRoutine } from './solvers.js';

export const linalgRoutines: Routine[] = [
  pinvRoutine,
  invRoutine,
  solveRoutine,
  lstsqRoutine,
  detRoutine,
  svdRoutine,
  svdvalsRoutine,
  qrRoutine,
  choleskyRoutine,
  eighRoutine,
  eigRoutine,
  normRoutine,
  mnormRoutine,
  matmulRoutine,
  outerProductRoutine,
];
