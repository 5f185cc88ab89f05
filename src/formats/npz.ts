import type { NdArray } from '../array/nd-array.js';
import { quote, unsupportedError, valueError } from '../errors.js';
import type { Inflater } from './inflate.js';
import { readNpy, writeNpy } from './npy.js';
import type { Pieces } from './options.js';
import { extract, listZip, writeZip } from './zip.js';

/** Reads the arrays of a NumPy archive, by name. They may share, and change, `file`'s bytes. */
export function readNpz(file: Uint8Array, inflater: Inflater): Map<string, NdArray> {
  const members = listZip(file);
  if (members.some(({ name }) => name === '[Content_Types].xml' || name === 'mimetype')) {
    throw unsupportedError('this is a spreadsheet or office file (.xlsx, .ods), which is not read; save it as CSV');
  }
  const other = members.find(({ name }) => !name.endsWith('.npy'));
  if (other) {
    throw unsupportedError(
      `this ZIP archive holds ${quote(other.name)}, so it is not an .npz; send the file inside it`,
    );
  }
  const arrays = new Map<string, NdArray>();
  for (const member of members) {
    const name = member.name.slice(0, -'.npy'.length);
    if (arrays.has(name)) throw valueError(`the archive holds ${quote(name)} twice`);
    arrays.set(name, readNpy(extract(member, inflater), name));
  }
  return arrays;
}

export function writeNpz(arrays: ReadonlyMap<string, NdArray>): Pieces {
  return writeZip(new Map([...arrays].map(([name, array]) => [`${name}.npy`, writeNpy(array)])));
}
