import { Real } from './real.js';
import { NUMBER_BYTES } from './room.js';

/** An entry of a real or a complex vector, so that an algorithm is written once. A real one skips the imaginary work. */
export class Complex {
  static readonly ZERO = new Complex(Real.ZERO);
  static readonly ONE = new Complex(Real.ONE);
  static readonly NAN = new Complex(Real.NAN, Real.NAN);

  constructor(
    readonly re: Real,
    readonly im: Real = Real.ZERO,
  ) {}

  static from(value: Scalar): Complex {
    return value instanceof Complex ? value : new Complex(value);
  }

  static load(address: number, parts: number): Complex {
    return new Complex(Real.load(address), parts === 2 ? Real.load(address + NUMBER_BYTES) : Real.ZERO);
  }

  /** Returns `address`. */
  store(address: number, parts: number): number {
    if (parts === 2) this.im.store(address + NUMBER_BYTES);
    return this.re.store(address);
  }

  get isReal(): boolean {
    return this.im.isZero;
  }

  get isZero(): boolean {
    return this.re.isZero && this.im.isZero;
  }

  get isFinite(): boolean {
    return this.re.isFinite && this.im.isFinite;
  }

  /** Of the larger part, as a double: a quick measure of size. */
  log2(): number {
    return this.isReal ? this.re.log2() : Math.max(this.re.log2(), this.im.log2());
  }

  abs(): Real {
    return this.re.hypot(this.im);
  }

  /** The number of modulus 1 in its direction; 1 for 0. */
  phase(): Complex {
    if (!this.isReal) return this.over(this.abs());
    return this.re.hasMinusSign && !this.re.isZero ? Complex.ONE.negated() : Complex.ONE;
  }

  conjugate(): Complex {
    return this.isReal ? this : new Complex(this.re, this.im.negated());
  }

  negated(): Complex {
    return new Complex(this.re.negated(), this.isReal ? this.im : this.im.negated());
  }

  /** Times 2^power. */
  scaled(power: number): Complex {
    return new Complex(this.re.scaled(power), this.im.scaled(power));
  }

  plus(other: Complex): Complex {
    return new Complex(this.re.plus(other.re), other.isReal ? this.im : this.im.plus(other.im));
  }

  minus(other: Complex): Complex {
    return new Complex(this.re.minus(other.re), other.isReal ? this.im : this.im.minus(other.im));
  }

  times(other: Scalar): Complex {
    const { re, im } = this;
    if (other instanceof Real) return new Complex(re.times(other), this.isReal ? im : im.times(other));
    if (other.isReal) return this.times(other.re);
    return new Complex(re.times(other.re).minus(im.times(other.im)), re.times(other.im).plus(im.times(other.re)));
  }

  over(other: Scalar): Complex {
    if (other instanceof Real) return new Complex(this.re.over(other), this.isReal ? this.im : this.im.over(other));
    if (other.isReal) return this.over(other.re);
    return this.times(other.conjugate()).over(other.re.squared().plus(other.im.squared()));
  }

  /** The root whose real part is not negative. */
  sqrt(): Complex {
    if (this.isZero) return this;
    const larger = this.abs().plus(this.re.abs()).scaled(-1).sqrt();
    const smaller = this.im.abs().over(larger).scaled(-1);
    const [re, im] = this.re.hasMinusSign ? [smaller, larger] : [larger, smaller];
    return new Complex(re, this.im.hasMinusSign && !this.isReal ? im.negated() : im);
  }
}

export type Scalar = Real | Complex;
