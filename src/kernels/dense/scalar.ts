// Every algorithm here is written once for `T`: f64 for real matrices, and v128, as (re, im), for complex ones.
// The tests on `T` are resolved when the kernel is compiled.

export const EPSILON: f64 = f64.EPSILON;

/** The address of element (i, j) of a column-major matrix with `stride` elements to a column. */
// @inline
export function at<T>(a: usize, stride: i32, i: i32, j: i32): usize {
  return a + usize(i + j * stride) * sizeof<T>();
}

// @inline
export function item<T>(x: usize, i: i32): usize {
  return x + usize(i) * sizeof<T>();
}

// @inline
export function get(x: usize, i: i32): f64 {
  return load<f64>(item<f64>(x, i));
}

// @inline
export function put(x: usize, i: i32, value: f64): void {
  store<f64>(item<f64>(x, i), value);
}

// @inline
export function getIndex(x: usize, i: i32): i32 {
  return load<i32>(item<i32>(x, i));
}

// @inline
export function putIndex(x: usize, i: i32, value: i32): void {
  store<i32>(item<i32>(x, i), value);
}

/** For a positive, normal x. Scaling by it is exact. */
// @inline
export function powerOfTwoBelow(x: f64): f64 {
  return reinterpret<f64>(reinterpret<u64>(x) & 0x7ff0000000000000);
}

// @inline
export function fromReal<T>(x: f64): T {
  if (isVector<T>()) return f64x2(x, 0);
  else return x;
}

// @inline
export function realPart<T>(x: T): f64 {
  if (isVector<T>()) return f64x2.extract_lane(x, 0);
  else return x;
}

// @inline
export function imaginaryPart<T>(x: T): f64 {
  if (isVector<T>()) return f64x2.extract_lane(x, 1);
  else return 0;
}

// @inline
export function plus<T>(a: T, b: T): T {
  if (isVector<T>()) return f64x2.add(a, b);
  else return a + b;
}

// @inline
export function minus<T>(a: T, b: T): T {
  if (isVector<T>()) return f64x2.sub(a, b);
  else return a - b;
}

// @inline
export function scaled<T>(a: T, factor: f64): T {
  if (isVector<T>()) return f64x2.mul(a, f64x2.splat(factor));
  else return a * factor;
}

// @inline
export function shrunk<T>(a: T, divisor: f64): T {
  if (isVector<T>()) return f64x2.div(a, f64x2.splat(divisor));
  else return a / divisor;
}

// @inline
export function swapped(x: v128): v128 {
  return v128.shuffle<f64>(x, x, 1, 0);
}

// @inline
export function times<T>(a: T, b: T): T {
  if (isVector<T>()) {
    const im = imaginaryPart<T>(a);
    return f64x2.add(scaled<T>(b, realPart<T>(a)), f64x2.mul(swapped(b), f64x2(-im, im)));
  } else {
    return a * b;
  }
}

// @inline
export function conjugate<T>(a: T): T {
  if (isVector<T>()) return f64x2.mul(a, f64x2(1, -1));
  else return a;
}

// @inline
export function loadAs<T>(address: usize, conjugated: bool): T {
  if (isVector<T>()) return conjugated ? conjugate<T>(load<T>(address)) : load<T>(address);
  else return load<T>(address);
}

/** |re| + |im|: within a factor of 1.42 of the modulus, and cheap. */
// @inline
export function size<T>(a: T): f64 {
  if (isVector<T>()) return abs(realPart<T>(a)) + abs(imaginaryPart<T>(a));
  else return abs(a);
}

export function hypotenuse(a: f64, b: f64): f64 {
  const square = a * a + b * b;
  if (square > 1e-290 && square < 1e290) return sqrt(square);
  const most = max(abs(a), abs(b));
  return most === 0 ? 0 : most * sqrt((a / most) * (a / most) + (b / most) * (b / most));
}

/** a / b. A complex divisor is scaled first, so that its square stays in range. */
// @inline
export function over<T>(a: T, b: T): T {
  if (isVector<T>()) {
    const scale = max(abs(realPart<T>(b)), abs(imaginaryPart<T>(b)));
    const unit = shrunk<T>(b, scale);
    const square = realPart<T>(times<T>(unit, conjugate<T>(unit)));
    return shrunk<T>(shrunk<T>(times<T>(a, conjugate<T>(unit)), square), scale);
  } else {
    return a / b;
  }
}
