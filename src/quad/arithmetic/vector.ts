import { Complex, type Scalar } from './complex.js';
import { Real } from './real.js';
import { NUMBER_BYTES, reserve, room, scoped } from './room.js';

/** Packed numbers pass through a window of this many. */
const WINDOW = 2048;

/** A view of real or complex numbers in the kernel's memory. Methods that change it return it. */
export class Vector {
  /** `step` is in bytes. */
  constructor(
    readonly address: number,
    readonly length: number,
    readonly step: number,
    readonly parts: number,
  ) {}

  /** With anything in it. */
  static reserve(length: number, parts: number): Vector {
    return new Vector(reserve(length * parts * NUMBER_BYTES), length, parts * NUMBER_BYTES, parts);
  }

  /** Of binary128 storage. */
  static of(data: Uint32Array, parts: number): Vector {
    return Vector.reserve(data.length / 4 / parts, parts).unpack(data, 0);
  }

  at(index: number): number {
    return this.address + index * this.step;
  }

  range(start: number, end = this.length): Vector {
    return new Vector(this.at(start), end - start, this.step, this.parts);
  }

  /** The real parts (0) or the imaginary ones (1). */
  part(part: number): Vector {
    return new Vector(this.address + part * NUMBER_BYTES, this.length, this.step, 1);
  }

  get(index: number): Complex {
    return Complex.load(this.at(index), this.parts);
  }

  real(index: number): Real {
    return Real.load(this.at(index));
  }

  set(index: number, value: Scalar): void {
    Complex.from(value).store(this.at(index), this.parts);
  }

  /** Fills a vector with no gaps from binary128 storage, from element `start` on. */
  unpack(data: Uint32Array, start: number): this {
    return this.throughWindow((window, address, first, count) => {
      const from = 4 * (start * this.parts + first);
      room().words.set(data.subarray(from, from + 4 * count), window >>> 2);
      room().kernel.unpack(window, address, NUMBER_BYTES, count);
    });
  }

  /** Rounds a vector with no gaps into binary128 storage, from element `start` on. */
  pack(data: Uint32Array, start: number): void {
    this.throughWindow((window, address, first, count) => {
      const { kernel, words } = room();
      kernel.pack(address, NUMBER_BYTES, window, count);
      data.set(words.subarray(window >>> 2, (window >>> 2) + 4 * count), 4 * (start * this.parts + first));
    });
  }

  fill(value: Scalar): this {
    return this.copy(this.repeating(value));
  }

  /** Becomes `source`, which may be real where this is not, times 2^power. */
  copy(source: Vector, power = 0): this {
    for (let part = 0; part < source.parts; part++) {
      const offset = part * NUMBER_BYTES;
      room().kernel.copy(source.address + offset, source.step, this.address + offset, this.step, this.length, power, 0);
    }
    if (source.parts < this.parts) this.part(1).fill(Real.ZERO);
    return this;
  }

  clone(): Vector {
    return Vector.reserve(this.length, this.parts).copy(this);
  }

  conjugate(): this {
    const at = this.address + NUMBER_BYTES;
    if (this.parts === 2) room().kernel.copy(at, this.step, at, this.step, this.length, 0, 1);
    return this;
  }

  /** To binary128's precision. */
  round(): this {
    for (let index = 0; index < this.length; index++) {
      const { re, im } = this.get(index);
      this.set(index, new Complex(re.rounded(), im.isZero ? im : im.rounded()));
    }
    return this;
  }

  swap(other: Vector): void {
    for (let offset = 0; offset < this.parts * NUMBER_BYTES; offset += NUMBER_BYTES) {
      room().kernel.swap(this.address + offset, this.step, other.address + offset, other.step, this.length);
    }
  }

  /** Adds each of `other`, or one value to all. */
  add(other: Vector | Scalar, sign: 1 | -1 = 1): this {
    const { address, step } = other instanceof Vector ? other : this.repeating(other);
    for (let offset = 0; offset < this.parts * NUMBER_BYTES; offset += NUMBER_BYTES) {
      room().kernel.addTo(address + offset, step, this.address + offset, this.step, this.length, +(sign < 0));
    }
    return this;
  }

  addMultiple(factor: Scalar, x: Vector): this {
    const { re, im } = Complex.from(factor);
    this.addPart(0, re, x, 0);
    if (this.parts === 1) return this;
    this.addPart(1, re, x, 1);
    this.addPart(0, im.negated(), x, 1);
    this.addPart(1, im, x, 0);
    return this;
  }

