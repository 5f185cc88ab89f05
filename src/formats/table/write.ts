import { partsOf } from '../../array/dtype.js';
import { type NdArray, showShape } from '../../array/nd-array.js';
import { valueError } from '../../errors.js';
import { type RunWriter, Specials, TextWriter } from '../number-text/text-writer.js';
import type { Pieces } from '../options.js';

/** Quoted, and led by an apostrophe where a spreadsheet would otherwise run it as a formula. */
function textCell(text: string): string {
  const guard = /^(\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n])/.test(text) ? "'" : '';
  return `"${guard}${text.replaceAll('"', '""')}"`;
}

export function checkTableShape(shape: readonly number[]): void {
  if (shape.length > 2) {
    throw valueError(
      `a table holds rank 2 at the most, and the result has shape ${showShape(shape)}; ask for JSON or npy`,
      'format',
    );
  }
}

/** One row to a line; a vector is a column. Complex values take two columns. */
export function writeTable(array: NdArray, separator: string): Pieces {
  checkTableShape(array.shape);
  const out = new TextWriter();
  const [rows = 1, columns = 1] = array.shape;
  const cells = columns * partsOf(array.dtype);
  const writeRun: RunWriter =
    array.dtype === 'string'
      ? (start, count) =>
          out.text(
            array.data
              .slice(start, start + count)
              .map(textCell)
              .join(separator),
          )
      : out.numbers(array, { separator, specials: Specials.bare });
  for (let row = 0; row < rows; row++) {
    writeRun(row * cells, cells);
    out.text('\n');
  }
  return out.finish();
}
