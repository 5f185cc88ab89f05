import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import fp from 'fastify-plugin';
import type { Admission } from '../workers/admission.js';
import type { JobQueue } from '../workers/queue/queue.js';
import type { Settings } from './settings.js';

/** For the last refusals to leave. */
const FAREWELL_MS = 500;

interface DrainOptions extends Pick<Settings, 'drainDelayMs' | 'shutdownTimeoutMs'> {
  readonly admission: Admission;
  readonly jobs: JobQueue;
}

async function emptiesWithin(admission: Admission, ms: number): Promise<boolean> {
  const timer = new AbortController();
  const emptied = await Promise.race([admission.drain().then(() => true), sleep(ms, false, { signal: timer.signal })]);
  timer.abort();
  return emptied;
}

/** Makes closing wait until no accepted request is left. The listener stays open, so latecomers get a 503 and not a reset. */
export const drain = fp(async (app: FastifyInstance, options: DrainOptions): Promise<void> => {
  const { admission, jobs, drainDelayMs, shutdownTimeoutMs } = options;
  // A connection that is kept alive would be cut under its next request.
  app.addHook('onSend', (_request, reply, _payload, done) => {
    if (admission.phase !== 'serving') reply.header('connection', 'close');
    done();
  });
  app.addHook('preClose', async () => {
    admission.phase = 'leaving';
    jobs.windDown();
    if (drainDelayMs > 0) await sleep(drainDelayMs);
    if (await emptiesWithin(admission, shutdownTimeoutMs)) return;
    app.log.warn(`the shutdown timeout has passed; turning away ${admission.tickets.length} accepted requests`);
    admission.evictAll();
    await emptiesWithin(admission, FAREWELL_MS);
  });
  app.addHook('onClose', () => jobs.close());
});
