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

/** floor(log10) of the width of the interval that rounds to the float. */
// @inline
function tensFor(power: i32, atBinade: bool): i32 {
  return (power * 1262611 - (atBinade ? 524031 : 0)) >> 22;
}

/** From 1 to 4. */
// @inline
function shiftFor(power: i32, tens: i32): u64 {
  return u64(power + ((-tens * 1741647) >> 19) + 1);
}

/** The digits of whole * 2^power. `atBinade` says that the float below is half as far away as the one above. */
export function shortestDigits(whole: u64, power: i32, atBinade: bool): u64 {
  const tens = tensFor(power, atBinade);
  const shift = shiftFor(power, tens);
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

/** Far above the error of `quickDigits`'s product, which is below 2^30 in its units. */
const MARGIN: u64 = 1 << 33;

// @inline
function isClose(a: u64, b: u64): u32 {
  return u32(a - b + MARGIN < 2 * MARGIN);
}

/**
 * The same for a normal float that is not at a binade, from one approximate product in place of three exact ones. It
 * makes the same three comparisons, in units of 2^-60, and hands over whenever one is too close to call.
 */
// @inline
export function quickDigits(whole: u64, power: i32): u64 {
  const tens = tensFor(power, false);
  const shift = shiftFor(power, tens);
  const high = load<u64>(widePowerAt(-tens), 8);
  const factor = whole << shift;
  const carried = (load<u64>(widePowerAt(-tens)) >> 32) * (factor >> 32);
  const fraction = high * factor + carried;
  const below = multiplyHigh(high, factor) + u64(fraction < carried);
  const last = below % 10;
  const pastRound = (last << 60) | (fraction >> 4);
  const reach = high >> (5 - shift);
  const ten = u64(10) << 60;
  if (isClose(pastRound, reach) | isClose(pastRound + reach, ten) | isClose(fraction >> 4, u64(1) << 59))
    return shortestDigits(whole, power, false);
  decimalExponent = tens;
  const shorter = select<u64>(below - last, below + (fraction >> 63), pastRound < reach);
  return select<u64>(below - last + 10, shorter, pastRound + reach > ten);
}
