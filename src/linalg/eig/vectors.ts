import { withScratch } from '../../array/memory.js';
import { exponentOf, modulus, timesPowerOfTwo } from '../../floats.js';
import type { Backend } from '../backend/backend.js';
import { inverseIterate } from '../backend/embedded/eigenproblems.js';
import { block, copyMatrix, type Matrix, newMatrix, sumOfSquares, transposeMatrix } from '../backend/matrix.js';

/** Residuals, in units of (n + 4) epsilons. Above the first a vector is found again; above the second it is no use. */
const DOUBTFUL = 1;
const WRONG = 10;

/** a v = (alpha / beta) b v, where `a` and `b` are complex with norms of 1, and no alpha or beta is above 1. */
export interface UnitProblem {
  readonly a: Matrix;
  /** The identity if absent. */
  readonly b?: Matrix;
  readonly alphas: Float64Array;
  readonly betas: Float64Array;
}

/** Multiplies element i by 2^exponents[i], and the whole by whatever keeps it in range. */
function unbalance(x: Float64Array, exponents: Int32Array): void {
  let top = -Infinity;
  for (let at = 0; at < x.length; at++) if (x[at] !== 0) top = Math.max(top, exponentOf(x[at]) + exponents[at >> 1]);
  for (let at = 0; at < x.length; at++) if (x[at] !== 0) x[at] = timesPowerOfTwo(x[at], exponents[at >> 1] - top);
}

/** Gives each complex column unit length and a real largest element, after scaling its rows by powers of two. */
export function normaliseColumns(vectors: Matrix, exponents?: Int32Array): void {
  const { data, rows, columns } = vectors;
  for (let start = 0, end = 2 * rows; start < 2 * rows * columns; start = end, end += 2 * rows) {
    if (exponents) unbalance(data.subarray(start, end), exponents);
    let [best, most, sum] = [start, 0, 0];
    for (let at = start; at < end; at += 2) {
      const square = data[at] * data[at] + data[at + 1] * data[at + 1];
      sum += square;
      if (square <= most) continue;
      best = at;
      most = square;
    }
    const divisor = modulus(data[best], data[best + 1]) * Math.sqrt(sum);
    const [re, im] = [data[best] / divisor, -data[best + 1] / divisor];
    for (let at = start; at < end; at += 2) {
      const real = data[at] * re - data[at + 1] * im;
      data[at + 1] = at === best ? 0 : data[at] * im + data[at + 1] * re;
      data[at] = real;
    }
  }
}

/** The length of beta a v - alpha b v for each column v, in units of (n + 4) epsilons. */
function residualsOf({ a, b, alphas, betas }: UnitProblem, vectors: Matrix, backend: Backend): number[] {
  const { rows: n, columns: count } = vectors;
  const times = (factor: Matrix): Float64Array => {
    const product = newMatrix(n, count, 2);
    backend.multiply(1, factor, 'none', vectors, 'none', false, product);
    return product.data;
  };
  return withScratch(() => {
    const [av, bv] = [times(a), b ? times(b) : vectors.data];
    return Array.from({ length: count }, (_, k) => {
      const [re, im] = [alphas[2 * k], alphas[2 * k + 1]];
      for (let at = 2 * n * k; at < 2 * n * (k + 1); at += 2) {
        av[at] = betas[k] * av[at] - (re * bv[at] - im * bv[at + 1]);
        av[at + 1] = betas[k] * av[at + 1] - (re * bv[at + 1] + im * bv[at]);
      }
      return Math.sqrt(sumOfSquares(av, 2 * n * k, 2 * n * (k + 1))) / ((n + 4) * Number.EPSILON);
    });
  });
}

/** The problem whose right eigenvectors are this one's left. */
export function adjointOf({ a, b, alphas, betas }: UnitProblem): UnitProblem {
  const adjoint = (matrix: Matrix): Matrix => {
    const result = newMatrix(matrix.rows, matrix.rows, 2);
    transposeMatrix(matrix, result, 1, true);
    return result;
  };
  return { a: adjoint(a), b: b && adjoint(b), alphas: alphas.map((part, at) => (at & 1 ? -part : part)), betas };
}

/**
 * Undoing a balance can magnify a vector's rounding errors until they are all there is. Each vector that fails the
 * problem as it was given is found again, by inverse iteration. Returns false if a value then still has none.
 */
export function mendVectors(problem: UnitProblem, vectors: Matrix, backend: Backend): boolean {
  const n = vectors.rows;
  const column = (matrix: Matrix, k: number): Matrix => block(matrix, 0, k, n, 1);
  const before = residualsOf(problem, vectors, backend);
  const doubtful = [...before.keys()].filter((k) => !(before[k] <= DOUBTFUL));
  if (doubtful.length === 0) return true;
  const alphas = Float64Array.from(doubtful.flatMap((k) => [problem.alphas[2 * k], problem.alphas[2 * k + 1]]));
  const betas = Float64Array.from(doubtful, (k) => problem.betas[k]);
  const found = newMatrix(n, doubtful.length, 2);
  for (const [at, k] of doubtful.entries()) copyMatrix(column(vectors, k), column(found, at));
  inverseIterate(problem.a, problem.b, alphas, betas, found);
  normaliseColumns(found);
  for (const [at, k] of doubtful.entries()) copyMatrix(column(found, at), column(vectors, k));
  return residualsOf({ ...problem, alphas, betas }, found, backend).every((residual) => residual <= WRONG);
}
