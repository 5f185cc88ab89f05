// Giulietti's Schubfach method: the shortest decimal that reads back as a given float, and of those the nearest.
import { widePowerAt } from '../common/powers-of-ten';
import { multiplyHigh } from '../common/wide-multiply';

/** The power of ten that goes with the digits last returned. */
export let decimalExponent: i32 = 0;

/** The top word of power * factor, made odd if it is inexact, so that comparisons with even numbers stay exact. */
// @inline
function scaleToOdd(high: u64, low: u64, factor: u64): u64 {
  const carried = multiplyHigh(low, factor);
  const middle = high * factor + carried;
  return (multiplyHigh(high, factor) + u64(middle < carried)) | u64(middle > 1);
}

/** The digits of whole * 2^power. `atBinade` says that the float below is half as far away as the one above. */
// @inline
export function shortestDigits(whole: u64, power: i32, atBinade: bool): u64 {
  const tens = (power * 1262611 - (atBinade ? 524031 : 0)) >> 22;
  const shift = u64(power + ((-tens * 1741647) >> 19) + 1);
  const high = load<u64>(widePowerAt(-tens), 8);
  const low = load<u64>(widePowerAt(-tens));
  // In quarters of 10^tens: the value, and the ends of the interval that rounds to it.
  const value = scaleToOdd(high, low, (4 * whole) << shift);
  const least = scaleToOdd(high, low, (4 * whole - 2 + u64(atBinade)) << shift) + (whole & 1);
  const most = scaleToOdd(high, low, (4 * whole + 2) << shift) - (whole & 1);

  const below = value >> 2;
  const belowFits = u64(least <= 4 * below);
  const aboveFits = u64(4 * below + 4 <= most);
  const nearerAbove = u64(value + (below & 1) > 4 * below + 2);
  const longer = below + (aboveFits & ((belowFits ^ 1) | nearerAbove));

  // At most one multiple of ten fits. Which case holds is random, so it is chosen without a branch.
  const round = (below / 10) * 10;
  const roundFits = u64(least <= 4 * round);
  const nextRoundFits = u64(4 * round + 40 <= most);
  decimalExponent = tens;
  return select<u64>(round + 10 * nextRoundFits, longer, bool((roundFits ^ nextRoundFits) & u64(below >= 10)));
}
