import { cast } from '../../array/cast.js';
import { toDoubles } from '../../array/doubles.js';
import { isWideInteger, itemBytes, type NumericDType, realTypeOf } from '../../array/dtype.js';
import { allocateDirty } from '../../array/memory.js';
import { type NumericArray, ndArray, type Shape, showShape, sizeOf } from '../../array/nd-array.js';
import { quote } from '../../errors.js';
import type { Cursor } from '../binary/cursor.js';
import { Damage, Unread } from '../binary/faults.js';
import { complexOf, storedName, storedShape, vectorOf } from '../binary/values.js';
import { fromLayout } from '../bytes.js';
import type { Inflater } from '../inflate.js';
import { DenseMatrix } from '../sparse/dense-matrix.js';
import { Class, Flag, NUMBER_TYPES, numbersOf, readElement } from './elements.js';

/** What stands before the data of any array. */
export interface MatrixHead {
  readonly name: string;
  readonly class: number;
  readonly flags: number;
  readonly extents: Float64Array;
}

export function readHead(matrix: Cursor): MatrixHead {
  const numbers = (): Float64Array => toDoubles(numbersOf(readElement(matrix), matrix.bigEndian));
  const [flags] = numbers();
  if (flags === undefined) throw new Damage('an array has no class');
  // An instance of a class, such as a table or a string, has no dimensions here.
  const extents = (flags & 0xff) === Class.opaque ? new Float64Array() : numbers().slice(0, 32);
  return { class: flags & 0xff, flags, extents, name: storedName(readElement(matrix).data) };
}

export function isNumeric(head: MatrixHead): boolean {
  return head.class === Class.sparse || NUMBER_TYPES.some((type) => type.class === head.class);
}

/** MATLAB stores values in the smallest type that holds them, whatever their class. */
function asClass(stored: NumericArray, dtype: NumericDType, name: string): NumericArray {
  if (dtype === 'float64' && !isWideInteger(stored.dtype)) return ndArray(dtype, stored.shape, toDoubles(stored));
  if (dtype !== 'bool') return cast(stored, dtype, name);
  const flags = allocateDirty(Uint8Array, stored.data.length);
  for (let at = 0; at < flags.length; at++) flags[at] = stored.data[at] ? 1 : 0;
  return ndArray('bool', stored.shape, flags);
}

/** The real parts, with the imaginary ones that follow them if there are any. */
function readValues(matrix: Cursor, head: MatrixHead, real: NumericArray, inflater: Inflater): NumericArray {
  const own = head.flags & Flag.logical ? 'bool' : NUMBER_TYPES.find((type) => type.class === head.class)?.dtype;
  const isComplex = (head.flags & Flag.complex) !== 0;
  if (isComplex && own && isWideInteger(own)) throw new Unread(`complex 64-bit integers in ${quote(head.name)}`);
  const dtype = isComplex ? realTypeOf(own ?? 'float64') : (own ?? 'float64');
  const growth = real.data.length * Math.max(itemBytes(dtype) - itemBytes(real.dtype), 0);
  inflater.claim(isComplex ? 2 * growth : growth, `the variable ${quote(head.name)}`);
  if (!isComplex) return asClass(real, dtype, head.name);
  const imaginary = numbersOf(readElement(matrix), matrix.bigEndian);
  if (imaginary.data.length !== real.data.length) throw new Damage('real and imaginary parts differ in number');
  return complexOf(asClass(real, dtype, head.name), asClass(imaginary, dtype, head.name));
}

function readSparse(matrix: Cursor, head: MatrixHead, shape: Shape, inflater: Inflater): NumericArray {
  if (shape.length !== 2) throw new Damage(`a sparse matrix has the shape ${showShape(shape)}`);
  const [rows, starts] = [0, 1].map(() => numbersOf(readElement(matrix), matrix.bigEndian));
  const element = readElement(matrix);
  // MATLAB tags a logical matrix's values as doubles, and gives each a byte.
  const inBytes = head.flags & Flag.logical && element.data.length < 2 * Number(starts.data.at(-1));
  const real = inBytes ? vectorOf(element.data, 'uint8') : numbersOf(element, matrix.bigEndian);
  const values = readValues(matrix, head, real, inflater);
  return new DenseMatrix(values.dtype, shape, inflater).addCompressed('columns', starts, rows, values).array;
}

/** Reads the numeric array whose head `matrix` has just passed. */
export function readMatrix(matrix: Cursor, head: MatrixHead, inflater: Inflater): NumericArray {
  const shape = storedShape(head.extents);
  if (head.class === Class.sparse) return readSparse(matrix, head, shape, inflater);
  const real = numbersOf(readElement(matrix), matrix.bigEndian);
  if (real.data.length !== sizeOf(shape)) {
    throw new Damage(`${quote(head.name)} has the shape ${showShape(shape)} and ${real.data.length} values`);
  }
  const { dtype, data } = readValues(matrix, head, real, inflater);
  return fromLayout(dtype, shape, data, true);
}
