/** A magnitude as an exact binary fraction: `mantissa * 2^exponent`. */
export interface Binary {
  readonly mantissa: bigint;
  readonly exponent: number;
}

/** Finite, and not negative. */
export type Magnitude = number | Binary;

/** From here on, `toFixed` writes an exponent. */
const FIXED_LIMIT = 1e21;
const bits = new DataView(new ArrayBuffer(8));

function binaryOf(value: Magnitude): Binary {
  if (typeof value !== 'number') return value;
  bits.setFloat64(0, value);
  const biased = bits.getUint16(0) >> 4;
  const fraction = BigInt.asUintN(52, bits.getBigUint64(0));
  return { mantissa: biased ? fraction | (1n << 52n) : fraction, exponent: Math.max(biased, 1) - 1075 };
}

/** JavaScript rounds a tie away from zero, and Fortran to even. Only such a value can be one. */
function mayTie(value: number, places: number): boolean {
  return (value * 2 ** (places + 1)) % 2 === 1;
}

function scaled({ mantissa, exponent }: Binary, places: number): { whole: bigint; rounded: bigint } {
  const above = (mantissa << BigInt(Math.max(exponent, 0))) * 10n ** BigInt(Math.max(places, 0));
  const below = (1n << BigInt(Math.max(-exponent, 0))) * 10n ** BigInt(Math.max(-places, 0));
  const whole = above / below;
  const excess = 2n * (above - whole * below) - below;
  return { whole, rounded: excess > 0n || (excess === 0n && whole % 2n === 1n) ? whole + 1n : whole };
}

export function isZero(value: Magnitude): boolean {
  return typeof value === 'number' ? value === 0 : value.mantissa === 0n;
}

export function isWhole(value: Magnitude): boolean {
  if (typeof value === 'number') return Number.isInteger(value);
  return value.exponent >= 0 || BigInt.asUintN(-value.exponent, value.mantissa) === 0n;
}

/** The value rounded to `places` decimals, without its point, and with at least one digit before it. */
export function fixedDigits(value: Magnitude, places: number): string {
  if (typeof value === 'number' && value < FIXED_LIMIT && !mayTie(value, places)) {
    return value.toFixed(places).replace('.', '');
  }
  return `${scaled(binaryOf(value), places).rounded}`.padStart(places + 1, '0');
}

/** The value rounded to `count` digits, of which the first stands for `10^power`. */
export function significantDigits(value: Magnitude, count: number): { digits: string; power: number } {
  if (isZero(value)) return { digits: '0'.repeat(count), power: 0 };
  if (typeof value === 'number') {
    const [digits, exponent] = value.toExponential(count - 1).split('e');
    const power = Number(exponent);
    if (!mayTie(value, count - 1 - power)) return { digits: digits.replace('.', ''), power };
  }
  const binary = binaryOf(value);
  let power = Math.floor((binary.mantissa.toString(2).length - 1 + binary.exponent) * Math.log10(2));
  if (scaled(binary, -power).whole >= 10n) power++;
  const digits = `${scaled(binary, count - 1 - power).rounded}`;
  return { digits: digits.slice(0, count), power: power + digits.length - count };
}
