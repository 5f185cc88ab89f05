import { allocateDirty } from '../../array/memory.js';
import type { NumericArray } from '../../array/nd-array.js';
import { exponentOf, timesPowerOfTwo } from '../../floats.js';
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

/** Constraints that were scaled to be smaller would lose digits to underflow. */
const LEAST_UNIT = -950;
/** Below this condition number refinement gives every digit, so no better scaling is looked for. */
const SOUND_BOUND = 1e8;

/**
 * Scales each row of `c` by a power of two, which goes to `exponents`, to be as large as the rows of a matrix whose
 * columns have these `maxima`: column by column, or else against the largest of them.
 */
function matchRows(c: Float64Array, maxima: Float64Array, byColumn: boolean, exponents: Int32Array): void {
  const n = maxima.length;
  const largest = greatestExponent(maxima);
  for (let i = 0; i < exponents.length; i++) {
    const row = c.subarray(i * n, (i + 1) * n);
    let excess = -Infinity;
    for (let j = 0; j < n; j++) {
      const unit = Math.max(byColumn && maxima[j] > 0 ? exponentOf(maxima[j]) : largest, LEAST_UNIT);
      if (row[j] !== 0) excess = Math.max(excess, exponentOf(row[j]) - unit);
    }
    exponents[i] = excess === -Infinity ? 0 : -excess;
    shiftExponents(row, exponents[i]);
  }
}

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
    const [scaled, exponents] = [allocateDirty(Float64Array, rows.item.length), new Int32Array(p)];
    const sides = new Sides(count, parts);

    const factor = (byColumn: boolean): string | undefined => {
      const { triangle } = equations;
      design.load(left.item, parts);
      scaled.set(rows.item);
      matchRows(scaled, design.maxima, byColumn, exponents);
      design.load(scaled, parts, top.length);
      design.moderate();
      equations.factor();
      if (!constraints.load(triangle.lengths, rankCutoff(p, n, commonType(c, c)))) return DEPENDENT_CONSTRAINTS;
      if (!triangle.hasFullRank(rankCutoff(m + p, n, commonType(a, c)))) return UNDETERMINED;
      return constraints.factor(triangle.r) ? undefined : DEPENDENT_CONSTRAINTS;
    };
    // Where a's columns differ in size and c's do not, a's units make sound constraints look dependent.
    const factorBest = (): string | undefined => {
      const boundAfter = (failure?: string): number =>
        failure ? Infinity : constraints.bound * equations.triangle.bound;
      const first = boundAfter(factor(true));
      if (first < SOUND_BOUND) return undefined;
      const failure = factor(false);
      return first < boundAfter(failure) ? factor(true) : failure;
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
