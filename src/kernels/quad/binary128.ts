// Between IEEE 754 binary128 and the working form.
import {
  exponentOf,
  highOf,
  INFINITE,
  isOrdinary,
  lowOf,
  NOT_A_NUMBER,
  put,
  putSpecial,
  putWords,
  signOf,
  ZERO,
} from './number';

const BIAS: i32 = 16383;
const ALL_ONES: i32 = 0x7fff;
/** The working form's bits beyond binary128's 113. */
const SPARE_BITS: i32 = 15;

/** Reads `count` neighbouring numbers, exactly. */
export function unpack(from: usize, to: usize, step: usize, count: i32): void {
  for (let left = count, at = from, out = to; left > 0; left--, at += 16, out += step) {
    const top = load<u64>(at, 8);
    const sign = i32(top >> 63);
    const field = i32(top >> 48) & ALL_ONES;
    const high = ((top << 16) >> 1) | (load<u64>(at) >> 49);
    const low = load<u64>(at) << 15;
    if (u32(field - 1) < u32(ALL_ONES - 1)) put(out, sign, field - BIAS, high | (1 << 63), low);
    else if ((high | low) === 0) putSpecial(out, sign, field === 0 ? ZERO : INFINITE);
    else if (field === 0) putWords(out, sign, 1 - BIAS, high, low, 0);
    else putSpecial(out, 0, NOT_A_NUMBER);
  }
}

/** Writes `count` numbers side by side, each rounded to the nearest, a tie to the even one. */
export function pack(from: usize, step: usize, to: usize, count: i32): void {
  for (let left = count, at = from, out = to; left > 0; left--, at += step, out += 16) {
    const sign = u64(signOf(at)) << 63;
    const field = exponentOf(at) + BIAS;
    let high = highOf(at);
    let low = lowOf(at);
    if (!isOrdinary(high) || field >= ALL_ONES) {
      store<u64>(out, 0);
      store<u64>(
        out,
        high === NOT_A_NUMBER ? u64(0xffff) << 47 : high === ZERO ? sign : sign | (u64(ALL_ONES) << 48),
        8,
      );
      continue;
    }
    for (let below = min<i32>(1 - field, 128); below > 0; below--) {
      low = (low >> 1) | (high << 63) | (low & 1);
      high >>= 1;
    }
    const kept = (high << 49) | (low >> SPARE_BITS);
    const up = u64((low & 0x7fff) + (kept & 1) > 0x4000);
    // The leading bit adds one to the exponent field, as does a carry from rounding.
    store<u64>(out, kept + up);
    store<u64>(out, sign | ((u64(max<i32>(field - 1, 0)) << 48) + (high >> SPARE_BITS) + u64(kept + up < up)), 8);
  }
}
