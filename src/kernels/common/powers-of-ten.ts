const LEAST_POWER: i32 = -342;
const GREATEST_POWER: i32 = 324;

/** The leading 128 bits of each power of ten, low word first. The host fills it. */
const WIDE_POWERS = memory.data((GREATEST_POWER - LEAST_POWER + 1) * 16, 16);
/** 10^0 to 10^19 as integers. The host fills it. */
const SMALL_POWERS = memory.data(20 * 8, 16);

// @inline
export function widePowerAt(power: i32): usize {
  return WIDE_POWERS + (usize(power - LEAST_POWER) << 4);
}

// @inline
export function smallPowerAt(power: i32): usize {
  return SMALL_POWERS + (usize(power) << 3);
}

// @inline
export function smallPower(power: i32): u64 {
  return load<u64>(smallPowerAt(power));
}
