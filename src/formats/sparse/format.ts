import { asBuffer, hasSignature } from '../bytes.js';
import type { Format } from '../format.js';
import { LOCAL_SIGNATURE } from '../zip.js';

/** Its few members are all listed within this much of the end. */
const DIRECTORY_BYTES = 1024;

function isSparseNpz(bytes: Uint8Array): boolean {
  if (!hasSignature(bytes, LOCAL_SIGNATURE)) return false;
  const directory = asBuffer(bytes).subarray(-DIRECTORY_BYTES);
  // In the directory, the length of a member's name lies 18 bytes before it.
  const lists = (name: string): boolean => directory[directory.lastIndexOf(name) - 18] === name.length;
  return ['format.npy', 'shape.npy', 'data.npy'].every(lists);
}

export const sparseNpz: Format = {
  name: "SciPy's sparse `.npz`",
  holds: 'One matrix',
  mediaTypes: ['application/x-npz'],
  recognises: isSparseNpz,
  quad: 'widened',
  read: { load: async () => (await import('./read.js')).openSparseNpz },
};
