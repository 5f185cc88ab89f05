import { hasSignature } from '../bytes.js';
import type { Format } from '../format.js';

const SIGNATURE = '\x89HDF\r\n\x1a\n';
const LEAST_USER_BLOCK = 512;

/** Where the signature is, or -1. It may follow a block of the user's, whose size is a power of two. */
export function startOfHdf5(bytes: Uint8Array): number {
  for (let at = 0; at < bytes.length; at = Math.max(2 * at, LEAST_USER_BLOCK)) {
    if (hasSignature(bytes, SIGNATURE, at)) return at;
  }
  return -1;
}

/** It must be tried after MAT, whose version 7.3 is HDF5 too, and after archives, which may hold such a file. */
export const hdf5: Format = {
  name: 'HDF5',
  holds: 'Arrays by path',
  mediaTypes: ['application/x-hdf5'],
  recognises: (bytes) => startOfHdf5(bytes) >= 0,
  options: ['variable', 'dtype'],
  quad: 'widened',
  read: { load: async () => (await import('./read.js')).openHdf5 },
};
