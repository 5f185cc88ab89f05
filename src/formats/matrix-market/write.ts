import { kindOf, partsOf } from '../../array/dtype.js';
import { type NdArray, type NumericArray, sizeOf } from '../../array/nd-array.js';
import { transpose } from '../../array/permute.js';
import { Specials, TextWriter } from '../number-text/text-writer.js';
import type { Pieces } from '../options.js';

function fieldOf({ dtype }: NdArray): string {
  const kind = kindOf(dtype);
  if (kind === 'complex' || kind === 'float') return kind === 'float' ? 'real' : kind;
  // Readers take `integer` as signed.
  return dtype === 'uint64' ? 'unsigned-integer' : 'integer';
}

/** Every value, column by column. A vector is a column. */
export function writeMatrixMarket([[, array]]: ReadonlyMap<string, NdArray>): Pieces {
  const [rows = 1, columns = 1] = array.shape;
  const values = transpose(array) as NumericArray;
  const out = new TextWriter();
  out.text(`%%MatrixMarket matrix array ${fieldOf(array)} general\n${rows} ${columns}\n`);
  const size = sizeOf(array.shape);
  const isPairs = partsOf(array.dtype) === 2;
  const writeRun = out.numbers(values, { separator: isPairs ? ' ' : '\n', specials: Specials.bare });
  const run = isPairs ? 2 : size;
  for (let at = 0; at < size * partsOf(array.dtype); at += run) {
    writeRun(at, run);
    out.text('\n');
  }
  return out.finish();
}
