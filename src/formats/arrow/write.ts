import { bool, columnFromArray, tableFromColumns, tableToIPC } from '@uwdata/flechette';
import type { NdArray } from '../../array/nd-array.js';
import { columnsOf } from '../columnar/reply.js';
import type { WriteContext } from '../format.js';
import type { Pieces } from '../options.js';

/** A stream of one batch, in the array's own type. */
export function writeArrow(outputs: ReadonlyMap<string, NdArray>, context: WriteContext): Pieces {
  const columns = columnsOf(outputs, context).map(
    ([name, { dtype, data }]) => [name, columnFromArray(data, dtype === 'bool' ? bool() : undefined)] as const,
  );
  return [tableToIPC(tableFromColumns(columns as never), { format: 'stream' }) as Uint8Array];
}
