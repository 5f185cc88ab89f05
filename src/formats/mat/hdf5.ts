// Version 7.3: HDF5, whose attributes give each array's class, and whose dimensions are MATLAB's reversed.
import { toDoubles } from '../../array/doubles.js';
import type { NumericDType } from '../../array/dtype.js';
import { type NumericArray, sizeOf, zeros } from '../../array/nd-array.js';
import { transpose } from '../../array/permute.js';
import { quote } from '../../errors.js';
import { type Blame, Damage, unreadVariable } from '../binary/faults.js';
import { checkVariableCount, storedShape, vectorOf } from '../binary/values.js';
import type { ReadContext, Variable } from '../format.js';
import { Hdf5File } from '../hdf5/file.js';
import type { Inflater } from '../inflate.js';
import { DenseMatrix } from '../sparse/dense-matrix.js';
import { NUMBER_TYPES } from './elements.js';
import { structFeature } from './level5.js';

const CLASSES = new Map<unknown, NumericDType>([
  ...NUMBER_TYPES.map(({ dtype }) => [dtype, dtype] as const),
  ['double', 'float64'],
  ['single', 'float32'],
  ['logical', 'bool'],
]);

function readValues(file: Hdf5File, path: string, dtype: NumericDType): NumericArray {
  const array = file.read(path);
  if (dtype !== 'bool' || array.dtype !== 'uint8') return array;
  return { ...vectorOf(array.data, 'bool'), shape: array.shape };
}

function readSparse(file: Hdf5File, path: string, dtype: NumericDType, inflater: Inflater): NumericArray {
  const starts = file.read(`${path}/jc`);
  const rows = file.attribute(path, 'MATLAB_sparse');
  const shape = storedShape([typeof rows === 'object' ? Number(rows.data[0]) : Number.NaN, starts.data.length - 1]);
  // A matrix of zeros has no values.
  if (!file.names(path).includes('data')) return new DenseMatrix(dtype, shape, inflater).array;
  const values = readValues(file, `${path}/data`, dtype);
  const matrix = new DenseMatrix(values.dtype, shape, inflater);
  return matrix.addCompressed('columns', starts, file.read(`${path}/ir`), values).array;
}

function readArray(file: Hdf5File, path: string, dtype: NumericDType, inflater: Inflater): NumericArray {
  if (file.kindOf(path) === 'group') return readSparse(file, path, dtype, inflater);
  const empty = file.attribute(path, 'MATLAB_empty');
  if (typeof empty !== 'object' || !empty.data[0]) return transpose(readValues(file, path, dtype));
  // An empty array holds its shape in place of values.
  const shape = storedShape(toDoubles(file.read(path)));
  if (sizeOf(shape) !== 0) throw new Damage(`${quote(path)} is marked as empty, and is not`);
  return zeros(dtype, shape);
}

export async function listHdf5Mat(
  bytes: Uint8Array,
  context: ReadContext,
  blame: Blame,
): Promise<Map<string, Variable>> {
  const { options, inflater } = context;
  const file = await Hdf5File.load(bytes, inflater);
  const variables = new Map<string, Variable>();
  const add = (path: string): void => {
    checkVariableCount(variables.size + 1);
    const name = path.replaceAll('/', '.');
    const kind = file.kindOf(path);
    const className = kind === 'group' || kind === 'dataset' ? file.attribute(path, 'MATLAB_class') : kind;
    const dtype = CLASSES.get(className);
    if (dtype) {
      const read = (): NumericArray => blame(() => readArray(file, path, dtype, inflater));
      variables.set(name, { auxiliary: path.includes('/'), read });
    } else if (className === 'struct' && kind === 'group' && options.variable?.startsWith(`${name}.`)) {
      for (const field of file.names(path)) add(`${path}/${field}`);
    } else {
      const feature = `the class ${quote(typeof className === 'string' ? className : '')} in ${quote(name)}`;
      variables.set(name, unreadVariable(className === 'struct' ? structFeature(name) : feature, blame));
    }
  };
  blame(() =>
    file.open(() => {
      // Groups such as #refs# hold the insides of cells and objects.
      for (const name of file.names('/')) if (!name.startsWith('#')) add(name);
    }),
  );
  return variables;
}
