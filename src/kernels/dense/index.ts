// The embedded backend's entry points. WebAssembly has no generics, so each picks its element type by `complex`.
// Matrices are column-major with no gaps between columns.
import { factorCholesky } from './cholesky';
import { decomposeGeneral, decomposeSchur } from './general/eigen';
import { decomposePencil } from './general/pencil';
import { factorLu } from './lu';
import { gram as addGram, multiply as addProduct } from './multiply';
import { factorPivotedQr, factorQr } from './qr';
import { applyReflectors } from './reflectors';
import { decomposeHermitian } from './spectral/hermitian';
import { decomposeSingular } from './spectral/svd';
import { applyTriangle as applyAnyTriangle, invertUpper as invertAnyUpper } from './triangular';

export { inverseIterate } from './general/inverse-iteration';
export { packAt } from './multiply';
export { resetScratch } from './scratch';

export function multiply(
  complex: bool,
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aStride: i32,
  aAdjoint: bool,
  b: usize,
  bStride: i32,
  bAdjoint: bool,
  c: usize,
): void {
  if (complex) addProduct<v128>(m, n, k, alpha, a, aStride, aAdjoint, b, bStride, bAdjoint, c, m);
  else addProduct<f64>(m, n, k, alpha, a, aStride, aAdjoint, b, bStride, bAdjoint, c, m);
}

export function gram(complex: bool, n: i32, k: i32, a: usize, stride: i32, adjoint: bool, c: usize): void {
  if (complex) addGram<v128>(n, k, 1, a, stride, adjoint, c, n);
  else addGram<f64>(n, k, 1, a, stride, adjoint, c, n);
}

export function applyTriangle(complex: bool, flags: i32, n: i32, t: usize, count: i32, b: usize, stride: i32): void {
  if (complex) applyAnyTriangle<v128>(flags, n, t, n, count, b, stride);
  else applyAnyTriangle<f64>(flags, n, t, n, count, b, stride);
}

export function invertUpper(complex: bool, n: i32, t: usize): void {
  if (complex) invertAnyUpper<v128>(n, t, n);
  else invertAnyUpper<f64>(n, t, n);
}

export function lu(complex: bool, n: i32, a: usize, pivots: usize): bool {
  return complex ? factorLu<v128>(n, n, a, n, pivots) : factorLu<f64>(n, n, a, n, pivots);
}

export function cholesky(complex: bool, n: i32, a: usize): i32 {
  return complex ? factorCholesky<v128>(n, a, n) : factorCholesky<f64>(n, a, n);
}

export function qr(complex: bool, m: i32, n: i32, a: usize, taus: usize): void {
  if (complex) factorQr<v128>(m, n, a, taus);
  else factorQr<f64>(m, n, a, taus);
}

export function pivotedQr(complex: bool, m: i32, n: i32, a: usize, taus: usize, order: usize): void {
  if (complex) factorPivotedQr<v128>(m, n, a, taus, order);
  else factorPivotedQr<f64>(m, n, a, taus, order);
}

export function applyQ(complex: bool, m: i32, n: i32, k: i32, a: usize, taus: usize, adjoint: bool, c: usize): void {
  if (complex) applyReflectors<v128>(m, n, k, a, m, taus, adjoint, c, m);
  else applyReflectors<f64>(m, n, k, a, m, taus, adjoint, c, m);
}

export function svd(complex: bool, m: i32, n: i32, a: usize, s: usize, u: usize, uColumns: i32, v: usize): bool {
  return complex
    ? decomposeSingular<v128>(m, n, a, s, u, uColumns, v)
    : decomposeSingular<f64>(m, n, a, s, u, uColumns, v);
}

export function eigh(complex: bool, n: i32, a: usize, values: usize, vectors: usize): bool {
  return complex ? decomposeHermitian<v128>(n, a, values, vectors) : decomposeHermitian<f64>(n, a, values, vectors);
}

export function eig(complex: bool, n: i32, a: usize, values: usize, right: usize, left: usize): bool {
  return complex ? decomposeGeneral<v128>(n, a, values, right, left) : decomposeGeneral<f64>(n, a, values, right, left);
}

export function schur(complex: bool, n: i32, a: usize, z: usize): bool {
  return complex ? decomposeSchur<v128>(n, a, z) : decomposeSchur<f64>(n, a, z);
}

export function eigPencil(
  complex: bool,
  n: i32,
  a: usize,
  b: usize,
  alphas: usize,
  betas: usize,
  right: usize,
  left: usize,
): bool {
  return complex
    ? decomposePencil<v128>(n, a, b, alphas, betas, right, left)
    : decomposePencil<f64>(n, a, b, alphas, betas, right, left);
}
