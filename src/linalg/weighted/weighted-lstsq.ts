import { toDoubles } from '../../array/doubles.js';
import { allocateDirty, withScratch } from '../../array/memory.js';
import type { NumericArray } from '../../array/nd-array.js';
import { timesPowerOfTwo } from '../../floats.js';
import { columnNorm } from '../factors/measures.js';
import { commonType, systemShape } from '../shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from '../stack.js';
import { Design } from './design.js';
import { NormalEquations } from './normal-equations.js';
import { planWeightedLstsq, type WeightedOutput, weightError } from './plan.js';
import { rankCutoff } from './scaled-triangle.js';
import { greatestExponent, normalise, Sides, shiftExponents } from './sides.js';
import { StiffSolver } from './stiff.js';

/** Up to this condition number, what refinement leaves, its square times epsilon's, is below epsilon. */
const MOST_BOUND = 1e8;
/** If the rows are as even as this, the columns are to blame for passing `MOST_BOUND`, and refining is still best. */
const MILD = 1e-8;
/** Below this share, products of weights could underflow. */
const LEAST_SHARE = 1e-100;

/** The shortest x that minimises sum(w |a x - b|^2), however widely the weights differ. */
export function weightedLstsq(
  a: NumericArray,
  b: NumericArray,
  w: NumericArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): StackResult<WeightedOutput> {
  const plan = planWeightedLstsq(a, b, w);
  const { m, n, sides: count, sideShape } = systemShape(a, b);
  const all = toDoubles(w);
  for (let at = 0; at < all.length; at++) if (all[at] <= 0) throw weightError(w, at, `${all[at]}`);
  const ownType = commonType(a, a);
  const cutoff = rankCutoff(m, n, ownType);

  const prepare = ({ operands: [left, right, given], outputs, backend, parts }: Bench<WeightedOutput>): Step => {
    const design = new Design(m * parts, n * parts);
    const equations = new NormalEquations(design, backend, true);
    const { weights, triangle } = equations;
    const sides = new Sides(count, parts);
    const side = allocateDirty(Float64Array, design.m);
    const load = (): void => {
      design.load(left.item, parts);
      for (let i = 0; i < design.m; i++) weights[i] = given.item[i & -parts];
    };
    const refine = (): boolean => {
      const half = greatestExponent(weights) >> 1;
      shiftExponents(weights, -2 * half);
      let least = 1;
      for (let i = 0; i < design.m; i++) if (weights[i] < least) least = weights[i];
      if (m < n || least < LEAST_SHARE) return false;
      design.moderate();
      equations.factor();
      if ((triangle.bound > MOST_BOUND && !(equations.evenness() > MILD)) || !triangle.hasFullRank(cutoff))
        return false;
      for (let j = 0; j < count; j++) {
        sides.read(right.item, j, side);
        const size = normalise(side);
        equations.solve(side);
        sides.write(equations.x, design.exponents, size, j, outputs.result);
        outputs.residual[j] = timesPowerOfTwo(columnNorm(equations.residuals, 0), size + half);
      }
      outputs.rank[0] = n;
      return true;
    };
    const solveStiff = (): string | undefined => {
      load();
      const vectors = Array.from({ length: count }, () => new Float64Array(design.m));
      for (const [j, vector] of vectors.entries()) sides.read(right.item, j, vector);
      const solver = new StiffSolver(design, weights, vectors, ownType, backend);
      for (const [j, { x, residual }] of solver.solve().entries()) {
        sides.write(x, design.exponents.fill(0), 0, j, outputs.result);
        outputs.residual[j] = residual;
      }
      outputs.rank[0] = Math.ceil(solver.rank / parts);
      return outputs.result.includes(NaN)
        ? 'the weighted rows differ in size by more than a double can hold'
        : undefined;
    };
    return () => {
      load();
      return refine() ? undefined : withScratch(solveStiff);
    };
  };
  const operands = [
    { name: 'a', array: a },
    { name: 'b', array: b, rank: 1 + sideShape.length },
    { name: 'w', array: w, rank: 1 },
  ];
  return runStack({ plan, operands, prepare }, options, context);
}
