import type { NdArray } from '../array/nd-array.js';
import { quote, unsupportedError, valueError } from '../errors.js';
import type { Format, Variable } from './format.js';
import type { HeapBudget } from './heap.js';
import type { Inflater } from './inflate.js';
import { checkLongDouble, readNpy, writeNpy } from './npy.js';
import type { NpyOptions, Pieces, WriteOptions } from './options.js';
import { extract, isZip, listZip, writeZip } from './zip.js';

function openNpz(file: Uint8Array, inflater: Inflater, options?: NpyOptions, heap?: HeapBudget): Map<string, Variable> {
  const members = listZip(file);
  if (members.some(({ name }) => name === 'mimetype')) {
    throw unsupportedError('this is an OpenDocument file (.ods), which is not read; save it as CSV or .xlsx');
  }
  const other = members.find(({ name }) => !name.endsWith('.npy'));
  if (other) {
    throw unsupportedError(
      `this ZIP archive holds ${quote(other.name)}, so it is not an .npz; send the file inside it`,
    );
  }
  const arrays = new Map<string, Variable>();
  for (const member of members) {
    const name = member.name.slice(0, -'.npy'.length);
    if (arrays.has(name)) throw valueError(`the archive holds ${quote(name)} twice`);
    arrays.set(name, { read: () => readNpy(extract(member, inflater), name, options, heap) });
  }
  return arrays;
}

/** Reads the arrays of a NumPy archive, by name. They may share, and change, `file`'s bytes. */
export function readNpz(file: Uint8Array, inflater: Inflater): Map<string, NdArray> {
  return new Map(Array.from(openNpz(file, inflater), ([name, variable]) => [name, variable.read()]));
}

export function writeNpz(arrays: ReadonlyMap<string, NdArray>, options?: WriteOptions): Pieces {
  return writeZip(new Map([...arrays].map(([name, array]) => [`${name}.npy`, writeNpy(array, options)])));
}

export const npz: Format = {
  name: 'NumPy `.npz`',
  holds: 'Arrays by name',
  mediaTypes: ['application/x-npz'],
  recognises: isZip,
  options: ['variable', 'long_double'],
  quad: 'widened',
  read: (bytes, { inflater, options, heap }) => ({
    variables: openNpz(bytes, inflater, options, heap),
    isForOneCall: true,
  }),
  replies: {
    npz: {
      gives: 'Stored, not deflated',
      outputs: 'all',
      options: ['reply_layout', 'long_double'],
      holds: ['string', 'quad'],
      check: checkLongDouble,
      write: (outputs, { options }) => writeNpz(outputs, options),
    },
  },
};
