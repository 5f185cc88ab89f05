// Linear algebra on stacks of small matrices: see `frame.ts` for the loop, and `lanes.ts` for the arithmetic. A step has
// no rare cases. It says which matrices it has answered as well as the general route would, and leaves the rest to that.
import { choleskyOf } from './cholesky';
import { determinantOf } from './determinant';
import { complex, forEach } from './frame';
import { qrOf } from './householder';
import { eigenpairsOf, singularTripleOf } from './jacobi';
import { leastSquaresOf } from './least-squares';
import { productOf } from './matmul';
import { pseudoInverseOf } from './pinv';
import { definiteSolutionOf, inverseOf, solutionOf } from './square';

export { bind, configure } from './frame';

export function solve(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? solutionOf<v128>() : solutionOf<f64>()));
}

export function inv(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? inverseOf<v128>() : inverseOf<f64>()));
}

export function det(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? determinantOf<v128>() : determinantOf<f64>()));
}

export function pinv(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? pseudoInverseOf<v128>() : pseudoInverseOf<f64>()));
}

export function lstsq(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? leastSquaresOf<v128>() : leastSquaresOf<f64>()));
}

export function cholesky(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? choleskyOf<v128>() : choleskyOf<f64>()));
}

export function qr(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? qrOf<v128>() : qrOf<f64>()));
}

export function eigh(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? eigenpairsOf<v128>() : eigenpairsOf<f64>()));
}

export function svd(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? singularTripleOf<v128>() : singularTripleOf<f64>()));
}

export function matmul(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? productOf<v128>() : productOf<f64>()));
}

export function solveChol(count: usize, settled: usize): void {
  forEach(count, settled, (): v128 => (complex ? definiteSolutionOf<v128>() : definiteSolutionOf<f64>()));
}
