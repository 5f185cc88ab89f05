/** The singular values of an upper bidiagonal matrix, by Demmel and Kahan's QR iteration. */
import type { Matrix } from '../arithmetic/matrix.js';
import { Real } from '../arithmetic/real.js';
import { NOISE_POWER } from '../factors/measures.js';
import { notConverged, rotated, rotateRows, rotationOf } from './rotation.js';

const SWEEPS_FOR_EACH_VALUE = 60;
/** A shift would cost the least singular value its digits where it is this many powers of two below the greatest. */
const UNSHIFTED_SPREAD = 40;

export interface Bidiagonal {
  readonly d: Real[];
  /** Above the diagonal. */
  readonly e: Real[];
  /** Rows that take the rotations from the left and from the right. */
  readonly left?: Matrix;
  readonly right?: Matrix;
}

/** Clears each e that is too small to change any singular value, and gives the spread of those values if there is none. */
function splitOrSpread({ d, e }: Bidiagonal, first: number, last: number): number | undefined {
  // All in powers of two. `least` follows an estimate of the least singular value down the matrix.
  let least = d[first].log2();
  let [lowest, highest, isSplit] = [least, least, false];
  for (let i = first; i < last; i++) {
    const [above, next] = [e[i].log2(), d[i + 1].log2()];
    const isNegligible = above <= least + NOISE_POWER;
    if (isNegligible) e[i] = Real.ZERO;
    isSplit ||= isNegligible;
    least = isNegligible ? next : next - Math.log2(1 + 2 ** (above - least));
    [lowest, highest] = [Math.min(lowest, least), Math.max(highest, above, next)];
  }
  if (e[last - 1].log2() <= d[last].log2() + NOISE_POWER) [e[last - 1], isSplit] = [Real.ZERO, true];
  return isSplit ? undefined : highest - lowest;
}

/** It subtracts nothing, so every entry keeps its relative accuracy. */
function sweepUnshifted({ d, e, left, right }: Bidiagonal, first: number, last: number): void {
  let across = rotationOf(Real.ONE, Real.ZERO);
  let down = across;
  for (let i = first; i < last; i++) {
    across = rotationOf(d[i].times(across.c), e[i]);
    if (i > first) e[i - 1] = down.s.times(across.r);
    down = rotationOf(down.c.times(across.r), d[i + 1].times(across.s));
    d[i] = down.r;
    rotateRows(right, i, across);
    rotateRows(left, i, down);
  }
  const corner = d[last].times(across.c);
  [d[last], e[last - 1]] = [corner.times(down.c), corner.times(down.s)];
}

/** The shift is the lesser singular value of the last two rows. */
function sweepShifted({ d, e, left, right }: Bidiagonal, first: number, last: number): void {
  const [p, q, between] = [d[last - 1], d[last], e[last - 1]];
  const shift = p
    .times(q)
    .scaled(1)
    .over(p.plus(q).hypot(between).plus(p.minus(q).hypot(between)));
  let [f, bulge] = [d[first].minus(shift).times(d[first].plus(shift)).over(d[first]), e[first]];
  for (let i = first; i < last; i++) {
    const across = rotationOf(f, bulge);
    if (i > first) e[i - 1] = across.r;
    const [diagonal, above] = rotated(across, d[i], e[i]);
    const down = rotationOf(diagonal, across.s.times(d[i + 1]));
    d[i] = down.r;
    [f, d[i + 1]] = rotated(down, above, across.c.times(d[i + 1]));
    if (i + 1 < last) [bulge, e[i + 1]] = [down.s.times(e[i + 1]), down.c.times(e[i + 1])];
    rotateRows(right, i, across);
    rotateRows(left, i, down);
  }
  e[last - 1] = f;
}

/** Leaves the singular values in `d`, in no order and of either sign. */
export function diagonalise(matrix: Bidiagonal): void {
  const { d, e } = matrix;
  let sweeps = SWEEPS_FOR_EACH_VALUE * d.length;
  for (let last = d.length - 1; last > 0; ) {
    let first = last;
    while (first > 0 && !e[first - 1].isZero) first--;
    if (first === last) {
      last--;
      continue;
    }
    const spread = splitOrSpread(matrix, first, last);
    if (spread === undefined) continue;
    if (sweeps-- === 0) throw notConverged('singular values');
    (spread < UNSHIFTED_SPREAD ? sweepShifted : sweepUnshifted)(matrix, first, last);
  }
}
