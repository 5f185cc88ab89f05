import type { Routine } from '../../routine.js';
import { constrainedLstsqRoutine, solveCholRoutine, weightedLstsqRoutine } from './constrained.js';
import { eigRoutine, schurRoutine } from './eigenvalues.js';
import { choleskyRoutine, eighRoutine, qrRoutine, svdRoutine, svdvalsRoutine } from './factorisations.js';
import { expmRoutine } from './functions.js';
import { mnormRoutine, normRoutine } from './norms.js';
import { matmulRoutine, outerProductRoutine } from './products.js';
import { detRoutine, invRoutine, lstsqRoutine, pinvRoutine, solveRoutine } from './solvers.js';

export const linalgRoutines: Routine[] = [
  pinvRoutine,
  invRoutine,
  solveRoutine,
  solveCholRoutine,
  lstsqRoutine,
  weightedLstsqRoutine,
  constrainedLstsqRoutine,
  detRoutine,
  svdRoutine,
  svdvalsRoutine,
  qrRoutine,
  choleskyRoutine,
  eighRoutine,
  eigRoutine,
  schurRoutine,
  expmRoutine,
  normRoutine,
  mnormRoutine,
  matmulRoutine,
  outerProductRoutine,
];
