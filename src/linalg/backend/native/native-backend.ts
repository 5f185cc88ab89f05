import { allocateDirty, withScratch } from '../../../array/memory.js';
import { type Backend, type Op, QR_BLOCK, type Side, type Triangle } from '../backend.js';
import { block, type Matrix } from '../matrix.js';
import { isTall, tallSvd } from '../tall-svd.js';
import { eigh, pivotedQr, qr } from './drivers.js';
import { eig, eigPencil, schur } from './eigen-drivers.js';
import type { Argument, Library } from './library.js';
import { singularValues, svd } from './svd-drivers.js';

// Complex constants, whose first halves are the real ones.
const ONE = Float64Array.of(1, 0);
const MINUS_ONE = Float64Array.of(-1, 0);
const ZERO = Float64Array.of(0, 0);

/** OpenBLAS's `trtri` and `trsm` run well below the speed of its `gemm`, so they get only blocks up to this order. */
const DIRECT_ORDER = 64;

/** In whole vectors. */
export function half(order: number): number {
  return (order >> 4) << 3;
}

function transposition(a: Matrix, op: Op): string {
  return op === 'none' ? 'N' : a.parts === 2 ? 'C' : 'T';
}

/** The system's BLAS and LAPACK. */
export class NativeBackend implements Backend {
  readonly name = 'native';
  readonly library: string;

  constructor(protected readonly lapack: Library) {
    this.library = lapack.description;
  }

  sumOfSquares(values: Float64Array): number {
    return this.lapack.dot(values, values);
  }

  multiply(alpha: number, a: Matrix, opA: Op, b: Matrix, opB: Op, add: boolean, c: Matrix): void {
    const [scale, kept] = [alpha === 1 ? ONE : Float64Array.of(alpha, 0), add ? ONE : ZERO];
    if (c.columns === 1 && opB === 'none') {
      // Some builds scale y by beta even when that is 0, which would keep a stale NaN.
      if (!add) c.data.fill(0, 0, c.rows * c.parts);
      this.call(
        c,
        'gemv',
        transposition(a, opA),
        a.rows,
        a.columns,
        scale,
        a.data,
        a.stride,
        b.data,
        1,
        ONE,
        c.data,
        1,
      );
      return;
    }
    const sizes = [c.rows, c.columns, opA === 'none' ? a.columns : a.rows];
    this.call(
      c,
      'gemm',
      transposition(a, opA),
      transposition(b, opB),
      ...sizes,
      scale,
      a.data,
      a.stride,
      b.data,
      b.stride,
      kept,
      c.data,
      c.stride,
    );
  }

  addGram(a: Matrix, op: Op, c: Matrix): void {
    const depth = op === 'none' ? a.columns : a.rows;
    this.lapack.call(
      c.parts === 2 ? 'zherk' : 'dsyrk',
      'U',
      transposition(a, op),
      c.rows,
      depth,
      ONE,
      a.data,
      a.stride,
      ONE,
      c.data,
      c.stride,
    );
  }

  solveTriangular(side: Side, t: Matrix, triangle: Triangle, op: Op, b: Matrix): void {
    const form = triangle === 'upper' ? ['U', transposition(t, op), 'N'] : ['L', transposition(t, op), 'U'];
    if (side === 'left' && b.columns === 1) this.call(t, 'trsv', ...form, t.rows, t.data, t.stride, b.data, 1);
    else if (side === 'right' && t.rows > DIRECT_ORDER) this.solveRightInHalves(t, triangle, op, b);
    else
      this.call(
        t,
        'trsm',
        side === 'left' ? 'L' : 'R',
        ...form,
        b.rows,
        b.columns,
        ONE,
        t.data,
        t.stride,
        b.data,
        b.stride,
      );
  }

  invertUpper(t: Matrix): void {
    if (t.rows <= DIRECT_ORDER) {
      this.call(t, 'trtri', 'U', 'N', t.rows, t.data, t.stride);
      return;
    }
    const first = half(t.rows);
    const rest = t.rows - first;
    const [corner, last] = [block(t, 0, first, first, rest), block(t, first, first, rest, rest)];
    this.invertUpper(block(t, 0, 0, first, first));
    this.negateProduct(t, corner);
    this.solveTriangular('right', last, 'upper', 'none', corner);
    this.invertUpper(last);
  }

