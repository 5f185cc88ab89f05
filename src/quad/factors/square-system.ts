import { algebraError } from '../../errors.js';
import type { Backend } from '../../linalg/backend/backend.js';
import { singularity } from '../../linalg/factors/square-system.js';
import { matchingExponents } from '../../linalg/factors/unit-free-scaling.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Mode, multiplyExactly } from '../arithmetic/product.js';
import { Real } from '../arithmetic/real.js';
import { scoped } from '../arithmetic/room.js';
import { Lu } from './lu.js';
import { EPSILON, moduliOf, reciprocalCondition, rowUnits } from './measures.js';

/** Below this, a poor condition number may be the fault of the units. */
const DOUBTFUL_RCOND = 2 ** -24;
const MOST_RESCALINGS = 8;
const POWER_STEPS = 6;
/** A step of fewer powers of two than this came from an inverse that was good enough to take it right. */
const SETTLED_SHIFT = 60;
/** Another scaling also rounds differently, which must not pass a singular matrix off as regular. */
const CLEAR_GAIN = 16;

/** Powers of two for the rows and the columns. */
type Units = readonly [rows: Int32Array, columns: Int32Array];

/** A square A, scaled by powers of two to S = diag(rows) A diag(columns), factored and inverted. */
export class SquareSystem {
  readonly scaled: Matrix;
  readonly lu: Lu;
  /** S's. There is none if a pivot is 0. */
  readonly inverse?: Matrix;
  /** S's reciprocal condition number in the 1-norm. */
  readonly rcond = Real.ZERO;

  constructor(
    a: Matrix,
    readonly units: Units,
    backend: Backend,
  ) {
    this.scaled = a.clone().scaleRows(units[0]).scaleColumns(units[1]);
    this.lu = new Lu(this.scaled, backend);
    if (!this.lu.isRegular) return;
    this.inverse = this.lu.inverse();
    this.rcond = reciprocalCondition(this.scaled, this.inverse);
  }

  /** S's inverse. Fails if A is singular to working precision. */
  regularInverse(): Matrix {
    const failure = singularity(this.rcond.toNumber(), EPSILON);
    if (failure) throw algebraError(failure);
    return this.inverse as Matrix;
  }
}

function byLargestEntries(a: Matrix): Units {
  const rows = rowUnits(a);
  return [rows, scoped(() => rowUnits(a.clone().scaleRows(rows).transposed()))];
}

function byMatching(a: Matrix, guess: Int32Array): Units | undefined {
  const n = a.rows;
  const costs = Float32Array.from({ length: n * n }, (_, at) => -a.get(at % n, Math.floor(at / n)).log2());
  return matchingExponents(costs, guess);
}

/** Bauer's: the columns' factors are the leading eigenvector of |S^-1| |S|, and each row then sums to about 1. */
function byInverse({ scaled, units }: SquareSystem, inverse: Matrix): { units: Units; shift: number } {
  const [sizes, inverseSizes] = [moduliOf(scaled), moduliOf(inverse)];
  const [weights, sums] = [0, 1].map(() => Matrix.reserve(scaled.rows, 1, 1).fill(Real.ONE));
  for (let step = 0; step <= POWER_STEPS; step++) {
    if (step > 0) multiplyExactly(inverseSizes, sums, weights, Mode.set);
    weights.column(0).divide(weights.column(0).largest());
    multiplyExactly(sizes, weights, sums, Mode.set);
  }
  const [down, up] = [rowUnits(sums), rowUnits(weights)];
  return {
    units: [units[0].map((power, i) => power + down[i]), units[1].map((power, j) => power - up[j])],
    shift: Math.max(...down, ...up),
  };
}

/** The scaling with about the least condition number, which is the same whatever units `a` came in. */
function unitFree(a: Matrix, guess: Int32Array, backend: Backend): Units | undefined {
  let units = byMatching(a, guess);
  for (let round = 0; units && round < MOST_RESCALINGS; round++) {
    const tried: Units = units;
    const next = scoped(() => {
      const system = new SquareSystem(a, tried, backend);
      return system.inverse && byInverse(system, system.inverse);
    });
    units = next?.units ?? units;
    if (!next || next.shift < SETTLED_SHIFT) break;
  }
  return units;
}

/** Scales by the largest entries, as the double routines do, and looks further only where that gives a poor result. */
export function squareSystem(a: Matrix, backend: Backend): SquareSystem {
  const plain = new SquareSystem(a, byLargestEntries(a), backend);
  const rcond = plain.rcond.toNumber();
  const units = rcond < DOUBTFUL_RCOND ? unitFree(a, plain.units[0], backend) : undefined;
  const other = units && new SquareSystem(a, units, backend);
  return other && other.rcond.toNumber() >= CLEAR_GAIN * Math.max(rcond, EPSILON) ? other : plain;
}
