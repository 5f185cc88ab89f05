import { algebraError } from '../../../errors.js';
import { Kernel } from '../../../kernels/kernel.js';
import { QR_BLOCK } from '../backend.js';
import { clearDoubles, copyDoubles, type Matrix, matrixOver } from '../matrix.js';

/** `src/kernels/dense/index.ts`. Matrices and vectors are byte addresses. */
export interface DenseExports {
  packAt(address: number): void;
  resetScratch(address: number): void;
  multiply(
    complex: boolean,
    m: number,
    n: number,
    k: number,
    alpha: number,
    a: number,
    aStride: number,
    aAdjoint: boolean,
    b: number,
    bStride: number,
    bAdjoint: boolean,
    c: number,
  ): void;
  gram(complex: boolean, n: number, k: number, a: number, stride: number, adjoint: boolean, c: number): void;
  applyTriangle(complex: boolean, flags: number, n: number, t: number, count: number, b: number, stride: number): void;
  invertUpper(complex: boolean, n: number, t: number): void;
  lu(complex: boolean, n: number, a: number, pivots: number): number;
  cholesky(complex: boolean, n: number, a: number): number;
  qr(complex: boolean, m: number, n: number, a: number, taus: number): void;
  pivotedQr(complex: boolean, m: number, n: number, a: number, taus: number, order: number): void;
  applyQ(complex: boolean, m: number, n: number, k: number, a: number, taus: number, adjoint: boolean, c: number): void;
  svd(complex: boolean, m: number, n: number, a: number, s: number, u: number, uColumns: number, v: number): number;
  eigh(complex: boolean, n: number, a: number, values: number, vectors: number): number;
  eig(complex: boolean, n: number, a: number, values: number, right: number, left: number): number;
  schur(complex: boolean, n: number, a: number, z: number): number;
  eigPencil(
    complex: boolean,
    n: number,
    a: number,
    b: number,
    alphas: number,
    betas: number,
    right: number,
    left: number,
  ): number;
  inverseIterate(n: number, a: number, b: number, count: number, alphas: number, betas: number, vectors: number): void;
}

/** The multiply's packed blocks. */
const PACKED_DOUBLES = (128 + 512) * 256;
/** For rounding each piece up to a whole vector, and for a block of reflectors' two triangles. */
const SLACK_DOUBLES = 8192;
/** The new vectors that `spectral/join.ts` makes at a time. */
const DIVIDED_BATCH = 128;

export function doublesIn(a: Matrix): number {
  return a.rows * a.columns * a.parts;
}

/** What the kernel takes to apply reflectors of `rows` elements to `columns` columns, and for a few vectors. */
export function scratchFor(rows: number, columns: number, reflectors: number, parts: number): number {
  return (rows + 2 * columns) * (Math.min(reflectors, QR_BLOCK) + 8) * parts;
}

/** What a reduction to tridiagonal or bidiagonal form takes, and then, for vectors, divide and conquer. */
export function spectralScratch(rows: number, columns: number, parts: number, vectors: boolean): number {
  return scratchFor(rows, rows, QR_BLOCK, parts) + (vectors ? columns * (columns + DIVIDED_BATCH) : 0);
}

export function converged(success: number, what: string): void {
  if (!success) throw algebraError(`the ${what} did not converge`);
}

/** Copies one call's matrices into the kernel's memory, and its results out. It allocates nothing once that has grown. */
class Stage {
  private readonly kernel = new Kernel<DenseExports>(
    'dense',
    ({ exports, base }) => exports.packAt(base),
    () => this.forget(),
  );
  private doubles: Float64Array = new Float64Array();
  private integers: Int32Array = new Int32Array();
  private exports?: DenseExports;
  private start = 0;
  private top = 0;

  /** Starts a call whose matrices and scratch take up to `doubles`. */
  open(doubles: number): void {
    const needed = PACKED_DOUBLES + SLACK_DOUBLES + doubles;
    if (this.start + needed > this.doubles.length) {
      const { exports, buffer, base } = this.kernel.reserve(8 * needed);
      this.exports = exports;
      this.doubles = new Float64Array(buffer);
      this.integers = new Int32Array(buffer);
      this.start = base / 8;
    }
    this.top = this.start + PACKED_DOUBLES;
  }

  /** The address of room for `doubles`. */
  take(doubles: number): number {
    const at = this.top;
    this.top += doubles + (doubles & 1);
    return 8 * at;
  }

  takeZeros(doubles: number): number {
    clearDoubles(this.doubles, this.top, this.top + doubles);
    return this.take(doubles);
  }

  put(a: Matrix, room = doublesIn(a)): number {
    const run = a.stride === a.rows ? doublesIn(a) : a.rows * a.parts;
    for (let done = 0, read = 0; done < doublesIn(a); done += run, read += a.stride * a.parts) {
      copyDoubles(a.data, read, this.doubles, this.top + done, run);
    }
    return this.take(room);
  }

  /** This backend keeps only each reflector's tau. */
  putWeights(weights: Matrix, count: number): number {
    const { data, parts, stride } = weights;
    for (let j = 0; j < count; j++)
      copyDoubles(data, (j * stride + (j % QR_BLOCK)) * parts, this.doubles, this.top + j * parts, parts);
    return this.take(count * parts);
  }

  /** The kernel, with all that is left of the memory for its scratch. */
  call(): DenseExports {
    const exports = this.exports as DenseExports;
    exports.resetScratch(8 * this.top);
    return exports;
  }

  get(address: number, a: Matrix): void {
    const run = a.stride === a.rows ? doublesIn(a) : a.rows * a.parts;
    for (let done = 0, write = 0; done < doublesIn(a); done += run, write += a.stride * a.parts) {
      copyDoubles(this.doubles, address / 8 + done, a.data, write, run);
    }
  }

  getUpper(address: number, { data, rows, stride, parts }: Matrix): void {
    for (let j = 0; j < rows; j++)
      copyDoubles(this.doubles, address / 8 + j * rows * parts, data, j * stride * parts, (j + 1) * parts);
  }

  getWeights(address: number, { data, parts, stride }: Matrix, count: number): void {
    for (let j = 0; j < count; j++)
      copyDoubles(this.doubles, address / 8 + j * parts, data, (j * stride + (j % QR_BLOCK)) * parts, parts);
  }

  getDoubles(address: number, values: Float64Array, count: number): void {
    copyDoubles(this.doubles, address / 8, values, 0, count);
  }

  getIntegers(address: number, values: Int32Array, count: number): void {
    for (let at = 0; at < count; at++) values[at] = this.integers[address / 4 + at];
  }

  view(address: number, rows: number, columns: number, parts: number): Matrix {
    return matrixOver(this.doubles.subarray(address / 8), rows, columns, parts);
  }

  private forget(): void {
    this.doubles = new Float64Array();
    this.integers = new Int32Array();
    this.exports = undefined;
  }
}

export const stage: Stage = new Stage();
