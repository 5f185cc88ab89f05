import { exponentOf, productError, sumError, timesPowerOfTwo } from '../../floats.js';

const DIGIT_BITS = 32;
const RADIX = 2 ** DIGIT_BITS;
/** The last bit of a subnormal double. */
const LEAST_EXPONENT = -1074;
/** For the whole range of doubles, and carries. */
const DIGITS = 70;
/** More than two doubles hold. */
const READ_DIGITS = 5;

/** What turns a value into units of each digit. It is applied twice, because the whole factor may be out of range. */
const ROOT_SCALES = Float64Array.from({ length: DIGITS }, (_, place) =>
  timesPowerOfTwo(1, -(LEAST_EXPONENT + DIGIT_BITS * place) / 2),
);

/** (high + low) * 2^exponent. */
export interface Scaled {
  readonly high: number;
  readonly low: number;
  readonly exponent: number;
}

/**
 * A sum of doubles with no rounding at all, as a fixed-point number. Each digit is within half the radix of 0, on either
 * side, so a carry seldom goes far and the leading digits alone give the value.
 */
export class ExactSum {
  private readonly digits = new Float64Array(DIGITS);
  /** No digit above this is in use. */
  private top = 0;
  /** The sum of the terms that are not finite. */
  private beyond = 0;

  clear(): void {
    this.digits.fill(0);
    this.top = 0;
    this.beyond = 0;
  }

  add(value: number): void {
    if (!Number.isFinite(value)) this.beyond += value;
    if (value === 0 || this.beyond !== 0) return;
    const { digits } = this;
    let place = Math.max(exponentOf(value) - 52 - LEAST_EXPONENT, 0) >> 5;
    for (let carry = value * ROOT_SCALES[place] * ROOT_SCALES[place]; carry !== 0; place++) {
      const upper = Math.floor(carry / RADIX);
      const digit = digits[place] + (carry - upper * RADIX);
      const over = Math.floor(digit / RADIX + 0.5);
      digits[place] = digit - over * RADIX;
      carry = upper + over;
    }
    this.top = Math.max(this.top, place - 1);
  }

  /** The sum divided by a whole number, to twice a double's precision. */
  over(divisor: number): Scaled {
    if (this.beyond !== 0) return { high: this.beyond, low: 0, exponent: 0 };
    const { digits } = this;
    while (this.top > 0 && digits[this.top] === 0) this.top--;
    const last = Math.max(this.top - READ_DIGITS + 1, 0);
    let sum = 0;
    let error = 0;
    for (let place = this.top; place >= last; place--) {
      const next = sum * RADIX + digits[place];
      error = error * RADIX + sumError(sum * RADIX, digits[place], next);
      sum = next;
    }
    const high = sum / divisor;
    const product = high * divisor;
    const low = (sum - product - productError(high, divisor, product) + error) / divisor;
    return { high, low, exponent: LEAST_EXPONENT + DIGIT_BITS * last };
  }
}

export function rounded({ high, low, exponent }: Scaled): number {
  return timesPowerOfTwo(high + low, exponent);
}
