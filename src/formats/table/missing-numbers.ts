import { isSingle, type NumericDType } from '../../array/dtype.js';

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Those of the option `missing` that are numbers, as a column of `dtype` would hold them. */
export function missingNumbers(missing: readonly string[] = [], dtype: NumericDType = 'float64'): number[] {
  return missing
    .map((text) => text.trim().replace(/[dq]/i, 'e').replace(',', '.'))
    .filter((text) => DECIMAL.test(text))
    .map((text) => (isSingle(dtype) ? Math.fround(Number(text)) : Number(text)));
}
