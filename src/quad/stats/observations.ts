import type { BinaryArray } from '../../array/nd-array.js';
import { checkRowCount, notFiniteError, tableShape } from '../../stats/regress/observations.js';
import { Matrix } from '../arithmetic/matrix.js';
import { Vector } from '../arithmetic/vector.js';
import { widened } from '../arrays.js';
import { isFiniteAt, isNaNAt } from '../bits.js';
import { showQuad } from '../text/write.js';
import { center } from './slices.js';

/** The usable rows of tables of one height, as new matrices. A row with a NaN is an error, or with `skipNan` is left out. */
export function observations(named: Record<string, BinaryArray>, skipNan: boolean, least: number): Matrix[] {
  const tables = Object.entries(named).map(([name, array]) => ({
    name,
    array,
    ...tableShape(array, name),
    data: widened(array).data,
  }));
  const isComplete = (row: number): boolean =>
    tables.every(({ n, data }) => {
      for (let at = row * n; at < (row + 1) * n; at++) if (isNaNAt(data, at)) return false;
      return true;
    });
  const all = Int32Array.from({ length: tables[0].m }, (_, row) => row);
  const rows = skipNan ? all.filter(isComplete) : all;
  checkRowCount(rows.length, least);
  return tables.map(({ name, array, n, data }) =>
    Matrix.reserve(rows.length, n, 1).eachRow((row, i) => {
      for (let at = rows[i] * n; at < (rows[i] + 1) * n; at++) {
        if (!isFiniteAt(data, at)) throw notFiniteError(name, array, at, showQuad(data, at));
      }
      row.unpack(data, rows[i] * n);
    }),
  );
}

/** Takes each column's mean from it, and returns the means. */
export function centerColumns(table: Matrix): Vector {
  const means = Vector.reserve(table.columns, 1);
  table.transposed().eachRow((column, j) => means.set(j, center(column)));
  return means;
}
