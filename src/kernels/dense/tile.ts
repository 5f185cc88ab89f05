import { multiplyAdd } from './vectors';

/** The product is made in tiles of 4 x 4 doubles, whose eight vectors of sums stay in registers. */
export const TILE: i32 = 4;

// @inline
function addColumn(c: usize, upper: v128, lower: v128): void {
  v128.store(c, f64x2.add(v128.load(c), upper));
  v128.store(c, f64x2.add(v128.load(c, 16), lower), 16);
}

/** Adds to the tile at `c`, whose columns are `step` bytes apart, the product of two packed panels. */
export function addTile(depth: i32, leftPanel: usize, rightPanel: usize, c: usize, step: usize): void {
  let c00 = f64x2.splat(0);
  let c10 = f64x2.splat(0);
  let c01 = f64x2.splat(0);
  let c11 = f64x2.splat(0);
  let c02 = f64x2.splat(0);
  let c12 = f64x2.splat(0);
  let c03 = f64x2.splat(0);
  let c13 = f64x2.splat(0);
  const end = leftPanel + (usize(depth) << 5);
  for (let left = leftPanel, right = rightPanel; left < end; left += 32, right += 32) {
    const a0 = v128.load(left);
    const a1 = v128.load(left, 16);
    let b = v128.load64_splat(right);
    c00 = multiplyAdd(a0, b, c00);
    c10 = multiplyAdd(a1, b, c10);
    b = v128.load64_splat(right, 8);
    c01 = multiplyAdd(a0, b, c01);
    c11 = multiplyAdd(a1, b, c11);
    b = v128.load64_splat(right, 16);
    c02 = multiplyAdd(a0, b, c02);
    c12 = multiplyAdd(a1, b, c12);
    b = v128.load64_splat(right, 24);
    c03 = multiplyAdd(a0, b, c03);
    c13 = multiplyAdd(a1, b, c13);
  }
  addColumn(c, c00, c10);
  addColumn(c + step, c01, c11);
  addColumn(c + 2 * step, c02, c12);
  addColumn(c + 3 * step, c03, c13);
}
