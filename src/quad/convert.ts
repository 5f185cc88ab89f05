/** `cast`, to and from the quadruple types. */
import { toDoubles } from '../array/doubles.js';
import {
  isSingle,
  isWideInteger,
  kindOf,
  type NumericDType,
  partsOf,
  partTypeOf,
  QUAD_WORDS,
  type QuadDType,
  rangeOf,
  showCapacity,
} from '../array/dtype.js';
import {
  type BinaryArray,
  isQuadArray,
  type NumericArray,
  type QuadArray,
  showPlace,
  sizeOf,
  zeros,
} from '../array/nd-array.js';
import { valueError } from '../errors.js';
import { isFiniteAt, isNegativeAt, isZeroAt, magnitudeAt, storeRounded } from './bits.js';
import { doubleAt, storeDouble } from './doubles.js';
import { showQuad } from './text/write.js';

/** Calls `move` with the place of each stored number of `array` in it and in an array of `parts` numbers an element. */
function eachNumber(array: BinaryArray, parts: number, move: (from: number, to: number) => void): void {
  const fromParts = partsOf(array.dtype);
  const shared = Math.min(parts, fromParts);
  for (let element = 0, size = sizeOf(array.shape); element < size; element++) {
    for (let part = 0; part < shared; part++) move(element * fromParts + part, element * parts + part);
  }
}

function checkReal(array: QuadArray, dtype: string, name: string): void {
  for (let element = 0, size = sizeOf(array.shape); element < size; element++) {
    if (isZeroAt(array.data, 2 * element + 1)) continue;
    const fault = `the imaginary part ${showQuad(array.data, 2 * element + 1)} does not fit ${dtype}`;
    throw valueError(fault, showPlace(name, array.shape, element));
  }
}

/** Exactly, since binary128 holds every value of the other types. */
export function toQuad(array: BinaryArray, dtype: QuadDType, name: string): QuadArray {
  if (array.dtype === dtype) return array as QuadArray;
  const parts = partsOf(dtype);
  if (parts < partsOf(array.dtype)) checkReal(toQuad(array, 'complex256', name), dtype, name);
  const result = zeros<QuadDType>(dtype, array.shape);
  const target = result.data;
  if (isQuadArray(array)) {
    eachNumber(array, parts, (from, to) => {
      for (let word = 0; word < QUAD_WORDS; word++)
        target[QUAD_WORDS * to + word] = array.data[QUAD_WORDS * from + word];
    });
  } else if (array.dtype === 'int64' || array.dtype === 'uint64') {
    eachNumber(array, parts, (from, to) => {
      const value = array.data[from];
      storeRounded(target, to, value < 0n, { mantissa: value < 0n ? -value : value, exponent: 0 });
    });
  } else {
    const doubles = toDoubles(array);
    eachNumber(array, parts, (from, to) => storeDouble(target, to, doubles[from]));
  }
  return result;
}

/** Undefined for a fraction, and for what is far beyond any integer type. */
function integerAt(data: Uint32Array, at: number): bigint | undefined {
  if (isZeroAt(data, at)) return 0n;
  const { mantissa, exponent } = magnitudeAt(data, at);
  const whole = exponent < 0 ? mantissa >> BigInt(-exponent) : 0n;
  if (whole === 0n || whole << BigInt(-exponent) !== mantissa) return undefined;
  return isNegativeAt(data, at) ? -whole : whole;
}

export function fromQuad(array: QuadArray, dtype: NumericDType, name: string): NumericArray {
  const { data } = array;
  const fromParts = partsOf(array.dtype);
  if (partsOf(dtype) < fromParts) checkReal(array, dtype, name);
  const result = zeros<NumericDType>(dtype, array.shape);
  const target: { [at: number]: number | bigint } = result.data;
  const toFloat = kindOf(partTypeOf(dtype)) === 'float';
  const [least, most] = toFloat ? [0n, 0n] : rangeOf(dtype);
  const single = isSingle(dtype);
  eachNumber(array, partsOf(dtype), (from, to) => {
    if (toFloat) {
      target[to] = doubleAt(data, from, single);
      if (Number.isFinite(target[to]) || !isFiniteAt(data, from)) return;
    } else {
      const value = integerAt(data, from);
      if (value !== undefined && value >= least && value <= most) {
        target[to] = isWideInteger(dtype) ? value : Number(value);
        return;
      }
    }
    const place = showPlace(name, array.shape, Math.floor(from / fromParts));
    throw valueError(`${showQuad(data, from)} does not fit ${showCapacity(dtype)}`, place);
  });
  return result;
}
