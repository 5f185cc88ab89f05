import { describe, expect, it } from 'vitest';
import { lacksOpenBlas } from '../helpers/backends.js';
import { expectProblem, randomNpy, startService } from '../helpers/service.js';

describe.skipIf(lacksOpenBlas)('a job that may use a second core', () => {
  const matrix = randomNpy(1500, 1500);

  it('gives the same bytes alone, beside another job, and with one worker', async () => {
    const [one, two] = await Promise.all([1, 2].map((workers) => startService({ backend: 'native', workers })));
    const invert = async (service) => {
      const { status, bytes } = await service.send('linalg/pinv?format=npy', matrix);
      expect(status).toBe(200);
      return bytes;
    };
    const expected = await invert(one);
    const replies = [await invert(two), await invert(two), ...(await Promise.all([two, two, two].map(invert)))];
    expect(replies.map((bytes) => bytes.equals(expected))).not.toContain(false);
  });

  it('can be cancelled at any point, and the service still answers and stops cleanly', async () => {
    const service = await startService({ backend: 'native', workers: 2 });
    const expected = await service.send('linalg/det', matrix);
    for (let ms = 5; ms < 120; ms += 9) {
      const reply = await service.send(`linalg/pinv?format=npy&timeout_ms=${ms}`, matrix);
      if (reply.status !== 200) expectProblem(reply, 504);
      await service.reaches('numserve_busy_workers', 0);
    }
    expect((await service.send('linalg/det', matrix)).body).toEqual(expected.body);
    expect(await service.metric('numserve_worker_restarts_total{cause="died"}')).toBe(0);
    service.child.kill('SIGTERM');
    expect(await service.exited).toBe(0);
  });
});
