import type { Backend, Op, Side, Triangle } from '../backend.js';
import { type Matrix, sumOfSquares, transposeMatrix } from '../matrix.js';
import { isTall, tallSvd } from '../tall-svd.js';
import { eig, eigPencil, schur } from './eigenproblems.js';
import { converged, doublesIn, scratchFor, spectralScratch, stage } from './stage.js';

// As in `src/kernels/dense/triangular.ts`.
const TRIANGLE_FLAGS = { upper: 1, 'unit-lower': 2, adjoint: 4, none: 0, right: 8, left: 0, solve: 16 } as const;

/** Needs nothing but Node: blocked factorisations over a WebAssembly SIMD multiply. */
class EmbeddedBackend implements Backend {
  readonly name = 'embedded';
  readonly library = 'WebAssembly SIMD';
  readonly eig = eig;
  readonly eigPencil = eigPencil;
  readonly schur = schur;

  sumOfSquares(values: Float64Array): number {
    return sumOfSquares(values);
  }

  multiply(alpha: number, a: Matrix, opA: Op, b: Matrix, opB: Op, add: boolean, c: Matrix): void {
    stage.open(doublesIn(a) + doublesIn(b) + doublesIn(c));
    const left = stage.put(a);
    const right = stage.put(b);
    const product = add ? stage.put(c) : stage.takeZeros(doublesIn(c));
    const depth = opA === 'none' ? a.columns : a.rows;
    stage
      .call()
      .multiply(
        c.parts === 2,
        c.rows,
        c.columns,
        depth,
        alpha,
        left,
        a.rows,
        opA !== 'none',
        right,
        b.rows,
        opB !== 'none',
        product,
      );
    stage.get(product, c);
  }

  addGram(a: Matrix, op: Op, c: Matrix): void {
    stage.open(doublesIn(a) + doublesIn(c));
    const factor = stage.put(a);
    const sum = stage.put(c);
    stage.call().gram(c.parts === 2, c.rows, op === 'none' ? a.columns : a.rows, factor, a.rows, op !== 'none', sum);
    stage.get(sum, c);
  }

  solveTriangular(side: Side, t: Matrix, triangle: Triangle, op: Op, b: Matrix): void {
    stage.open(doublesIn(t) + doublesIn(b));
    const factor = stage.put(t);
    const x = stage.put(b);
    const flags = TRIANGLE_FLAGS.solve | TRIANGLE_FLAGS[side] | TRIANGLE_FLAGS[triangle] | TRIANGLE_FLAGS[op];
    stage.call().applyTriangle(b.parts === 2, flags, t.rows, factor, side === 'left' ? b.columns : b.rows, x, b.rows);
    stage.get(x, b);
  }

  invertUpper(t: Matrix): void {
    stage.open(doublesIn(t));
    const at = stage.put(t);
    stage.call().invertUpper(t.parts === 2, t.rows, at);
    stage.get(at, t);
  }

  lu(a: Matrix, pivots: Int32Array): boolean {
    stage.open(doublesIn(a) + a.rows);
    const at = stage.put(a);
    const swaps = stage.take(a.rows);
    const regular = stage.call().lu(a.parts === 2, a.rows, at, swaps);
    stage.get(at, a);
    stage.getIntegers(swaps, pivots, a.rows);
    return regular !== 0;
  }

  cholesky(a: Matrix): number {
    stage.open(doublesIn(a));
    const at = stage.put(a);
    const minor = stage.call().cholesky(a.parts === 2, a.rows, at);
    stage.getUpper(at, a);
    return minor;
  }

  qr(a: Matrix, weights: Matrix): void {
    this.pivotedQr(a, weights);
  }

  pivotedQr(a: Matrix, weights: Matrix, order?: Int32Array): void {
    const { rows, columns, parts } = a;
    const count = Math.min(rows, columns);
    stage.open(doublesIn(a) + scratchFor(rows, columns, count, parts));
    const at = stage.put(a);
    const taus = stage.take(count * parts);
    if (order) {
      const places = stage.take(columns);
      stage.call().pivotedQr(parts === 2, rows, columns, at, taus, places);
      stage.getIntegers(places, order, columns);
    } else {
      stage.call().qr(parts === 2, rows, columns, at, taus);
    }
    stage.get(at, a);
    stage.getWeights(taus, weights, count);
  }

  applyQ(a: Matrix, weights: Matrix, op: Op, c: Matrix): void {
    const count = Math.min(a.rows, a.columns);
    stage.open(doublesIn(a) + doublesIn(c) + scratchFor(c.rows, c.columns, count, c.parts));
    const reflectors = stage.put(a);
    const taus = stage.putWeights(weights, count);
    const at = stage.put(c);
    stage.call().applyQ(c.parts === 2, c.rows, c.columns, count, reflectors, taus, op !== 'none', at);
    stage.get(at, c);
  }

  svd(a: Matrix, s: Float64Array, u?: Matrix, vt?: Matrix): void {
    const { rows, columns, parts } = a;
    if (isTall(a)) {
      tallSvd(this, a, s, u, vt);
      return;
    }
    stage.open(
      doublesIn(a) + (u && vt ? doublesIn(u) + doublesIn(vt) : 0) + spectralScratch(rows, columns, parts, Boolean(u)),
    );
    const at = stage.put(a);
    const values = stage.take(columns);
    const left = u ? stage.take(doublesIn(u)) : 0;
    const right = vt ? stage.take(doublesIn(vt)) : 0;
    converged(stage.call().svd(parts === 2, rows, columns, at, values, left, u?.columns ?? 0, right), 'SVD');
    stage.getDoubles(values, s, columns);
    if (u) stage.get(left, u);
    if (vt) transposeMatrix(stage.view(right, columns, columns, parts), vt, 1, true);
  }

  eigh(a: Matrix, values: Float64Array, wantVectors: boolean): void {
    const { rows, parts } = a;
    stage.open((wantVectors ? 2 : 1) * doublesIn(a) + spectralScratch(rows, rows, parts, wantVectors));
    const at = stage.put(a);
    const found = stage.take(rows);
    const vectors = wantVectors ? stage.take(doublesIn(a)) : 0;
    converged(stage.call().eigh(parts === 2, rows, at, found, vectors), 'eigenvalue iteration');
    stage.getDoubles(found, values, rows);
    if (wantVectors) stage.get(vectors, a);
  }
}

export const embeddedBackend: Backend = new EmbeddedBackend();
