import { expect, it } from 'vitest';
import { randomArray } from '../helpers/arrays.js';
import { createGate, TEST_ROUTINES } from '../helpers/gate.js';
import { createRandom } from '../helpers/random.js';
import { NPY, npyOf, randomNpy, startService } from '../helpers/service.js';

it('answers middling calls while the only worker is busy, and leaves costly ones to it', async () => {
  const service = await startService({ routines: TEST_ROUTINES });
  const gate = createGate();
  service.begin('custom/wait', JSON.stringify(gate.body));
  await gate.entered();
  const json = JSON.stringify({ x: Array.from({ length: 2000 }, (_, at) => Math.sin(at)) });
  expect((await service.send('stats/var', json, 'application/json')).status).toBe(200);
  expect((await service.send('stats/var', randomNpy(20_000), NPY)).status).toBe(200);
  expect((await service.send('linalg/pinv?format=npy', randomNpy(60, 60), NPY)).status).toBe(200);

  const costly = [
    service.begin('linalg/pinv?format=npy', randomNpy(100, 100), NPY),
    service.begin('linalg/svd?format=npz', randomNpy(100, 100), NPY),
    service.begin('io/convert?format=csv', randomNpy(20_000), NPY),
    service.begin('stats/mean', '$1,$2\n'.repeat(5000), 'application/octet-stream'),
    service.begin('stats/mean?precision=quad', '[1e4000]', 'application/json'),
  ];
  await service.reaches('numserve_queue_depth', costly.length);
  gate.open();
  for (const { reply } of costly) expect((await reply).status).toBe(200);
});

it('keeps apart the bytes of calls that share reused buffers, on whichever thread they run', async () => {
  const service = await startService({ workers: 2 });
  const random = createRandom();
  const echo = async () => {
    for (let turn = 0; turn < 15; turn++) {
      const body = npyOf(randomArray(random, 'float64', [[3000, 5000, 9000, 20_000, 70_000][turn % 5]]));
      expect((await service.send('io/convert?format=npy', body, NPY)).bytes.equals(body)).toBe(true);
    }
  };
  await Promise.all(Array.from({ length: 24 }, echo));
});

it('leaves a body that was given to inject with its owner', async () => {
  const app = await (await import('numserve')).createApp({ workers: 1, backend: 'embedded', logLevel: 'silent' });
  const bodies = [randomNpy(10_000), randomNpy(300_000)];
  for (const body of [...bodies, ...bodies]) await app.inject({ method: 'POST', url: '/v1/sorting/sort', body });
  await app.close();
  expect(bodies[0].equals(randomNpy(10_000)) && bodies[1].equals(randomNpy(300_000))).toBe(true);
});

it('still tries a call that differs from a costly one only in its options', async () => {
  const service = await startService({ routines: TEST_ROUTINES });
  const body = randomNpy(20_000);
  const first = await service.send('io/convert?format=csv', body, NPY);
  const gate = createGate();
  service.begin('custom/wait', JSON.stringify(gate.body));
  await gate.entered();
  const again = service.begin('io/convert?format=csv', body, NPY);
  await service.reaches('numserve_queue_depth', 1);
  expect((await service.send('io/convert?format=npy', body, NPY)).bytes.equals(body)).toBe(true);
  gate.open();
  expect((await again.reply).bytes.equals(first.bytes)).toBe(true);
});
