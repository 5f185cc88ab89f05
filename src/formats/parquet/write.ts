import { parquetWriteBuffer } from 'hyparquet-writer';
import type { NumericDType } from '../../array/dtype.js';
import type { NdArray, NumericArray } from '../../array/nd-array.js';
import { columnsOf } from '../columnar/reply.js';
import type { WriteContext } from '../format.js';
import type { Pieces } from '../options.js';

type WriteOptions = Parameters<typeof parquetWriteBuffer>[0];
type SchemaElement = NonNullable<WriteOptions['schema']>[number];

const TYPES: Partial<Record<NumericDType, Pick<SchemaElement, 'type' | 'converted_type'>>> = {
  bool: { type: 'BOOLEAN' },
  int8: { type: 'INT32', converted_type: 'INT_8' },
  int16: { type: 'INT32', converted_type: 'INT_16' },
  int32: { type: 'INT32' },
  int64: { type: 'INT64' },
  uint8: { type: 'INT32', converted_type: 'UINT_8' },
  uint16: { type: 'INT32', converted_type: 'UINT_16' },
  uint32: { type: 'INT32', converted_type: 'UINT_32' },
  uint64: { type: 'INT64', converted_type: 'UINT_64' },
  float32: { type: 'FLOAT' },
  float64: { type: 'DOUBLE' },
};
/** The writer makes JavaScript values of one column of one group at a time. */
const GROUP_ROWS = 1 << 17;

/** The writer takes booleans, and 32-bit integers above 2^31, only in plain lists. It asks for a row group at a time. */
function valuesOf({ dtype, data }: NumericArray): WriteOptions['columnData'][0]['data'] {
  if (dtype !== 'bool' && dtype !== 'uint32') return data as Float64Array;
  const slice = (start: number, end: number): unknown[] =>
    Array.from(data.subarray(start, end), (value) => (dtype === 'bool' ? value !== 0 : value));
  return { length: data.length, slice } as unknown[];
}

/** In the array's own type. Computed values hardly compress, so they are left plain. */
export function writeParquet(outputs: ReadonlyMap<string, NdArray>, context: WriteContext): Pieces {
  const columns = columnsOf(outputs, context);
  const file = parquetWriteBuffer({
    schema: [
      { name: 'root', num_children: columns.length },
      ...columns.map(([name, { dtype }]): SchemaElement => ({ name, repetition_type: 'REQUIRED', ...TYPES[dtype] })),
    ],
    columnData: columns.map(([name, column]) => ({
      name,
      data: valuesOf(column),
      encoding: 'PLAIN',
      offsetIndex: false,
    })),
    codec: 'UNCOMPRESSED',
    statistics: false,
    rowGroupSize: GROUP_ROWS,
  });
  return [new Uint8Array(file)];
}
