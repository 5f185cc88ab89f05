// Plane rotations of real or complex lines: (x, y) becomes (c x + s y, c y - conj(s) x), with c real.
import {
  conjugate,
  fromReal,
  hypotenuse,
  imaginaryPart,
  minus,
  plus,
  realPart,
  scaled,
  shrunk,
  size,
  times,
} from '../scalar';
import { LIFT, rotateDoubles } from '../vectors';

// The rotation last made by `aimRotation`.
let cosine: f64 = 1;
const SINE = memory.data(16, 16);

// @inline
export function modulus<T>(x: T): f64 {
  if (isVector<T>()) return hypotenuse(realPart<T>(x), imaginaryPart<T>(x));
  else return abs(x);
}

/** x / |x|, or 1 for 0. Subnormal numbers have too few bits to give it unit length. */
export function phase<T>(x: T): T {
  if (size<T>(x) === 0) return fromReal<T>(1);
  const lifted = size<T>(x) < 1e-290 ? scaled<T>(x, LIFT) : x;
  return shrunk<T>(lifted, modulus<T>(lifted));
}

/** Makes the rotation that takes (x, y) to (r, 0). */
export function aimRotation<T>(x: T, y: T): void {
  const lift = size<T>(x) + size<T>(y) < 1e-290 ? LIFT : 1;
  const kept = modulus<T>(scaled<T>(x, lift));
  const lost = conjugate<T>(scaled<T>(y, lift));
  const r = hypotenuse(kept, modulus<T>(lost));
  cosine = r === 0 ? 1 : kept / r;
  store<T>(SINE, r === 0 ? lost : times<T>(phase<T>(x), shrunk<T>(lost, r)));
}

/** Applies it, or its `conjugated` form, to two lines of `count` elements that lie `step` elements apart. */
// @noinline
export function rotate<T>(x: usize, y: usize, step: i32, count: i32, conjugated: bool = false): void {
  const c = cosine;
  const s = conjugated ? conjugate<T>(load<T>(SINE)) : load<T>(SINE);
  if (size<T>(s) === 0) return;
  if (!isVector<T>() && step === 1) {
    rotateDoubles(count, x, y, c, realPart<T>(s));
    return;
  }
  const sBar = conjugate<T>(s);
  const stepBytes = usize(step) * sizeof<T>();
  for (let done = 0, offset: usize = 0; done < count; done++, offset += stepBytes) {
    const first = load<T>(x + offset);
    const second = load<T>(y + offset);
    store<T>(x + offset, plus<T>(scaled<T>(first, c), times<T>(s, second)));
    store<T>(y + offset, minus<T>(scaled<T>(second, c), times<T>(sBar, first)));
  }
}
