// Powers by squaring, from the exponent's leading bit down. At order 0, what is not finite gives NaN.

// @inline
function zerothPower(values: v128): v128 {
  return f64x2.add(f64x2.sub(values, values), f64x2.splat(1));
}

// @inline
function secondBit(order: u32): u32 {
  return order === 0 ? 0 : (u32(0x80000000) >> clz(order)) >> 1;
}

/** It may run seven values past `count`. */
export function raise(values: usize, count: usize, order: u32, to: usize): void {
  const start = secondBit(order);
  for (let at: usize = 0; at < count << 3; at += 64) {
    const from = values + at;
    let a = v128.load(from);
    let b = v128.load(from, 16);
    let c = v128.load(from, 32);
    let d = v128.load(from, 48);
    for (let bit = start; bit > 0; bit >>= 1) {
      a = f64x2.mul(a, a);
      b = f64x2.mul(b, b);
      c = f64x2.mul(c, c);
      d = f64x2.mul(d, d);
      if ((order & bit) === 0) continue;
      a = f64x2.mul(a, v128.load(from));
      b = f64x2.mul(b, v128.load(from, 16));
      c = f64x2.mul(c, v128.load(from, 32));
      d = f64x2.mul(d, v128.load(from, 48));
    }
    v128.store(to + at, order === 0 ? zerothPower(a) : a);
    v128.store(to + at, order === 0 ? zerothPower(b) : b, 16);
    v128.store(to + at, order === 0 ? zerothPower(c) : c, 32);
    v128.store(to + at, order === 0 ? zerothPower(d) : d, 48);
  }
}

/** `count` is of stored numbers, in real and imaginary pairs. It may run one pair past them. */
export function raiseComplex(values: usize, count: usize, order: u32, to: usize): void {
  const start = secondBit(order);
  for (let at: usize = 0; at < count << 3; at += 32) {
    const baseRe = v128.shuffle<f64>(v128.load(values + at), v128.load(values + at, 16), 0, 2);
    const baseIm = v128.shuffle<f64>(v128.load(values + at), v128.load(values + at, 16), 1, 3);
    let im = order === 0 ? f64x2.sub(zerothPower(baseRe), zerothPower(baseIm)) : baseIm;
    let re = order === 0 ? zerothPower(im) : baseRe;
    for (let bit = start; bit > 0; bit >>= 1) {
      const squareRe = f64x2.mul(f64x2.sub(re, im), f64x2.add(re, im));
      const squareIm = f64x2.mul(f64x2.add(re, re), im);
      re = order & bit ? f64x2.sub(f64x2.mul(squareRe, baseRe), f64x2.mul(squareIm, baseIm)) : squareRe;
      im = order & bit ? f64x2.add(f64x2.mul(squareRe, baseIm), f64x2.mul(squareIm, baseRe)) : squareIm;
    }
    v128.store(to + at, v128.shuffle<f64>(re, im, 0, 2));
    v128.store(to + at, v128.shuffle<f64>(re, im, 1, 3), 16);
  }
}
