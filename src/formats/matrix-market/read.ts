import { partTypeOf, type TypedArray } from '../../array/dtype.js';
import type { NumericArray } from '../../array/nd-array.js';
import { quote } from '../../errors.js';
import { blaming, Damage } from '../binary/faults.js';
import type { OneArray, ReadContext } from '../format.js';
import type { Inflater } from '../inflate.js';
import { Form, Grammar } from '../number-text/scan-kernel.js';
import { NumberScanner } from '../number-text/scanner.js';
import { DenseMatrix } from '../sparse/dense-matrix.js';
import { type Header, readHeader, skipComments } from './header.js';

const LONGEST_NUMBER = 4096;
const ONE = Float64Array.of(1);

/** Every number after the header, indices included. */
function scanNumbers({ body, field }: Header): TypedArray {
  const dtype = partTypeOf(field.dtype);
  const scanner = new NumberScanner(body, dtype);
  for (let at = scanner.readStream(0); at < body.length; at = scanner.readStream(at)) {
    const start = skipComments(body, at);
    for (at = start; at < body.length && body[at] > 0x20; ) at++;
    if (at === start) break;
    const token = body.toString('utf8', start, Math.min(at, start + LONGEST_NUMBER));
    if (
      at - start > LONGEST_NUMBER ||
      scanner.scanToken(token, Grammar.fortran) === Form.none ||
      !scanner.appendToken()
    ) {
      throw new Damage(`item ${scanner.count + 1} of its data, ${quote(token)}, is not a number of type ${dtype}`);
    }
  }
  return scanner.finish();
}

/** Gives the function that puts the value at `numbers[at]` in its place, and its image across the diagonal. */
function placer(
  matrix: DenseMatrix,
  { field, symmetry }: Header,
  numbers: TypedArray,
): (row: number, column: number, at: number) => void {
  const values = (field.numbers === 0 ? ONE : numbers) as Float64Array;
  const parts = Math.max(field.numbers, 1);
  const image = values.slice(0, parts);
  if (symmetry === 'skew-symmetric' && field.dtype === 'uint64') throw new Damage('it is skew-symmetric, but unsigned');
  return (row, column, at) => {
    const start = field.numbers && at;
    matrix.add(row, column, values, start);
    if (symmetry === 'general' || row === column) return;
    for (let part = 0; part < parts; part++) {
      const negated = symmetry === 'skew-symmetric' || (symmetry === 'hermitian' && part === 1);
      image[part] = negated && values[start + part] ? -values[start + part] : values[start + part];
    }
    matrix.add(column, row, image, 0);
  };
}

function readMatrix(header: Header, inflater: Inflater): NumericArray {
  const { field, symmetry, rows, columns, entries } = header;
  const matrix = new DenseMatrix(field.dtype, [rows, columns], inflater);
  const numbers = scanNumbers(header);
  // A symmetric array lists its lower triangle, and a skew-symmetric one leaves out the diagonal too.
  const below = Number(symmetry === 'skew-symmetric');
  const count = entries ?? (symmetry === 'general' ? rows * columns : (rows * (rows + 1)) / 2 - below * rows);
  const step = field.numbers + (entries === undefined ? 0 : 2);
  if (numbers.length !== count * step) {
    throw new Damage(`its ${count} entries need ${count * step} numbers, and it has ${numbers.length}`);
  }
  const place = placer(matrix, header, numbers);
  if (entries === undefined) {
    for (let column = 0, at = 0; at < numbers.length; column++) {
      for (let row = symmetry === 'general' ? 0 : column + below; row < rows; row++, at += step) place(row, column, at);
    }
    return matrix.array;
  }
  let [hasLower, hasUpper] = [false, false];
  for (let at = 0; at < numbers.length; at += step) {
    const [row, column] = [Number(numbers[at]) - 1, Number(numbers[at + 1]) - 1];
    hasLower ||= row > column;
    hasUpper ||= row < column;
    // An entry and its image, both listed, would each count twice.
    const { data } = matrix.array;
    if (
      symmetry !== 'general' &&
      hasLower &&
      hasUpper &&
      row !== column &&
      isSet(data, row * columns + column, field)
    ) {
      throw new Damage(
        `it is ${symmetry}, but lists row ${row + 1}, column ${column + 1} on both sides of the diagonal`,
      );
    }
    place(row, column, at + 2);
  }
  return matrix.array;
}

function isSet(data: TypedArray, element: number, { numbers }: Header['field']): boolean {
  return Boolean(numbers === 2 ? data[2 * element] || data[2 * element + 1] : data[element]);
}

export function openMatrixMarket(bytes: Uint8Array, { name, inflater }: ReadContext): OneArray {
  const blame = blaming('Matrix Market', name);
  return { read: () => ({ array: blame(() => readMatrix(readHeader(bytes), inflater)) }) };
}
