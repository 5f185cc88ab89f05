import { asBuffer } from '../bytes.js';
import type { Format } from '../format.js';

const BANNER = /^\ufeff?%%?MatrixMarket\s/i;
const BANNER_BYTES = 18;

export const matrixMarket: Format = {
  name: 'Matrix Market',
  holds: 'One matrix',
  mediaTypes: ['text/x-matrix-market'],
  recognises: (bytes) =>
    (bytes[0] === 0x25 || bytes[0] === 0xef) && BANNER.test(asBuffer(bytes).toString('utf8', 0, BANNER_BYTES)),
  read: { load: async () => (await import('./read.js')).openMatrixMarket },
  replies: {
    mtx: {
      gives: 'A Matrix Market array',
      outputs: 'first',
      maxRank: 2,
      write: { load: async () => (await import('./write.js')).writeMatrixMarket },
    },
  },
};
