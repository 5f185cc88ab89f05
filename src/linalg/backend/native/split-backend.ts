import { type Op, QR_BLOCK, type Side, type Triangle } from '../backend.js';
import { foreignCall } from '../foreign-call.js';
import { block, type Matrix } from '../matrix.js';
import type { Call, Library } from './library.js';
import { half, NativeBackend } from './native-backend.js';

/** Somewhere to make native calls while this thread makes others. */
export interface SecondCore {
  /** Whether an offer is worth making now. */
  isFree(): boolean;
  /** Offers `calls`, and runs `own`. Returns true once they are done too, or false if they have not been begun. */
  share(calls: readonly Call[], own: () => void): boolean;
}

/** Multiply-adds, some milliseconds' worth. The system can take about as long to move a woken thread to an idle core. */
const LEAST_SPLIT_WORK = 1e8;
/** A narrower half would run well below the library's speed. */
const LEAST_SPLIT_LENGTH = 64;
/** The columns that LU factors at a time. */
const PANEL = 128;
/** Factoring a panel takes about as long as updating this many columns. */
const PANEL_COST = 192;

function rowsOf(a: Matrix, first: number, count: number): Matrix {
  return block(a, first, 0, count, a.columns);
}

function columnsOf(a: Matrix, first: number, count: number): Matrix {
  return block(a, 0, first, a.rows, count);
}

/**
 * The native backend, with its large operations cut into two parts that write to different memory, so that a second
 * core can take one. The cuts depend on shapes alone, so the result is the same to the bit with that core or without.
 */
export class SplitBackend extends NativeBackend {
  private isInPart = false;

  constructor(
    lapack: Library,
    private readonly secondCore?: SecondCore,
    private readonly leastWork = LEAST_SPLIT_WORK,
  ) {
    super(lapack);
  }

  override multiply(alpha: number, a: Matrix, opA: Op, b: Matrix, opB: Op, add: boolean, c: Matrix): void {
    const work = c.rows * c.columns * (opA === 'none' ? a.columns : a.rows);
    if (c.rows > c.columns) {
      const cut = opA === 'none' ? rowsOf : columnsOf;
      this.inHalves(c.rows, work, (...part) =>
        super.multiply(alpha, cut(a, ...part), opA, b, opB, add, rowsOf(c, ...part)),
      );
    } else {
      const cut = opB === 'none' ? columnsOf : rowsOf;
      this.inHalves(c.columns, work, (...part) =>
        super.multiply(alpha, a, opA, cut(b, ...part), opB, add, columnsOf(c, ...part)),
      );
    }
  }

  /** The two triangles on the diagonal are as much work as the corner between them. */
  override addGram(a: Matrix, op: Op, c: Matrix): void {
    const n = c.rows;
    if (!this.splits(n, (n * a.rows * a.columns) / 2)) {
      super.addGram(a, op, c);
      return;
    }
    const [first, cut] = [half(n), op === 'none' ? rowsOf : columnsOf];
    const [early, late] = [cut(a, 0, first), cut(a, first, n - first)];
    this.both(
      () => {
        super.addGram(early, op, block(c, 0, 0, first, first));
        super.addGram(late, op, block(c, first, first, n - first, n - first));
      },
      () =>
        super.multiply(
          1,
          early,
          op,
          late,
          op === 'none' ? 'adjoint' : 'none',
          true,
          block(c, 0, first, first, n - first),
        ),
    );
  }

  override solveTriangular(side: Side, t: Matrix, triangle: Triangle, op: Op, b: Matrix): void {
    const [length, cut] = side === 'left' ? [b.columns, columnsOf] : [b.rows, rowsOf];
    this.inHalves(length, (length * t.rows ** 2) / 2, (...part) =>
      super.solveTriangular(side, t, triangle, op, cut(b, ...part)),
    );
  }

  /** By panels. While the far columns are updated for one, the next is updated and factored. */
  override lu(a: Matrix, pivots: Int32Array): boolean {
    const n = a.rows;
    if (!this.splits(n, PANEL * n * n)) return super.lu(a, pivots);
    const panelAt = (j: number): Matrix => block(a, j, j, n - j, Math.min(PANEL, n - j));
    const factor = (j: number): number =>
      this.call(a, 'getrf', n - j, panelAt(j).columns, panelAt(j).data, a.stride, pivots.subarray(j));
    const swap = (j: number, from: number, to: number): void =>
      void this.call(
        a,
        'laswp',
        to - from,
        block(a, j, from, 0, 0).data,
        a.stride,
        1,
        panelAt(j).columns,
        pivots.subarray(j),
        1,
      );
    const update = (j: number, from: number, to: number): void => {
      if (from === to) return;
      const [top, below] = [block(a, j, from, PANEL, to - from), n - j - PANEL];
      swap(j, from, to);
      this.solveTriangular('left', block(a, j, j, PANEL, PANEL), 'unit-lower', 'none', top);
      this.multiply(
        -1,
        block(a, j + PANEL, j, below, PANEL),
        'none',
        top,
        'none',
        true,
        block(a, j + PANEL, from, below, to - from),
      );
    };
    let regular = factor(0) === 0;
    for (let j = 0, next = PANEL; next < n; j = next, next += PANEL) {
      const cut = Math.min(next + Math.max(PANEL, half(Math.max(n - next - PANEL_COST, 0))), n);
      this.both(
        () => {
          update(j, next, cut);
          if (factor(next) !== 0) regular = false;
        },
        () => {
          update(j, cut, n);
          if (j > 0) swap(j, 0, j);
        },
      );
    }
    const last = n - 1 - ((n - 1) % PANEL);
    swap(last, 0, last);
    for (let at = 0; at < n; at++) pivots[at] += at - (at % PANEL) - 1;
    return regular;
  }

  protected override reflect(a: Matrix, weights: Matrix, op: Op, c: Matrix, work: Float64Array): void {
    this.inHalves(c.columns, 2 * c.columns * a.rows * Math.min(a.rows, a.columns), (first, count) =>
      super.reflect(a, weights, op, columnsOf(c, first, count), work.subarray(QR_BLOCK * first * c.parts)),
    );
  }

  protected override negateProduct(t: Matrix, b: Matrix): void {
    this.inHalves(b.columns, (b.columns * b.rows ** 2) / 2, (...part) => super.negateProduct(t, columnsOf(b, ...part)));
  }

  private splits(length: number, work: number): boolean {
    return !this.isInPart && length >= 2 * LEAST_SPLIT_LENGTH && work >= this.leastWork;
  }

  /** Runs `part` over `length` independent lines, whole or in two halves. */
  private inHalves(length: number, work: number, part: (first: number, count: number) => void): void {
    const cut = half(length);
    if (this.splits(length, work))
      this.both(
        () => part(0, cut),
        () => part(cut, length - cut),
      );
    else part(0, length);
  }

  /** `other` must only make calls, as `Library.record` asks. */
  private both(own: () => void, other: () => void): void {
    const { lapack, secondCore } = this;
    this.isInPart = true;
    try {
      const calls = lapack.record(other);
      let isDone = false;
      // One foreign call, because this thread must not be stopped while the other writes to its memory.
      if (calls.length > 0 && secondCore?.isFree())
        isDone = foreignCall(() =>
          secondCore.share(
            calls.map((call) => lapack.byAddress(call)),
            own,
          ),
        );
      else own();
      if (!isDone) for (const call of calls) lapack.call(...call);
    } finally {
      this.isInPart = false;
    }
  }
}
