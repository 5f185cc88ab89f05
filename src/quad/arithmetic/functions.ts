/** Elementary functions, good to a few bits of the working form's last. */
import { Complex } from './complex.js';
import { Real } from './real.js';

/** A series ends at a term this many powers of two below 1. */
const LAST_TERM_POWER = -132;

// Each constant is the sum of three doubles, which hold its first 159 bits.
const LN2 = [Math.LN2, 2.3190468138462996e-17, 5.707708438416212e-34];
const PI = [Math.PI, 1.2246467991473532e-16, -2.9947698097183397e-33];

function multipleOf(constant: readonly number[], factor: number): Real {
  return constant.reduceRight((sum, piece) => sum.plus(Real.of(piece).times(Real.of(factor))), Real.ZERO);
}

export function timesLn2(factor: number): Real {
  return multipleOf(LN2, factor);
}

export function timesPi(factor: number): Real {
  return multipleOf(PI, factor);
}

/** e^z by its series, for |z| up to about pi. */
export function smallExp(z: Complex): Complex {
  let [count, termSize] = [1, z.log2()];
  while (termSize > LAST_TERM_POWER) termSize += z.log2() + 0.5 - Math.log2(++count);
  let sum = Complex.ONE;
  for (; count > 0; count--) sum = Complex.ONE.plus(sum.times(z).over(Real.of(count)));
  return sum;
}

/** For x below a few million. */
export function exp(x: Real): Real {
  const twos = Math.round(x.toNumber() / Math.LN2);
  return twos < -(2 ** 24) ? Real.ZERO : smallExp(new Complex(x.minus(timesLn2(twos)))).re.scaled(twos);
}

/** Of x 2^power, for x that is not negative. */
export function log(x: Real, power = 0): Real {
  if (x.isZero || !x.isFinite) return x.isZero ? Real.INFINITY.negated() : x;
  const twos = Math.round(x.log2());
  const near = x.scaled(-twos);
  // log(near) = 2 (t + t^3 / 3 + t^5 / 5 + ...), where |t| < 0.18.
  const t = near.minus(Real.ONE).over(near.plus(Real.ONE));
  const square = t.squared();
  let sum = Real.ZERO;
  for (let term = Math.ceil(LAST_TERM_POWER / square.log2()); term >= 0; term--) {
    sum = sum.times(square).plus(Real.ONE.over(Real.of(2 * term + 1)));
  }
  return sum
    .times(t)
    .scaled(1)
    .plus(timesLn2(twos + power));
}

/** The argument of a finite z, from -pi to pi, as a double. */
export function roughAngle({ re, im }: Complex): number {
  const power = re.isZero || im.isZero ? re.exponent + im.exponent : Math.max(re.exponent, im.exponent);
  return Math.atan2(im.scaled(-power).toNumber(), re.scaled(-power).toNumber());
}

/** Turning back by a double's answer leaves an angle below 2^-50, which is its tangent to within the cube of that. */
export function angle(z: Complex): Real {
  const rough = Real.of(roughAngle(z));
  const turned = z.times(smallExp(new Complex(Real.ZERO, rough.negated())));
  return rough.plus(turned.im.over(turned.re));
}
