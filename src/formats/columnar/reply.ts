import { isComplex, partsOf, partTypeOf } from '../../array/dtype.js';
import { type ArrayInfo, type NdArray, type NumericArray, ndArray } from '../../array/nd-array.js';
import { transpose } from '../../array/permute.js';
import { valueError } from '../../errors.js';
import type { WriteContext } from '../format.js';

/** The writers keep some kilobytes on the JavaScript heap for each column. */
const MAX_WRITTEN_COLUMNS = 16_384;

export function checkWrittenColumns({ dtype, shape: [, columns = 1] }: ArrayInfo): undefined {
  const count = columns * partsOf(dtype);
  if (count < 1 || count > MAX_WRITTEN_COLUMNS) {
    throw valueError(`a table has 1 to ${MAX_WRITTEN_COLUMNS} columns, and this has ${count}; ask for npy`, 'format');
  }
}

/** Readers of these formats look columns up by name, some without regard to case. */
function distinct(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name, column) => {
    let own = name || `${column + 1}`;
    while (taken.has(own.toLowerCase())) own += `_${column + 1}`;
    taken.add(own.toLowerCase());
    return own;
  });
}

/** The first output as named real vectors. A vector is one column, and a complex column becomes two. */
export function columnsOf(
  [[output, array]]: ReadonlyMap<string, NdArray>,
  context: WriteContext,
): [string, NumericArray][] {
  const { dtype, data, shape } = array as NumericArray;
  const [rows = 1, width = 1] = shape;
  const given = context.columnNames(output);
  const names =
    isComplex(dtype) && given.length === width ? given.flatMap((name) => [`${name}_re`, `${name}_im`]) : given;
  const part = partTypeOf(dtype);
  const across = transpose(ndArray(part, [rows, width * partsOf(dtype)], data)).data;
  return distinct(names).map((name, column) => [
    name,
    ndArray(part, [rows], across.subarray(column * rows, (column + 1) * rows)),
  ]);
}
