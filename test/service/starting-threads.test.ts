import { describe, expect, it } from 'vitest';
import { chooseBackend } from '../../src/linalg/backend/choose.js';
import { lacksOpenBlas } from '../helpers/backends.js';
import { output } from '../helpers/programs.js';

// In processes of their own, because terminating a thread while it loads the library aborts the process.
describe.skipIf(lacksOpenBlas)('stopping a thread at any moment of its start is safe', () => {
  const run = (source: string) =>
    output(process.execPath, ['-e', `(async () => { ${source}; console.log('survived'); })()`], {
      env: { LIBRARY: chooseBackend('native').path },
    });

  it('for a worker that replaces another', async () => {
    const printed = await run(`
      const { WorkerPool } = await import('./dist/workers/pool.js');
      for (let turn = 0; turn < 8; turn++) {
        const pool = new WorkerPool({ workers: 1, workerHeapBytes: 2 ** 28, libraryPath: process.env.LIBRARY, onRestart() {} });
        const began = performance.now();
        await pool.start();
        const startMs = performance.now() - began;
        await pool.piscina.threads[0].terminate();
        // Its replacement loads the library near the end of its start.
        await new Promise((resolve) => setTimeout(resolve, startMs * (0.6 + turn / 20)));
        await pool.close();
      }`);
    expect(printed).toBe('survived\n');
  });

  it("for a worker's helper", async () => {
    const printed = await run(`
      const { Worker } = require('node:worker_threads');
      for (let turn = 0; turn < 15; turn++) {
        const worker = new Worker(\`import('./dist/workers/helper/helper.js').then(({ Helper }) => {
          new Helper(process.env.LIBRARY, Int32Array.of(1)).share([], () => {});
          require('node:worker_threads').parentPort.postMessage('outside a native call');
          for (;;);
        })\`, { eval: true });
        await new Promise((resolve) => worker.once('message', () => setTimeout(resolve, 6 * turn)));
        await worker.terminate();
      }`);
    expect(printed).toBe('survived\n');
  });
});