  lu(a: Matrix, pivots: Int32Array): boolean {
    const info = this.call(a, 'getrf', a.rows, a.columns, a.data, a.stride, pivots);
    for (let at = 0; at < a.rows; at++) pivots[at]--;
    return info === 0;
  }

  cholesky(a: Matrix): number {
    return this.call(a, 'potrf', 'U', a.rows, a.data, a.stride);
  }

  qr(a: Matrix, weights: Matrix): void {
    withScratch(() => qr(this.lapack, a, weights));
  }

  pivotedQr(a: Matrix, weights: Matrix, order: Int32Array): void {
    withScratch(() => pivotedQr(this.lapack, a, weights, order));
  }

  applyQ(a: Matrix, weights: Matrix, op: Op, c: Matrix): void {
    withScratch(() => this.reflect(a, weights, op, c, allocateDirty(Float64Array, QR_BLOCK * c.columns * c.parts)));
  }

  svd(a: Matrix, s: Float64Array, u?: Matrix, vt?: Matrix): void {
    if (isTall(a)) tallSvd(this, a, s, u, vt);
    else withScratch(() => (u && vt ? svd(this.lapack, a, s, u, vt) : singularValues(this.lapack, a, s)));
  }

  eigh(a: Matrix, values: Float64Array, wantVectors: boolean): void {
    withScratch(() => eigh(this.lapack, a, values, wantVectors));
  }

  eig(a: Matrix, values: Float64Array, vectors?: Matrix, left?: Matrix): void {
    withScratch(() => eig(this.lapack, a, values, vectors, left));
  }

  eigPencil(a: Matrix, b: Matrix, alphas: Float64Array, betas: Float64Array, vectors?: Matrix, left?: Matrix): void {
    withScratch(() => eigPencil(this.lapack, a, b, alphas, betas, vectors, left));
  }

  schur(a: Matrix, z: Matrix): void {
    withScratch(() => schur(this.lapack, a, z));
  }

  /** `applyQ`, with `QR_BLOCK` elements of `work` for each of c's columns. */
  protected reflect(a: Matrix, weights: Matrix, op: Op, c: Matrix, work: Float64Array): void {
    const count = Math.min(a.rows, a.columns);
    const sizes = [c.rows, c.columns, count, Math.min(QR_BLOCK, count)];
    const reflectors = [a.data, a.stride, weights.data, weights.stride];
    this.call(c, 'gemqrt', 'L', transposition(a, op), ...sizes, ...reflectors, c.data, c.stride, work);
  }

  /** b = -t b, for t's upper triangle. */
  protected negateProduct(t: Matrix, b: Matrix): void {
    this.call(t, 'trmm', 'L', 'U', 'N', 'N', b.rows, b.columns, MINUS_ONE, t.data, t.stride, b.data, b.stride);
  }

  private solveRightInHalves(t: Matrix, triangle: Triangle, op: Op, b: Matrix): void {
    const first = half(t.rows);
    const rest = t.rows - first;
    const halves = [
      [0, first],
      [first, rest],
    ].map(([at, order]) => ({ t: block(t, at, at, order, order), b: block(b, 0, at, b.rows, order) }));
    const [early, late] = (triangle === 'upper') === (op === 'none') ? halves : halves.reverse();
    const link = triangle === 'upper' ? block(t, 0, first, first, rest) : block(t, first, 0, rest, first);
    this.solveTriangular('right', early.t, triangle, op, early.b);
    this.multiply(-1, early.b, 'none', link, op, true, late.b);
    this.solveTriangular('right', late.t, triangle, op, late.b);
  }

  /** Calls the real or the complex form of a routine, as `like` is. */
  protected call(like: Matrix, name: string, ...args: Argument[]): number {
    return this.lapack.call((like.parts === 2 ? 'z' : 'd') + name, ...args);
  }
}
