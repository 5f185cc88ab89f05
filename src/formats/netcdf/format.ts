import { hasSignature } from '../bytes.js';
import type { Format } from '../format.js';

/** Version 4 has HDF5's signature, and is read as that. */
export const netcdf: Format = {
  name: 'netCDF',
  holds: 'Arrays by name',
  mediaTypes: ['application/x-netcdf'],
  recognises: (bytes) => hasSignature(bytes, 'CDF') && [1, 2, 5].includes(bytes[3]),
  options: ['variable', 'dtype'],
  quad: 'widened',
  read: { load: async () => (await import('./read.js')).openNetcdf },
};
