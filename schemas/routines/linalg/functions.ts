import { linalg } from '../../../src/index.js';
import { planExpm } from '../../../src/linalg/expm/expm.js';
import { declareRoutine } from '../../routine.js';
import { on_error, planStack, square, state } from './shared.js';

export const expmRoutine = declareRoutine({
  family: 'linalg',
  name: 'expm',
  summary: 'Matrix exponential',
  description:
    "`I + a + a^2/2 + ...`, by scaling and squaring. The scaling follows the norms of `a`'s powers, and slow modes keep their digits beside fast ones, so stiff matrices are right. It fails if the result overflows, or if `a` is so large (a rotation by 1e13, say) that rounding would leave fewer than about three digits.",
  arguments: { a: square, on_error },
  outputs: { result: 'The exponential.', state },
  example: {
    a: [
      [0, 1],
      [-1, 0],
    ],
  },
  plan: (args) => planStack(planExpm(args.a), args),
  run: (args, context) => linalg.expm(args.a, args, context),
});
