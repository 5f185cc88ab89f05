import { readFileSync, writeFileSync } from 'node:fs';
import { expect } from 'vitest';
import { ROOT } from './environment.js';
import { scratchFolder } from './programs.js';
import { PATIENTLY } from './service.js';

export const TEST_ROUTINES = `${ROOT}/test/helpers/test-routines.js`;

/** Holds one of the test routines in its worker. */
export function createGate() {
  const gate = scratchFolder();
  writeFileSync(`${gate}/entered`, '');
  const visitors = () => readFileSync(`${gate}/entered`, 'utf8').split('\n').filter(Boolean).map(Number);
  return {
    body: { x: [7], gate },
    /** The process of each run so far. */
    visitors,
    /** Waits for that many runs, and gives the last one's process. */
    async entered(count = 1) {
      await expect.poll(() => visitors().length, PATIENTLY).toBeGreaterThanOrEqual(count);
      return visitors()[count - 1];
    },
    open: () => writeFileSync(`${gate}/open`, ''),
  };
}
