import type { Routine } from '../../routine.js';
import { corrRoutine, covRoutine } from './covariance.js';
import { pcaRoutine, regressRoutine } from './models.js';
import {
  cumsumRoutine,
  geometricMeanRoutine,
  meanRoutine,
  momentRoutine,
  stdRoutine,
  sumRoutine,
  varRoutine,
} from './moments.js';
import { describeRoutine, medianRoutine, modeRoutine, quantileRoutine } from './order.js';

export const statsRoutines: Routine[] = [
  meanRoutine,
  sumRoutine,
  varRoutine,
  stdRoutine,
  momentRoutine,
  geometricMeanRoutine,
  medianRoutine,
  quantileRoutine,
  modeRoutine,
  cumsumRoutine,
  describeRoutine,
  covRoutine,
  corrRoutine,
  pcaRoutine,
  regressRoutine,
];
