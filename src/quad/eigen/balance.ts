import type { Matrix } from '../arithmetic/matrix.js';

const SWEEPS_FOR_EACH_ROW = 20;

/** Row and column i of the balanced matrix were number `order[i]`, and its column i was multiplied by 2^powers[i]. */
export interface Balance {
  readonly order: number[];
  readonly powers: Int32Array;
}

/** Moves each row or column with no other entry to the edge, where its eigenvalue is exact. Returns what is between. */
function isolate(a: Matrix, order: number[]): [first: number, end: number] {
  let [first, end] = [0, a.rows];
  const isAlone = (lines: Matrix, i: number): boolean =>
    lines.row(i, first, i).largest().isZero && lines.row(i, i + 1, end).largest().isZero;
  for (let i = first; i < end; i++) {
    const place = isAlone(a, i) ? --end : isAlone(a.transposed(), i) ? first++ : undefined;
    if (place === undefined) continue;
    a.row(i).swap(a.row(place));
    a.column(i).swap(a.column(place));
    [order[i], order[place]] = [order[place], order[i]];
    i = first - 1;
  }
  return [first, end];
}

/** An exact similarity that makes each row about as long as its column, so that units cost the eigenvalues nothing. */
export function balance(a: Matrix): Balance {
  const order = Array.from({ length: a.rows }, (_, i) => i);
  const powers = new Int32Array(a.rows);
  const [first, end] = isolate(a, order);
  for (let sweeps = SWEEPS_FOR_EACH_ROW * a.rows, isSettled = false; sweeps > 0 && !isSettled; sweeps--) {
    isSettled = true;
    for (let i = first; i < end; i++) {
      const excess = (a.row(i, first, end).sumOfSquares().log2() - a.column(i, first, end).sumOfSquares().log2()) / 2;
      if (Math.abs(excess) < 1.5) continue;
      const power = Math.round(excess / 2);
      a.row(i).copy(a.row(i), -power);
      a.column(i).copy(a.column(i), power);
      powers[i] += power;
      isSettled = false;
    }
  }
  return { order, powers };
}
