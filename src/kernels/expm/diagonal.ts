// Scaling brings a slow mode's diagonal entry so near 1 that its digits are rounded away, and squaring never gets them
// back. So while an entry is near 1, its distance from 1 is carried beside the matrix. A triangular matrix's diagonal is
// simply the exponential of its own.
import { imaginaryAt, isComplex, order, place } from './square';

// For each diagonal entry: the distance from 1, the original entry, and how much squaring has magnified its rounding,
// which is 0 while the distance is carried.
const RECORD_BYTES: usize = 40;
const ORIGINAL = 16;
const GROWTH = 32;

let records: usize = 0;
/** The greatest error so far of a diagonal entry, in epsilons of 1. */
export let worstError: f64 = 0;

// @inline
function put(address: usize, re: f64, im: f64): void {
  store<f64>(address, re);
  if (isComplex) store<f64>(address, im, 8);
}

export function remember(a: usize, room: usize): void {
  records = room;
  worstError = 0;
  for (let i: usize = 0; i < order; i++) {
    const record = records + i * RECORD_BYTES;
    store<f64>(record, load<f64>(place(a, i, i)), ORIGINAL);
    store<f64>(record, imaginaryAt(place(a, i, i)), ORIGINAL + 8);
    store<f64>(record, 0, GROWTH);
  }
}

/** Sets x's diagonal to the exponentials of the original one, times 2^exponent. */
export function setExactly(x: usize, exponent: i32): void {
  for (let i: usize = 0; i < order; i++) {
    const record = records + i * RECORD_BYTES;
    const size = Math.exp(NativeMath.scalbn(load<f64>(record, ORIGINAL), exponent));
    const angle = NativeMath.scalbn(load<f64>(record, ORIGINAL + 8), exponent);
    if (angle === 0) put(place(x, i, i), size, 0);
    else put(place(x, i, i), size * Math.cos(angle), size * Math.sin(angle));
  }
}

/** Takes the distances from `x`, which is the exponential less the identity. */
export function startDistances(x: usize): void {
  for (let i: usize = 0; i < order; i++) {
    store<f64>(records + i * RECORD_BYTES, load<f64>(place(x, i, i)));
    store<f64>(records + i * RECORD_BYTES, imaginaryAt(place(x, i, i)), 8);
    store<f64>(place(x, i, i), load<f64>(place(x, i, i)) + 1);
  }
}

/** Corrects the diagonal of `square`, which is x^2: a distance e becomes 2 e + e^2 + the sum of x_ik x_ki over k != i. */
export function squareDistances(x: usize, square: usize): void {
  for (let i: usize = 0; i < order; i++) {
    const record = records + i * RECORD_BYTES;
    const entry = place(square, i, i);
    const eRe = load<f64>(record);
    const eIm = load<f64>(record, 8);
    const growth = load<f64>(record, GROWTH);
    if (growth > 0 || abs(eRe) + abs(eIm) >= 0.5) {
      store<f64>(record, max(2 * growth, 2), GROWTH);
      worstError = max(worstError, growth * min(abs(load<f64>(entry)) + abs(imaginaryAt(entry)), 1));
      continue;
    }
    let re = eRe * eRe - eIm * eIm;
    let im = 2 * eRe * eIm;
    for (let k: usize = 0; k < order; k++) {
      if (k === i) continue;
      const across = place(x, i, k);
      const down = place(x, k, i);
      re += load<f64>(across) * load<f64>(down);
      if (!isComplex) continue;
      re -= load<f64>(across, 8) * load<f64>(down, 8);
      im += load<f64>(across) * load<f64>(down, 8) + load<f64>(across, 8) * load<f64>(down);
    }
    store<f64>(record, 2 * eRe + re);
    store<f64>(record, 2 * eIm + im, 8);
    put(entry, 1 + load<f64>(record), load<f64>(record, 8));
  }
}
