import { cast } from '../../array/cast.js';
import { toDoubles } from '../../array/doubles.js';
import { itemBytes, type NumericDType, realTypeOf } from '../../array/dtype.js';
import type { NumericArray } from '../../array/nd-array.js';
import { quote } from '../../errors.js';
import { Cursor } from '../binary/cursor.js';
import { type Blame, Damage, Unread, unreadVariable } from '../binary/faults.js';
import { checkVariableCount, complexOf, storedShape, vectorOf } from '../binary/values.js';
import { fromLayout } from '../bytes.js';
import type { Variable } from '../format.js';
import type { Inflater } from '../inflate.js';
import { DenseMatrix } from '../sparse/dense-matrix.js';
import { type Level4Header, level4Header, Storage } from './headers.js';

function readFull(header: Level4Header, data: Uint8Array, inflater: Inflater): NumericArray {
  const { dtype, rows, columns, isComplex, bigEndian } = header;
  let values = vectorOf(isComplex ? data.subarray(0, data.length / 2) : data, dtype, bigEndian);
  if (isComplex) {
    const part: NumericDType = realTypeOf(dtype);
    inflater.claim(2 * rows * columns * (itemBytes(part) - itemBytes(dtype)), `the variable ${quote(header.name)}`);
    const imaginary = vectorOf(data.subarray(data.length / 2), dtype, bigEndian);
    values = complexOf(cast(values, part, header.name), cast(imaginary, part, header.name));
  }
  return fromLayout(values.dtype, [rows, columns], values.data, true);
}

/** A table of row, column, value and perhaps imaginary part, whose last row holds the shape. */
function readSparse(header: Level4Header, data: Uint8Array, inflater: Inflater): NumericArray {
  const { rows, columns } = header;
  if (rows < 1 || columns < 3 || columns > 4 || header.isComplex) throw new Damage('a sparse matrix has no shape');
  const table = toDoubles(readFull(header, data, inflater));
  const last = (rows - 1) * columns;
  const dtype = columns === 4 ? 'complex128' : 'float64';
  const matrix = new DenseMatrix(dtype, storedShape(table.subarray(last, last + 2)), inflater);
  for (let at = 0; at < last; at += columns) matrix.add(table[at] - 1, table[at + 1] - 1, table, at + 2);
  return matrix.array;
}

export function listLevel4(bytes: Uint8Array, inflater: Inflater, blame: Blame): Map<string, Variable> {
  const file = new Cursor(bytes);
  const variables = new Map<string, Variable>();
  while (file.left > 0) {
    const header = level4Header(bytes, file.at);
    if (!header) throw new Damage(`no variable begins at byte ${file.at}`);
    if (!header.isIeee) throw new Unread('the numbers of a VAX or Cray');
    const data = file.seek(header.dataAt).take(header.end - header.dataAt);
    const read = header.storage === Storage.sparse ? readSparse : readFull;
    variables.set(
      header.name,
      header.storage === Storage.text
        ? unreadVariable(`text in ${quote(header.name)}`, blame)
        : { read: () => blame(() => read(header, data, inflater)) },
    );
    checkVariableCount(variables.size);
  }
  return variables;
}
