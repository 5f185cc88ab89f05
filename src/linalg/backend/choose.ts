import type { Backend } from './backend.js';
import { embeddedBackend } from './embedded/embedded-backend.js';
import { Library } from './native/library.js';
import { type SecondCore, SplitBackend } from './native/split-backend.js';
import { checkBackend } from './self-check.js';

const USUAL_LIBRARIES: Partial<Record<NodeJS.Platform, string[]>> = {
  darwin: [
    'libopenblas.dylib',
    '/opt/homebrew/opt/openblas/lib/libopenblas.dylib',
    '/usr/local/opt/openblas/lib/libopenblas.dylib',
  ],
  win32: ['libopenblas.dll', 'openblas.dll'],
};
const UNIX_LIBRARIES = ['libopenblas.so.0', 'libopenblas.so.3', 'libopenblas.so'];

export interface BackendChoice {
  readonly backend: Backend;
  /** The library that passed its check, for `openBackend` in other threads. */
  readonly path?: string;
  /** Why `auto` settled for the embedded backend. */
  readonly fallback?: string;
}

/** The backend for a library that has already been checked, or the embedded one. */
export function openBackend(path: string | undefined, secondCore?: SecondCore): Backend {
  return path === undefined ? embeddedBackend : new SplitBackend(new Library(path), secondCore);
}

/** Loads and checks the native library, unless `embedded` is asked for. `native` throws if there is none that works. */
export function chooseBackend(wish: 'auto' | 'native' | 'embedded' = 'auto', library?: string): BackendChoice {
  if (wish === 'embedded') return { backend: embeddedBackend };
  const faults: string[] = [];
  for (const path of library ? [library] : (USUAL_LIBRARIES[process.platform] ?? UNIX_LIBRARIES)) {
    try {
      const backend = openBackend(path);
      checkBackend(backend, embeddedBackend);
      return { backend, path };
    } catch (error) {
      faults.push(`${path}: ${(error as Error).message}`);
    }
  }
  const fallback = `no usable LAPACK library (${faults.join('; ')})`;
  if (wish === 'native') throw new Error(fallback);
  return { backend: embeddedBackend, fallback };
}
