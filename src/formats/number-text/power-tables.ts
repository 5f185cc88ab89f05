import type { Workspace } from '../../kernels/kernel.js';

export interface PowerTables {
  widePowerAt(power: number): number;
  smallPowerAt(power: number): number;
}

const LEAST_POWER = -342;
const GREATEST_POWER = 324;

/** The leading 128 bits of 10^power, rounded down. They are also those of 5^power. */
function leadingBits(power: number): bigint {
  const five = 5n ** BigInt(Math.abs(power));
  const length = BigInt(five.toString(2).length);
  return power < 0 ? (1n << (length + 127n)) / five : (five << 128n) >> length;
}

/** Fills a kernel's tables. Reading and writing were each proved for their own choice of entries that `roundUp`. */
export function fillPowerTables(
  { exports, buffer }: Workspace<PowerTables>,
  roundUp: (power: number) => boolean,
): void {
  const wide = new BigUint64Array(buffer, exports.widePowerAt(LEAST_POWER));
  for (let power = LEAST_POWER; power <= GREATEST_POWER; power++) {
    const bits = leadingBits(power) + (roundUp(power) ? 1n : 0n);
    wide.set([bits, bits >> 64n], 2 * (power - LEAST_POWER));
  }
  const small = new BigUint64Array(buffer, exports.smallPowerAt(0), 20);
  for (let power = 0; power < small.length; power++) small[power] = 10n ** BigInt(power);
}
