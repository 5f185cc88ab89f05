import { allocateDirty } from '../../array/memory.js';
import { type NumericArray, ndArray } from '../../array/nd-array.js';
import { quote } from '../../errors.js';
import { blaming, Damage, unreadVariable } from '../binary/faults.js';
import { storedShape } from '../binary/values.js';
import { asBuffer, valuesFromBytes } from '../bytes.js';
import type { NamedArrays, ReadContext, Variable } from '../format.js';
import { unpack, withAxesAside } from './conventions.js';
import { type ClassicVariable, Header, padded } from './header.js';

/** The variables that grow are stored in turns, one record of each. */
interface Records {
  readonly count: number;
  readonly step: number;
}

function recordsOf({ records, variables }: Header, fileBytes: number): Records {
  const growing = variables.filter(({ isRecord }) => isRecord);
  // A variable that has the records to itself is not padded.
  const step = growing.length === 1 ? growing[0].bytes : growing.reduce((sum, { bytes }) => sum + padded(bytes), 0);
  return { step, count: records ?? (step && Math.max(Math.floor((fileBytes - growing[0].start) / step), 0)) };
}

function recordBytes(file: Buffer, { start, bytes }: ClassicVariable, { count, step }: Records): Uint8Array {
  const own = allocateDirty(Uint8Array, count * bytes);
  for (let at = 0, from = start; at < own.length; at += bytes, from += step) file.copy(own, at, from, from + bytes);
  return own;
}

/** Opens a netCDF file of version 3. */
export function openNetcdf(bytes: Uint8Array, context: ReadContext): NamedArrays {
  const blame = blaming('netCDF', context.name);
  const header = blame(() => new Header(bytes));
  const records = recordsOf(header, bytes.length);
  const variables = new Map<string, Variable>();
  for (const variable of header.variables) {
    const { name, type, isRecord, extents } = variable;
    const own = isRecord ? records : { count: 1, step: 0 };
    const end = own.count && variable.start + (own.count - 1) * own.step + variable.bytes;
    blame(() => {
      if (!(end <= bytes.length)) throw new Damage(`${quote(name)} runs to byte ${end} of ${bytes.length}`);
    });
    if (type === 'text') {
      variables.set(name, unreadVariable(`text in ${quote(name)}`, blame));
      continue;
    }
    const read = (): NumericArray => {
      const shape = storedShape(isRecord ? [own.count, ...extents] : extents);
      // Variables may overlap, so each copy counts.
      context.inflater.claim(own.count * variable.bytes, `the variable ${quote(name)}`);
      const data = valuesFromBytes(recordBytes(asBuffer(bytes), variable, own), type, true);
      return unpack(name, ndArray(type, shape, data), variable.attributes, context);
    };
    variables.set(name, { read: () => blame(read) });
  }
  const axes = header.variables.filter(({ isAxis }) => isAxis).map(({ name }) => name);
  return { variables: withAxesAside(variables, new Set(axes)) };
}
