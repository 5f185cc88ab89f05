import { linalg } from '../../../src/index.js';
import { planEig } from '../../../src/linalg/eig/eig.js';
import { planSchur } from '../../../src/linalg/eig/schur.js';
import { numericArgument } from '../../arguments.js';
import { declareRoutine } from '../../routine.js';
import { on_error, planStack, square, state } from './shared.js';

const example = {
  a: [
    [0, -4],
    [1, 0],
  ],
};

export const eigRoutine = declareRoutine({
  family: 'linalg',
  name: 'eig',
  summary: 'Eigenvalues and eigenvectors of any square matrix',
  description:
    '`a vectors = vectors diag(values)`, or with `b`, `a vectors = b vectors diag(values)`, by the QZ method. ' +
    'The outputs are complex, and the eigenvalues come in no set order. A singular `b` gives infinite values. ' +
    'It fails if it finds `a - value b` to be singular for every value.',
  arguments: {
    a: square,
    b: numericArgument('For the generalised problem: a square matrix of the order of `a`, or a stack of them.', {
      minRank: 2,
    }).optional(),
    on_error,
  },
  outputs: {
    values: 'The eigenvalues.',
    vectors: 'Right eigenvectors of unit length, as columns.',
    left_vectors: 'Only on request: left eigenvectors of unit length, as columns `y` with `y^H a = value y^H b`.',
    state,
  },
  onRequest: ['left_vectors'],
  example,
  plan: (args, wanted) =>
    planStack(planEig(args.a, { ...args, left: wanted('left_vectors') }, wanted('vectors')), args),
  run: (args, context) => linalg.eig(args.a, { ...args, left: context.wanted('left_vectors') }, context),
});

export const schurRoutine = declareRoutine({
  family: 'linalg',
  name: 'schur',
  summary: 'Schur decomposition',
  description:
    '`a = z t z^H`. For a real `a` both factors are real, and `t` has a 2 x 2 block on its diagonal for each pair of ' +
    'conjugate eigenvalues. A unitary `z` rules out balancing, so for a badly scaled `a`, `eig` gives better values.',
  arguments: { a: square, on_error },
  outputs: {
    t: 'The upper triangular factor, or for a real `a`, quasi-triangular.',
    z: 'The unitary factor.',
    values: 'The eigenvalues, complex, in the order of the diagonal of `t`.',
    state,
  },
  example,
  plan: (args) => planStack(planSchur(args.a), args),
  run: (args, context) => linalg.schur(args.a, args, context),
});
