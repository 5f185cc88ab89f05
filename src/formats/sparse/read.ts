import { toDoubles } from '../../array/doubles.js';
import { partsOf } from '../../array/dtype.js';
import { isQuadArray, type NdArray, type NumericArray } from '../../array/nd-array.js';
import { quote } from '../../errors.js';
import { blaming, Damage, Unread } from '../binary/faults.js';
import { storedShape } from '../binary/values.js';
import type { OneArray, ReadContext } from '../format.js';
import { readNpy } from '../npy.js';
import { extract, listZip } from '../zip.js';
import { DenseMatrix, forEachEntry } from './dense-matrix.js';

/** The members of the archive, by name. */
interface Parts {
  has(name: string): boolean;
  get(name: string): NumericArray;
}

type Filler = (matrix: DenseMatrix, data: NumericArray, parts: Parts) => void;

function addCoordinates(matrix: DenseMatrix, data: NumericArray, parts: Parts): void {
  const { shape } = matrix.array;
  const [count] = data.shape;
  const all = parts.has('coords') ? toDoubles(parts.get('coords')) : undefined;
  const axes = all
    ? shape.map((_, axis) => all.subarray(axis * count, (axis + 1) * count))
    : ['row', 'col'].slice(-shape.length).map((name) => toDoubles(parts.get(name)));
  if (axes.length !== shape.length || axes.some(({ length }) => length !== count)) {
    throw new Damage('its coordinates do not match its values');
  }
  const last = shape.length - 1;
  for (let entry = 0; entry < count; entry++) {
    let row = 0;
    for (let axis = 0; axis < last; axis++) {
      const index = axes[axis][entry];
      if (index < 0 || index >= shape[axis]) throw new Damage(`the index ${index} is outside the shape`);
      row = row * shape[axis] + index;
    }
    matrix.add(row, axes[last][entry], data.data, entry * partsOf(data.dtype));
  }
}

function addBlocks(matrix: DenseMatrix, data: NumericArray, parts: Parts): void {
  const [, height, width] = data.shape;
  if (!height || !width) throw new Damage('its blocks have no shape');
  forEachEntry(parts.get('indptr'), parts.get('indices'), matrix.array.shape[0] / height, (line, index, entry) => {
    for (let cell = 0; cell < height * width; cell++) {
      const at = (entry * height * width + cell) * partsOf(data.dtype);
      matrix.add(line * height + Math.floor(cell / width), index * width + (cell % width), data.data, at);
    }
  });
}

/** Each diagonal is stored by its columns, with padding where it leaves the matrix. */
function addDiagonals(matrix: DenseMatrix, data: NumericArray, parts: Parts): void {
  const [rows, columns] = matrix.array.shape;
  const [count, length] = data.shape;
  const offsets = toDoubles(parts.get('offsets'));
  if (data.shape.length !== 2 || offsets.length !== count) throw new Damage('its offsets do not match its diagonals');
  offsets.forEach((offset, diagonal) => {
    for (let column = Math.max(offset, 0); column < Math.min(columns, length, rows + offset); column++) {
      matrix.add(column - offset, column, data.data, (diagonal * length + column) * partsOf(data.dtype));
    }
  });
}

function compressed(along: 'rows' | 'columns'): Filler {
  return (matrix, data, parts) => matrix.addCompressed(along, parts.get('indptr'), parts.get('indices'), data);
}

const FILLERS = new Map<unknown, Filler>([
  ['csr', compressed('rows')],
  ['csc', compressed('columns')],
  ['coo', addCoordinates],
  ['bsr', addBlocks],
  ['dia', addDiagonals],
]);

/** Opens what `scipy.sparse.save_npz` writes. */
export function openSparseNpz(bytes: Uint8Array, { name, inflater }: ReadContext): OneArray {
  const members = new Map(listZip(bytes).map((member) => [member.name, member]));
  const load = (part: string): NdArray => {
    const member = members.get(`${part}.npy`);
    if (!member) throw new Damage(`it lacks the array ${part}`);
    return readNpy(extract(member, inflater), part);
  };
  const parts: Parts = {
    has: (part) => members.has(`${part}.npy`),
    get: (part) => {
      const array = load(part);
      if (array.dtype === 'string' || isQuadArray(array)) throw new Damage(`its ${part} is of type ${array.dtype}`);
      return array;
    },
  };
  const read = (): NdArray => {
    const [storage] = load('format').data;
    const fill = FILLERS.get(storage);
    if (!fill) throw new Unread(`the storage ${quote(`${storage}`)}`);
    const shape = storedShape(toDoubles(parts.get('shape')));
    const data = parts.get('data');
    const matrix = new DenseMatrix(data.dtype, shape, inflater);
    fill(matrix, data, parts);
    return matrix.array;
  };
  return { read: () => ({ array: blaming('sparse .npz', name)(read) }) };
}
