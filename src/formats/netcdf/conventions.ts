// The attributes by which netCDF and HDF5 files mark missing values and pack the others.
import { toDoubles } from '../../array/doubles.js';
import { isComplex, isWideInteger, itemBytes, kindOf, type NumericDType } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import { bytesOf, type NumericArray, ndArray, showPlace } from '../../array/nd-array.js';
import { quote, valueError } from '../../errors.js';
import { Damage, Unread } from '../binary/faults.js';
import { vectorOf } from '../binary/values.js';
import type { ReadContext, Variable } from '../format.js';

export type Attributes = (name: string) => NumericArray | string | undefined;

/** What netCDF leaves in floats that were never written, unless `_FillValue` says otherwise. */
const DEFAULT_FILL = 15 * 2 ** 119;
const MAX_CODES = 64;
const EXACT = 2n ** 53n;

/** Some writers give numbers as text. */
function numbersIn(attribute: ReturnType<Attributes>): (number | bigint)[] {
  if (typeof attribute === 'string')
    return attribute.trim() && !Number.isNaN(Number(attribute)) ? [Number(attribute)] : [];
  if (attribute && attribute.data.length > MAX_CODES)
    throw new Unread(`an attribute of more than ${MAX_CODES} numbers`);
  return attribute ? [...attribute.data] : [];
}

function factor(attributes: Attributes, name: string): number | undefined {
  const attribute = attributes(name);
  const numbers = numbersIn(attribute);
  if (attribute !== undefined && numbers.length !== 1) throw new Damage(`its ${name} is not one number`);
  return attribute === undefined ? undefined : Number(numbers[0]);
}

/** The values that mean "missing", as an array of `dtype` would hold them. */
function missingCodes(attributes: Attributes, dtype: NumericDType, wasSigned: boolean): (number | bigint)[] {
  const fill = numbersIn(attributes('_FillValue'));
  const codes = [...fill, ...numbersIn(attributes('missing_value'))];
  if (kindOf(dtype) === 'float') {
    const all = [...codes.map(Number), ...(fill.length === 0 ? [DEFAULT_FILL] : [])];
    return dtype === 'float32' ? all.map(Math.fround) : all;
  }
  return codes
    .filter((code) => Number.isInteger(Number(code)))
    .map((code) => (wasSigned ? BigInt.asUintN(8 * itemBytes(dtype), BigInt(code)) : BigInt(code)))
    .map((code) => (isWideInteger(dtype) ? code : Number(code)));
}

/** The values that a variable stands for. It keeps its type, unless it is scaled or has integers that are missing. */
export function unpack(name: string, stored: NumericArray, attributes: Attributes, context: ReadContext): NumericArray {
  const [scale, offset] = [factor(attributes, 'scale_factor'), factor(attributes, 'add_offset')];
  const isScaled = (scale ?? 1) !== 1 || (offset ?? 0) !== 0;
  if (isComplex(stored.dtype) && isScaled) throw new Unread(`scaled complex values in ${quote(name)}`);
  if (isComplex(stored.dtype) || stored.dtype === 'bool') return stored;
  // netCDF 3 has no unsigned types.
  const wasSigned = stored.dtype.startsWith('int') && `${attributes('_Unsigned')}`.toLowerCase() === 'true';
  const { shape } = stored;
  const array = wasSigned ? { ...vectorOf(bytesOf(stored.data), `u${stored.dtype}` as NumericDType), shape } : stored;
  const values = array.data as Float64Array;
  const codes = (missingCodes(attributes, array.dtype, wasSigned) as number[]).filter(
    (code) => values.indexOf(code) >= 0,
  );
  if (!isScaled && codes.length === 0) return array;

  const dtype = array.dtype === 'float32' && !isScaled ? 'float32' : 'float64';
  context.inflater.claim(values.length * (itemBytes(dtype) - itemBytes(array.dtype)), `the variable ${quote(name)}`);
  const result =
    dtype === 'float32' ? allocateDirty(Float32Array, values.length) : allocateDirty(Float64Array, values.length);
  result.set(isWideInteger(array.dtype) ? toDoubles(array) : values);
  const [times, plus] = [scale ?? 1, offset ?? 0];
  if (isScaled) for (let at = 0; at < result.length; at++) result[at] = result[at] * times + plus;
  for (const code of codes) for (let at = 0; at < result.length; at++) if (values[at] === code) result[at] = Number.NaN;
  if (isWideInteger(array.dtype) && !isScaled && !context.options.dtype) {
    const at = values.findIndex((value, at) => (value > EXACT || value < -EXACT) && !Number.isNaN(result[at]));
    const fault = `${values[at]} is beyond 2^53, and the missing values need float64; allow the rounding with dtype=float64`;
    if (at >= 0) throw valueError(fault, showPlace(name, shape, at));
  }
  return ndArray(dtype, shape, result);
}

/** Coordinate axes are read only by name, unless the file has no other numbers. */
export function withAxesAside(variables: Map<string, Variable>, axes: ReadonlySet<string>): Map<string, Variable> {
  const hasData = [...variables].some(([name, { auxiliary }]) => !auxiliary && !axes.has(name));
  if (!hasData) return variables;
  return new Map(
    [...variables].map(([name, variable]) => [name, axes.has(name) ? { ...variable, auxiliary: true } : variable]),
  );
}
