// OpenBLAS 0.3.21's complex `gemv` reads one step past the end of its vector. The SVD gives it rows, where a step is a
// whole column, and so could reach an unmapped page and kill the process. Hence the spare columns here.
import { allocateDirty } from '../../../array/memory.js';
import { algebraError } from '../../../errors.js';
import { block, copyMatrix, type Matrix, newMatrix } from '../matrix.js';
import type { Argument, Library } from './library.js';
import { callWithWork, doubles, UNUSED } from './workspace.js';

/** While the matrix is near the caches' size, bidiagonalising is a tenth faster in blocks of 8 than of 32. */
const NARROW_BLOCK = 8;
const NARROW_BLOCK_ORDER = 600;

/** Room for a matrix like the one given, with a spare column after it. */
function paddedLike({ rows, columns, parts }: Matrix): Matrix {
  return block(newMatrix(rows, columns + 1, parts), 0, 0, rows, columns);
}

/** The two steps of `gesdd` for values alone, without its scan for a scale, which callers have seen to. */
export function singularValues(library: Library, a: Matrix, s: Float64Array): void {
  const { rows: m, columns: n, parts } = a;
  const spoiled = parts === 2 ? paddedLike(a) : a;
  copyMatrix(a, spoiled);
  const above = doubles(n);
  const operands = [m, n, spoiled.data, spoiled.stride, s, above, doubles(n * parts), doubles(n * parts)];
  // LAPACK fits its block size to the workspace.
  const most = n <= NARROW_BLOCK_ORDER ? NARROW_BLOCK * (m + n) : Infinity;
  callWithWork(library, parts === 2 ? 'zgebrd' : 'dgebrd', parts, operands, [], most);
  const noVectors = [UNUSED.data, 1, UNUSED.data, 1, UNUSED.data, 1];
  if (library.call('dbdsqr', 'U', n, 0, 0, 0, s, above, ...noVectors, doubles(4 * n)) !== 0) {
    throw algebraError('the SVD did not converge');
  }
}

/** Divide and conquer is the faster, but can fail to converge where QR iteration succeeds. */
export function svd(library: Library, a: Matrix, s: Float64Array, u: Matrix, vt: Matrix): void {
  const { rows: m, columns: n, parts } = a;
  const job = u.columns === n ? 'S' : 'A';
  const [spoiled, right] = [paddedLike(a), parts === 2 ? paddedLike(vt) : vt];
  const operands = [m, n, spoiled.data, spoiled.stride, s, u.data, u.stride, right.data, right.stride];
  const converges = (name: string, jobs: Argument[], after: Argument[]): boolean => {
    copyMatrix(a, spoiled);
    return callWithWork(library, (parts === 2 ? 'z' : 'd') + name, parts, [...jobs, ...operands], after) === 0;
  };
  const reals = parts === 2 ? [doubles(Math.max(5 * n * n + 7 * n, 2 * m * n + 2 * n * n + n))] : [];
  if (
    !converges('gesdd', [job], [...reals, allocateDirty(Int32Array, 8 * n)]) &&
    !converges('gesvd', [job, job], reals)
  ) {
    throw algebraError('the SVD did not converge');
  }
  copyMatrix(right, vt);
}
