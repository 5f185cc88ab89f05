// Import this first in a test that makes quadruple calls in its own process. The library loads their forms with Node's
// `require`, which finds only built files.
import { vi } from 'vitest';

vi.mock('../../src/quad/load.js', async () => {
  const forms = await import('../../src/quad/index.js');
  return { quadForms: () => forms };
});
