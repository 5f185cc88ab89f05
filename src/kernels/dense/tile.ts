import { multiplyAdd } from './vectors';

/** The product is made in tiles of 4 x 4 doubles, whose eight vectors of sums stay in registers. */
export const TILE: i32 = 4;

// @inline
function addColumn(c: usize, upper: v128, lower: v128): void {
  v128.store(c, f64x2.add(v128.load(c), upper));
  v128.store(c, f64x2.add(v128.load(c, 16), lower), 16);
}

/** Adds to the tile at `c`, whose columns are `step` bytes apart, the product of two packed panels. */
// @noinline
export function addTile(depth: i32, leftPanel: usize, rightPanel: usize, c: usize, step: usize): void {
  let c00 = f64x2.splat(0);
  let c10 = f64x2.splat(0);
  let c01 = f64x2.splat(0);
  let c11 = f64x2.splat(0);
  let c02 = f64x2.splat(0);
  let c12 = f64x2.splat(0);
  let c03 = f64x2.splat(0);
  let c13 = f64x2.splat(0);
  // Node 20's compiler spends a fifth of a plain loop on counting, so four steps are written out. The exits between
  // them also keep it from loading all four at once, which would not fit the registers.
  for (let left = leftPanel, right = rightPanel, steps = depth; steps > 0; left += 128, right += 128, steps -= 4) {
    let a0 = v128.load(left);
    let a1 = v128.load(left, 16);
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
    if (steps === 1) break;
    a0 = v128.load(left, 32);
    a1 = v128.load(left, 48);
    b = v128.load64_splat(right, 32);
    c00 = multiplyAdd(a0, b, c00);
    c10 = multiplyAdd(a1, b, c10);
    b = v128.load64_splat(right, 40);
    c01 = multiplyAdd(a0, b, c01);
    c11 = multiplyAdd(a1, b, c11);
    b = v128.load64_splat(right, 48);
    c02 = multiplyAdd(a0, b, c02);
    c12 = multiplyAdd(a1, b, c12);
    b = v128.load64_splat(right, 56);
    c03 = multiplyAdd(a0, b, c03);
    c13 = multiplyAdd(a1, b, c13);
    if (steps === 2) break;
    a0 = v128.load(left, 64);
    a1 = v128.load(left, 80);
    b = v128.load64_splat(right, 64);
    c00 = multiplyAdd(a0, b, c00);
    c10 = multiplyAdd(a1, b, c10);
    b = v128.load64_splat(right, 72);
    c01 = multiplyAdd(a0, b, c01);
    c11 = multiplyAdd(a1, b, c11);
    b = v128.load64_splat(right, 80);
    c02 = multiplyAdd(a0, b, c02);
    c12 = multiplyAdd(a1, b, c12);
    b = v128.load64_splat(right, 88);
    c03 = multiplyAdd(a0, b, c03);
    c13 = multiplyAdd(a1, b, c13);
    if (steps === 3) break;
    a0 = v128.load(left, 96);
    a1 = v128.load(left, 112);
    b = v128.load64_splat(right, 96);
    c00 = multiplyAdd(a0, b, c00);
    c10 = multiplyAdd(a1, b, c10);
    b = v128.load64_splat(right, 104);
    c01 = multiplyAdd(a0, b, c01);
    c11 = multiplyAdd(a1, b, c11);
    b = v128.load64_splat(right, 112);
    c02 = multiplyAdd(a0, b, c02);
    c12 = multiplyAdd(a1, b, c12);
    b = v128.load64_splat(right, 120);
    c03 = multiplyAdd(a0, b, c03);
    c13 = multiplyAdd(a1, b, c13);
  }
  addColumn(c, c00, c10);
  addColumn(c + step, c01, c11);
  addColumn(c + 2 * step, c02, c12);
  addColumn(c + 3 * step, c03, c13);
}
