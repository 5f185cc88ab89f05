import { describe, expect, it } from 'vitest';
import { createGate } from '../helpers/gate.js';
import { startReplica } from './client.js';
import { lacksRedis, startRedis } from './redis-server.js';

async function startReplicas(count: number, settings = {}) {
  const redis = await startRedis();
  const replicas = await Promise.all(
    Array.from({ length: count }, () => startReplica({ 'redis-url': redis.url, ...settings })),
  );
  /** The replica with this process, and then the others. */
  const leadWith = (pid: number) =>
    replicas.toSorted((one, other) => (other.child.pid === pid) - (one.child.pid === pid));
  return { redis, replicas, leadWith };
}

describe.skipIf(lacksRedis)('replicas that share a Redis', () => {
  it('each take a job only when they have a free worker, and serve any', async () => {
    const { replicas } = await startReplicas(2);
    const gate = createGate();
    const paths = [];
    for (let count = 0; count < 3; count++) paths.push(await replicas[0].submit('custom/wait', gate.body));
    await gate.entered(2);
    expect(new Set(gate.visitors()).size).toBe(2);
    expect((await replicas[1].job(`${paths[2]}?wait=0.2`)).status).toBe('queued');
    gate.open();
    for (const path of paths) await replicas[1].api.get(`${path}/result?wait=30`).expect(200, { result: 7 });
    expect(gate.visitors()).toHaveLength(3);
  });

  it('finish the job of one that is killed', async () => {
    const { replicas, leadWith } = await startReplicas(2);
    const gate = createGate();
    const path = await replicas[0].submit('custom/wait', gate.body);
    const [victim, survivor] = leadWith(await gate.entered());
    await victim.stop();
    gate.open();
    expect((await survivor.ended(path)).status).toBe('succeeded');
    await survivor.api.get(`${path}/result`).expect(200, { result: 7 });
    expect(gate.visitors()).toEqual([victim.child.pid, survivor.child.pid]);
  });

  it('give up a job that has killed two of them', async () => {
    const { replicas } = await startReplicas(3);
    const gate = createGate();
    const path = await replicas[0].submit('custom/end_process', gate.body);
    gate.open();
    await gate.entered(2);
    const survivor = replicas.find(({ child }) => !gate.visitors().includes(child.pid));
    expect((await survivor.ended(path)).error).toMatchObject({
      status: 500,
      message: expect.stringContaining('2 replicas died'),
    });
    expect(gate.visitors()).toHaveLength(2);
  });

  it('hand a long job back on SIGTERM, which is no death however often it happens', async () => {
    const { replicas, leadWith } = await startReplicas(3, { 'shutdown-timeout-ms': 100 });
    const gate = createGate();
    const path = await replicas[0].submit('custom/wait', gate.body);
    for (const run of [1, 2]) {
      const [leaver] = leadWith(await gate.entered(run));
      leaver.child.kill('SIGTERM');
      expect(await leaver.exited).toBe(0);
    }
    const [last] = leadWith(await gate.entered(3));
    gate.open();
    expect((await last.ended(path)).status).toBe('succeeded');
  });

  it('finish a short job on SIGTERM', async () => {
    const { replicas, leadWith } = await startReplicas(2);
    const gate = createGate();
    const path = await replicas[0].submit('custom/wait', gate.body);
    const [leaver, other] = leadWith(await gate.entered());
    leaver.child.kill('SIGTERM');
    await leaver.logged(({ msg }) => msg === 'shutting down');
    gate.open();
    expect(await leaver.exited).toBe(0);
    expect((await other.job(path)).status).toBe('succeeded');
    expect(gate.visitors()).toHaveLength(1);
  });

  it('stop a job that another deletes, and keep nothing of it', async () => {
    const { redis, replicas, leadWith } = await startReplicas(2);
    const gate = createGate();
    const path = await replicas[0].submit('custom/wait', gate.body, { 'idempotency-key': 'k' });
    const [runner, other] = leadWith(await gate.entered());
    await other.api.delete(path).expect(204);
    await runner.reaches('numserve_busy_workers', 0);
    await other.reaches('numserve_jobs_running', 0);
    await other.reaches('numserve_jobs_queued', 0);
    expect([await redis.jobKeys(), gate.visitors().length]).toEqual([[], 1]);
  });
});