  /** Multiplies by each of `other`, or all by one value. */
  multiply(other: Vector | Scalar): this {
    const isReal = other instanceof Vector ? other.parts === 1 : Complex.from(other).isReal;
    const { address, step } = other instanceof Vector ? other : this.repeating(other);
    const { kernel } = room();
    kernel.multiplyBy(address, step, this.address, this.step, this.length, isReal ? 1 : 2);
    if (isReal && this.parts === 2)
      kernel.multiplyBy(address, step, this.address + NUMBER_BYTES, this.step, this.length, 1);
    return this;
  }

  divide(divisor: Scalar): this {
    const value = Complex.from(divisor);
    if (!value.isReal) return this.multiply(value.conjugate()).divide(value.re.squared().plus(value.im.squared()));
    const { kernel, registers } = room();
    for (let offset = 0; offset < this.parts * NUMBER_BYTES; offset += NUMBER_BYTES) {
      kernel.divideBy(value.re.store(registers), this.address + offset, this.step, this.length);
    }
    return this;
  }

  /** Raises each to a whole power from 1, by squaring. */
  raise(power: number): this {
    return scoped(() => {
      const base = power & (power - 1) ? this.clone() : this;
      for (let bit = 30 - Math.clz32(power); bit >= 0; bit--) {
        this.multiply(this);
        if ((power >>> bit) & 1) this.multiply(base);
      }
      return this;
    });
  }

  /** (this, other) = (c this + s other, c other - s this). */
  rotate(other: Vector, c: Real, s: Real): void {
    const { kernel, registers } = room();
    new Complex(c, s).store(registers, 2);
    for (let offset = 0; offset < this.parts * NUMBER_BYTES; offset += NUMBER_BYTES) {
      kernel.rotate(registers, this.address + offset, this.step, other.address + offset, other.step, this.length);
    }
  }

  /** Like all the sums here, it is exact until it is rounded. */
  sum(): Complex {
    const { kernel, registers } = room();
    for (let offset = 0; offset < this.parts * NUMBER_BYTES; offset += NUMBER_BYTES) {
      kernel.addValues(this.address + offset, this.step, this.length);
      kernel.total(registers + offset);
    }
    return Complex.load(registers, this.parts);
  }

  /** Replaces each by the sum up to it. */
  accumulate(): this {
    for (let part = 0; part < this.parts; part++)
      room().kernel.runningSums(this.part(part).address, this.step, this.length);
    return this;
  }

  /** sum(conj(this) other). */
  dot(other: Vector): Complex {
    const { kernel, registers } = room();
    kernel.dot(this.address, this.step, other.address, other.step, this.length, this.parts, 1, 0, 0, registers);
    return Complex.load(registers, this.parts);
  }

  sumOfSquares(): Real {
    const { kernel, registers } = room();
    for (let at = this.address; at < this.address + this.parts * NUMBER_BYTES; at += NUMBER_BYTES) {
      kernel.addProducts(at, this.step, at, this.step, this.length, 0);
    }
    kernel.total(registers);
    return Real.load(registers);
  }

  norm(): Real {
    return this.sumOfSquares().sqrt();
  }

  /** A new real vector. */
  map(change: (value: Complex) => Real): Vector {
    const result = Vector.reserve(this.length, 1);
    for (let index = 0; index < this.length; index++) change(this.get(index)).store(result.at(index));
    return result;
  }

  moduli(): Vector {
    return this.map((value) => value.abs());
  }

  /** The position of the first entry with the largest part. NaN counts as the largest, and then an infinity. */
  indexOfLargest(): number {
    return room().kernel.largest(this.address, this.step, this.length, this.parts);
  }

  largest(): Complex {
    return this.length === 0 ? Complex.ZERO : this.get(this.indexOfLargest());
  }

  /** Good until the next scalar operation. */
  private repeating(value: Scalar): Vector {
    return new Vector(Complex.from(value).store(room().registers, this.parts), this.length, 0, this.parts);
  }

  private addPart(part: number, factor: Real, x: Vector, xPart: number): void {
    if (factor.isZero) return;
    const { kernel, registers } = room();
    const [from, to] = [x.address + xPart * NUMBER_BYTES, this.address + part * NUMBER_BYTES];
    kernel.addMultiple(factor.store(registers), from, x.step, to, this.step, this.length);
  }

  private throughWindow(move: (window: number, address: number, first: number, count: number) => void): this {
    const numbers = this.length * this.parts;
    return scoped(() => {
      const window = reserve(16 * Math.min(numbers, WINDOW));
      for (let first = 0; first < numbers; first += WINDOW) {
        move(window, this.address + first * NUMBER_BYTES, first, Math.min(WINDOW, numbers - first));
      }
      return this;
    });
  }
}
