import { bitLength } from '../bits.js';
import { parseQuad } from '../text/read.js';
import { NUMBER_BYTES, room } from './room.js';

const [ZERO_KIND, INFINITE_KIND, NAN_KIND] = [0, 1, 2];
const PACKED = new Uint32Array(4);
const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);

/**
 * A value in the kernel's working form: 128 bits, rounded to odd, with an exponent that nothing here can exhaust. So no
 * routine scales against overflow, and a result is rounded to binary128 once, as it leaves.
 */
export class Real {
  static readonly ZERO = Real.special(ZERO_KIND);
  static readonly INFINITY = Real.special(INFINITE_KIND);
  static readonly NAN = Real.special(NAN_KIND);
  static readonly ONE = Real.of(1);

  /** The significand's words, the lowest first. `exponent` is the leading bit's, and 0 where there is none. */
  private constructor(
    private readonly first: number,
    private readonly second: number,
    private readonly third: number,
    private readonly top: number,
    readonly exponent: number,
    private readonly sign: number,
  ) {}

  private static special(kind: number, sign = 0): Real {
    return new Real(0, 0, kind, 0, 0, sign);
  }

  static of(value: number): Real {
    if (Number.isNaN(value)) return Real.NAN;
    if (value === 0 || !Number.isFinite(value)) return Real.special(value ? INFINITE_KIND : ZERO_KIND, +(value < 0));
    if (Math.abs(value) < 2 ** -1022) return Real.of(value * 2 ** 64).scaled(-64);
    double[0] = value;
    const [low, high] = [doubleWords[0], doubleWords[1]];
    return new Real(
      0,
      0,
      low << 11,
      (high << 11) | (low >>> 21) | (1 << 31),
      ((high >> 20) & 2047) - 1023,
      high >>> 31,
    );
  }

  /** An option as the caller wrote it: 1.1, and not the double nearest to that. */
  static ofDecimal(value: number): Real {
    parseQuad(String(value), PACKED, 0);
    return Real.unpack(PACKED, 0);
  }

  /** whole * 2^power. */
  static ofBinary(whole: bigint, power: number): Real {
    if (whole <= 0n) return whole === 0n ? Real.ZERO : Real.ofBinary(-whole, power).negated();
    const extra = bitLength(whole) - 128;
    const kept = whole >> BigInt(extra);
    const odd = kept << BigInt(extra) === whole ? kept : kept | 1n;
    const [first, second, third, top] = [0n, 32n, 64n, 96n].map((shift) => Number(BigInt.asIntN(32, odd >> shift)));
    return new Real(first, second, third, top, power + extra + 127, 0);
  }

  /** Number `at` of binary128 storage. */
  static unpack(data: Uint32Array, at: number): Real {
    const { kernel, words, registers } = room();
    for (let word = 0; word < 4; word++) words[(registers >>> 2) + word] = data[4 * at + word];
    kernel.unpack(registers, registers + NUMBER_BYTES, 0, 1);
    return Real.load(registers + NUMBER_BYTES);
  }

  static load(address: number): Real {
    const { words } = room();
    const at = address >>> 2;
    return new Real(words[at], words[at + 1], words[at + 2], words[at + 3], words[at + 4], words[at + 5]);
  }

  /** Returns `address`. */
  store(address: number): number {
    const { words } = room();
    const at = address >>> 2;
    words[at] = this.first;
    words[at + 1] = this.second;
    words[at + 2] = this.third;
    words[at + 3] = this.top;
    words[at + 4] = this.exponent;
    words[at + 5] = this.sign;
    return address;
  }

  /** Rounds it into number `at` of binary128 storage. */
  pack(data: Uint32Array, at: number): void {
    const { kernel, words, registers } = room();
    kernel.pack(this.store(registers + NUMBER_BYTES), 0, registers, 1);
    for (let word = 0; word < 4; word++) data[4 * at + word] = words[(registers >>> 2) + word];
  }

  /** To binary128's precision, whatever its exponent. */
  rounded(): Real {
    this.scaled(-this.exponent).pack(PACKED, 0);
    return Real.unpack(PACKED, 0).scaled(this.exponent);
  }

  get isZero(): boolean {
    return this.top === 0 && this.third === ZERO_KIND;
  }

  get isFinite(): boolean {
    return this.top !== 0 || this.third === ZERO_KIND;
  }

  get isNaN(): boolean {
    return this.top === 0 && this.third === NAN_KIND;
  }

  /** -0 too. */
  get hasMinusSign(): boolean {
    return this.sign === 1;
  }

  get isPositive(): boolean {
    return this.sign === 0 && !this.isZero && !this.isNaN;
  }

  /** Within a double's rounding. */
  toNumber(): number {
    const size = (this.top >>> 0) * 2 ** -31 + (this.third >>> 0) * 2 ** -63;
    const half = this.exponent >> 1;
    const special = this.isNaN ? Number.NaN : this.isZero ? 0 : Number.POSITIVE_INFINITY;
    return (1 - 2 * this.sign) * (this.top === 0 ? special : size * 2 ** half * 2 ** (this.exponent - half));
  }

  /** What `ofBinary` takes, for a finite value. */
  toBinary(): [whole: bigint, power: number] {
    const size = [this.top, this.third, this.second, this.first].reduce(
      (sum, word) => (sum << 32n) | BigInt(word >>> 0),
      0n,
    );
    return [this.sign ? -size : size, this.exponent - 127];
  }

  /** Of the magnitude, as a double. */
  log2(): number {
    return this.top === 0 ? Math.log2(Math.abs(this.toNumber())) : this.exponent + Math.log2(this.top >>> 0) - 31;
  }

  negated(): Real {
    return new Real(this.first, this.second, this.third, this.top, this.exponent, this.sign ^ 1);
  }

  abs(): Real {
    return this.sign ? this.negated() : this;
  }

  /** Times 2^power. */
  scaled(power: number): Real {
    return this.top
      ? new Real(this.first, this.second, this.third, this.top, (this.exponent + power) | 0, this.sign)
      : this;
  }

  plus(other: Real): Real {
    const { kernel, registers } = room();
    kernel.add(this.store(registers), other.store(registers + NUMBER_BYTES), 0, registers);
    return Real.load(registers);
  }

  minus(other: Real): Real {
    const { kernel, registers } = room();
    kernel.add(this.store(registers), other.store(registers + NUMBER_BYTES), 1, registers);
    return Real.load(registers);
  }

  times(other: Real): Real {
    const { kernel, registers } = room();
    kernel.multiply(this.store(registers), other.store(registers + NUMBER_BYTES), registers);
    return Real.load(registers);
  }

  over(other: Real): Real {
    const { kernel, registers } = room();
    kernel.divide(this.store(registers), other.store(registers + NUMBER_BYTES), registers);
    return Real.load(registers);
  }

  squared(): Real {
    return this.times(this);
  }

  sqrt(): Real {
    const { kernel, registers } = room();
    kernel.squareRoot(this.store(registers), registers);
    return Real.load(registers);
  }

  hypot(other: Real): Real {
    if (other.isZero || this.isZero) return (other.isZero ? this : other).abs();
    return this.squared().plus(other.squared()).sqrt();
  }

  /** False if either is NaN. */
  exceeds(other: Real): boolean {
    return this.minus(other).isPositive;
  }

  min(other: Real): Real {
    return this.exceeds(other) ? other : this;
  }

  max(other: Real): Real {
    return other.exceeds(this) ? other : this;
  }
}
