// Passes over the square matrices of one exponential, which are column-major with no gaps.

export let order: usize = 0;
export let isComplex = false;
/** Of an element, a column and a matrix. */
export let elementBytes: usize = 0;
export let columnBytes: usize = 0;
export let matrixBytes: usize = 0;

export function setShape(n: usize, parts: usize): void {
  order = n;
  isComplex = parts === 2;
  elementBytes = parts << 3;
  columnBytes = n * elementBytes;
  matrixBytes = n * columnBytes;
}

// @inline
export function place(a: usize, i: usize, j: usize): usize {
  return a + i * elementBytes + j * columnBytes;
}

// @inline
export function imaginaryAt(address: usize): f64 {
  return isComplex ? load<f64>(address, 8) : 0;
}

/** The 1-norm of `factor` a, taking |re| + |im| for a modulus. */
export function normOf(a: usize, factor: f64): f64 {
  const scale = f64x2.splat(factor);
  let most: f64 = 0;
  for (let column = a; column < a + matrixBytes; column += columnBytes) {
    const end = column + columnBytes;
    let sums = f64x2.splat(0);
    let at = column;
    for (; at + 8 < end; at += 16) sums = f64x2.add(sums, f64x2.mul(f64x2.abs(v128.load(at)), scale));
    const last = at < end ? abs(load<f64>(at)) * factor : 0;
    most = max(most, f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1) + last);
  }
  return most;
}

export function scale(a: usize, factor: f64): void {
  for (let at = a; at < a + matrixBytes; at += 8) store<f64>(at, load<f64>(at) * factor);
}

function isZeroBetween(from: usize, to: usize): bool {
  for (let at = from; at < to; at += 8) if (load<f64>(at) !== 0) return false;
  return true;
}

export function isTriangular(a: usize): bool {
  let upper = true;
  let lower = true;
  for (let j: usize = 0; j < order && (upper || lower); j++) {
    lower = lower && isZeroBetween(place(a, 0, j), place(a, j, j));
    upper = upper && isZeroBetween(place(a, j + 1, j), place(a, order, j));
  }
  return upper || lower;
}

/** to = kept from + c1 a + c2 a^2 + c3 a^3, where the three powers follow one another from `powers` on. */
export function combine(to: usize, kept: f64, from: usize, powers: usize, c1: f64, c2: f64, c3: f64): void {
  const step = matrixBytes;
  let at: usize = 0;
  for (; at + 8 < step; at += 16) {
    let sum = f64x2.mul(v128.load(from + at), f64x2.splat(kept));
    sum = f64x2.add(sum, f64x2.mul(v128.load(powers + 2 * step + at), f64x2.splat(c3)));
    sum = f64x2.add(sum, f64x2.mul(v128.load(powers + step + at), f64x2.splat(c2)));
    v128.store(to + at, f64x2.add(sum, f64x2.mul(v128.load(powers + at), f64x2.splat(c1))));
  }
  if (at === step) return;
  const high = kept * load<f64>(from + at) + c3 * load<f64>(powers + 2 * step + at);
  store<f64>(to + at, high + c2 * load<f64>(powers + step + at) + c1 * load<f64>(powers + at));
}

function multiplyComplex(a: usize, b: usize, c: usize): void {
  const step = columnBytes;
  for (let j: usize = 0; j < matrixBytes; j += step) {
    for (let i: usize = 0; i < step; i += 16) {
      let byReal = f64x2.splat(0);
      let byImaginary = f64x2.splat(0);
      for (let k: usize = 0, read = a + i; k < step; k += 16, read += step) {
        byReal = f64x2.add(byReal, f64x2.mul(v128.load(read), v128.load64_splat(b + j + k)));
        byImaginary = f64x2.add(byImaginary, f64x2.mul(v128.load(read), v128.load64_splat(b + j + k + 8)));
      }
      v128.store(
        c + j + i,
        f64x2.add(byReal, f64x2.mul(v128.shuffle<f64>(byImaginary, byImaginary, 1, 0), f64x2(-1, 1))),
      );
    }
  }
}

/** c = a b for a small order of at least 2, in 2 x 2 blocks. At an odd order the last ones overlap their neighbours. */
export function multiply(a: usize, b: usize, c: usize): void {
  if (isComplex) {
    multiplyComplex(a, b, c);
    return;
  }
  const step = columnBytes;
  for (let j: usize = 0; j < order; j += 2) {
    const column = min(j, order - 2) * step;
    for (let i: usize = 0; i < step; i += 16) {
      const row = min(i, step - 16);
      let first = f64x2.splat(0);
      let second = f64x2.splat(0);
      for (let k: usize = 0, read = a + row; k < step; k += 8, read += step) {
        first = f64x2.add(first, f64x2.mul(v128.load(read), v128.load64_splat(b + column + k)));
        second = f64x2.add(second, f64x2.mul(v128.load(read), v128.load64_splat(b + column + step + k)));
      }
      v128.store(c + column + row, first);
      v128.store(c + column + step + row, second);
    }
  }
}
