import { chooseBackend } from '../../src/linalg/backend/choose.js';
import { embeddedBackend } from '../../src/linalg/backend/embedded/embedded-backend.js';
import { lacks } from './environment.js';

const found = chooseBackend('auto').backend;

export const lacksOpenBlas = lacks('OpenBLAS', found.name === 'native');

/** For `describe.each`, with `describe.skipIf(missing)` inside. */
export const BACKENDS = [
  { name: 'embedded', backend: embeddedBackend, missing: false },
  { name: 'native', backend: found, missing: lacksOpenBlas },
];
