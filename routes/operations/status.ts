import type { FastifyInstance } from 'fastify';
import { Refused } from '../problems/problem.js';
import type { Service } from '../service.js';

/** The routes that tell of the service itself. None of them waits for a worker. */
export async function statusRoutes(app: FastifyInstance, { admission, pool, metrics, info }: Service): Promise<void> {
  metrics.gauge('numserve_queue_depth', 'Calls that wait for a worker.', () => pool.queued);
  metrics.gauge(
    'numserve_waiting_requests',
    'Requests that are uploading or queued, against NUMSERVE_MAX_QUEUE.',
    () => admission.waiting,
  );
  metrics.gauge(
    'numserve_pending_bytes',
    'Bytes of bodies and replies in progress, against NUMSERVE_MAX_PENDING_BYTES.',
    () => admission.pendingBytes,
  );
  metrics.gauge(
    'numserve_busy_workers',
    'Workers that are computing, even for a call that was cancelled inside native code.',
    () => pool.busy,
  );
  metrics.gauge('numserve_workers', 'Workers in the pool.', () => info.workers);

  app.get('/healthz', async () => ({ status: 'alive' }));
  app.get('/readyz', async () => {
    if (admission.phase !== 'serving') throw new Refused({ status: 503, message: 'the service is shutting down' });
    return { status: 'ready' };
  });
  app.get('/v1/info', async () => info);
  app.get('/metrics', async (_, reply) =>
    reply.type(metrics.registry.contentType).send(await metrics.registry.metrics()),
  );
}
