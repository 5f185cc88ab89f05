import { allocateDirty } from '../../array/memory.js';
import type { NumericArray } from '../../array/nd-array.js';
import { exponentOf, timesPowerOfTwo } from '../../floats.js';
import { matrixOver } from '../backend/matrix.js';
import { columnNorm } from '../factors/measures.js';
import { commonType } from '../shapes.js';
import { type Bench, type LinalgContext, runStack, type StackOptions, type StackResult, type Step } from '../stack.js';
import { Design } from '../weighted/design.js';
import { NormalEquations } from '../weighted/normal-equations.js';
import { rankCutoff } from '../weighted/scaled-triangle.js';
import { greatestExponent, Sides, shiftExponents } from '../weighted/sides.js';
import { Constraints } from './constraints.js';
import {
  type ConstrainedOutput,
  constrainedShape,
  DEPENDENT_CONSTRAINTS,
  planConstrainedLstsq,
  UNDETERMINED,
} from './plan.js';
import { ConstraintUnits } from './units.js';

/** Below this condition number refinement gives every digit, so no better scaling is looked for. */
const SOUND_BOUND = 1e8;

/** The x that minimises |a x - b| subject to c x = d. Fails unless there is exactly one. */
export function constrainedLstsq(
  a: NumericArray,
  b: NumericArray,
  c: NumericArray,
  d: NumericArray,
  options: StackOptions = {},
  context: LinalgContext = {},
): StackResult<ConstrainedOutput> {
  const plan = planConstrainedLstsq(a, b, c, d);
  const { m, n, p, sides: count, sideShape } = constrainedShape(a, b, c, d);

  const prepare = ({
    operands: [left, right, rows, given],
    outputs,
    backend,
    parts,
  }: Bench<ConstrainedOutput>): Step => {
    if (p > n || m + p < n) return () => (p > n ? DEPENDENT_CONSTRAINTS : UNDETERMINED);
    const design = new Design((m + p) * parts, n * parts);
    const equations = new NormalEquations(design, backend);
    const side = allocateDirty(Float64Array, design.m);
    const [top, targets] = [side.subarray(0, m * parts), side.subarray(m * parts)];
    const constraints = new Constraints(design, targets, backend);
    const units = new ConstraintUnits(matrixOver(rows.item, n, p, parts));
    const { exponents } = units.rows;
    const sides = new Sides(count, parts);

    const factor = (): string | undefined => {
      const { triangle } = equations;
      design.moderate((j) => units.columns.exponents[j >> (parts - 1)]);
      design.load(units.scaled(design.exponents), parts, top.length);
      equations.factor();
      if (!constraints.areIndependent(triangle.lengths, rankCutoff(p, n, commonType(c, c))))
        return DEPENDENT_CONSTRAINTS;
      if (!triangle.hasFullRank(rankCutoff(m + p, n, commonType(a, c)))) return UNDETERMINED;
      return constraints.factor(triangle.r) ? undefined : DEPENDENT_CONSTRAINTS;
    };
    const factorBest = (): string | undefined => {
      design.load(left.item, parts);
      units.followColumns(design);
      const failure = factor();
      if (!failure && constraints.bound * equations.triangle.bound < SOUND_BOUND) return undefined;
      const isMatched = units.match();
      if (isMatched) design.load(left.item, parts);
      return isMatched ? factor() : failure;
    };
    /** Returns the power of two by which both b and d were divided. */
    const loadSide = (j: number): number => {
      sides.read(right.item, j, top);
      sides.read(given.item, j, targets);
      let size = greatestExponent(top);
      for (let i = 0; i < targets.length; i++)
        if (targets[i] !== 0) size = Math.max(size, exponentOf(targets[i]) + exponents[i >> (parts - 1)]);
      if (size === -Infinity) size = 0;
      shiftExponents(top, -size);
      for (let i = 0; i < targets.length; i++)
        targets[i] = timesPowerOfTwo(targets[i], exponents[i >> (parts - 1)] - size);
      constraints.d.set(targets);
      return size;
    };
    return () => {
      const failure = factorBest();
      for (let j = 0; !failure && j < count; j++) {
        const size = loadSide(j);
        equations.solve(side, constraints);
        sides.write(equations.x, design.exponents, size, j, outputs.result);
        outputs.residual[j] = timesPowerOfTwo(columnNorm(equations.residuals, 0, 0, top.length), size);
      }
      return failure;
    };
  };
  const rank = 1 + sideShape.length;
  const operands = [
    { name: 'a', array: a },
    { name: 'b', array: b, rank },
    { name: 'c', array: c },
    { name: 'd', array: d, rank },
  ];
  return runStack({ plan, operands, prepare }, options, context);
}
