import { type BinaryDType, isSingle, kindOf, partsOf, partTypeOf, QUAD_WORDS } from '../../array/dtype.js';
import { type BinaryArray, isQuadArray, type QuadArray } from '../../array/nd-array.js';
import { valueError } from '../../errors.js';
import { isZeroAt, storeSpecial } from '../../quad/bits.js';
import { parseQuad } from '../../quad/text/read.js';

const DECIMAL = /^[-+]?((\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?|Infinity)$/i;

function digitsOf(missing: readonly string[]): string[] {
  return missing
    .map((text) =>
      text
        .trim()
        .replace(/d/i, 'e')
        .replace(',', '.')
        .replace(/inf(inity)?$/i, 'Infinity'),
    )
    .filter((text) => DECIMAL.test(text));
}

/** Those of the option `missing` that are numbers, as a column of `dtype` would hold them. */
export function missingNumbers(missing: readonly string[] = [], dtype: BinaryDType = 'float64'): number[] {
  return digitsOf(missing).map((text) => (isSingle(dtype) ? Math.fround(Number(text)) : Number(text)));
}

function markQuad({ data, dtype }: QuadArray, digits: string): void {
  const code = new Uint32Array(QUAD_WORDS);
  parseQuad(digits, code, 0);
  const parts = partsOf(dtype);
  for (let at = 0; at < data.length / QUAD_WORDS; at += parts) {
    const isSame = isZeroAt(code, 0)
      ? isZeroAt(data, at)
      : code.every((word, place) => word === data[QUAD_WORDS * at + place]);
    if (isSame && (parts === 1 || isZeroAt(data, at + 1))) storeSpecial(data, at, Number.NaN);
  }
}

/** Writes NaN over the values of a table that are among `missing`. */
export function markMissingNumbers(values: BinaryArray, missing: readonly string[] = []): void {
  if (isQuadArray(values)) {
    for (const digits of digitsOf(missing)) markQuad(values, digits);
    return;
  }
  const { data, dtype, shape } = values;
  const codes = new Set(missingNumbers(missing, dtype));
  const parts = partsOf(dtype);
  for (let at = 0; codes.size > 0 && at < data.length; at += parts) {
    if (!codes.has(Number(data[at])) || (parts === 2 && data[at + 1] !== 0)) continue;
    if (kindOf(partTypeOf(dtype)) !== 'float') {
      throw valueError(
        `${data[at]} is a missing value, and ${dtype} has no NaN`,
        `row ${Math.floor(at / shape[1]) + 1}`,
      );
    }
    data[at] = Number.NaN;
  }
}
