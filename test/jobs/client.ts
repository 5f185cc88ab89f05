import { expect } from 'vitest';
import { TEST_ROUTINES } from '../helpers/gate.js';
import { PATIENTLY, startService } from '../helpers/service.js';

/** A service that has the test routines, with a caller's steps for jobs. A job is named by its path. */
export async function startReplica(settings = {}) {
  const service = await startService({ routines: TEST_ROUTINES, ...settings });
  const offer = (routine, body, headers = {}) =>
    service.send(`jobs?routine=${routine}`, Buffer.isBuffer(body) ? body : JSON.stringify(body), undefined, headers);
  const job = async (path) => (await service.api.get(path).expect(200)).body;
  return {
    ...service,
    offer,
    job,
    async submit(...args) {
      const { status, headers, body } = await offer(...args);
      expect([status, headers.location], body.message).toEqual([202, `/v1/jobs/${body.id}`]);
      return headers.location;
    },
    async ended(path) {
      const finishedAt = async () => (await service.api.get(`${path}?wait=30`)).body.finished_at;
      await expect.poll(finishedAt, PATIENTLY).toBeTruthy();
      return job(path);
    },
    async result(path) {
      const reply = await fetch(`${service.url}${path}/result?wait=30`);
      return {
        status: reply.status,
        headers: Object.fromEntries(reply.headers),
        bytes: Buffer.from(await reply.arrayBuffer()),
      };
    },
  };
}
