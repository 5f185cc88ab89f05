import type { Tracer } from '@opentelemetry/api';
import Fastify, { type FastifyInstance, LogController } from 'fastify';
import { destination, pino } from 'pino';
import { cors } from '../routes/access/cors.js';
import { keys } from '../routes/access/keys.js';
import { rateLimit } from '../routes/access/rate-limit.js';
import { jobRoutes } from '../routes/jobs/index.js';
import { docs } from '../routes/openapi/index.js';
import { requestIdOf, requestLog } from '../routes/operations/request-log.js';
import { statusRoutes } from '../routes/operations/status.js';
import { handleConnectionError } from '../routes/problems/bad-http.js';
import { handleError, problems } from '../routes/problems/index.js';
import { routineRoutes } from '../routes/routines/index.js';
import { uploads } from '../routes/routines/uploads.js';
import { drain } from './drain.js';
import { createService } from './service.js';
import { resolveSettings, type Settings } from './settings.js';
import { VERSION } from './version.js';
import { warmUp } from './warm-up.js';

export interface BuiltApp {
  readonly app: FastifyInstance;
  /** After closing: whether a worker is still inside a native call, which would hold up an ordinary exit. */
  isStuck(): boolean;
  /** For before listening. A failure is only logged. */
  warmUp(): Promise<void>;
}

function createFastify(settings: Settings): FastifyInstance {
  const app: FastifyInstance = Fastify({
    loggerInstance: pino({ level: settings.logLevel }, destination({ sync: true })) as FastifyInstance['log'],
    // A request logs one line, which names its id; a logger of its own would cost more than that line.
    childLoggerFactory: (logger) => logger,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestIdOf,
    trustProxy: settings.trustProxy.length > 0 && settings.trustProxy,
    keepAliveTimeout: settings.keepAliveMs,
    http: {
      headersTimeout: settings.stallTimeoutMs,
      connectionsCheckingInterval: 1000,
      // The plugins time the body and check the host, and word the failures as problems.
      requestTimeout: 0,
      requireHostHeader: false,
    },
    // Fastify's own 503 would skip the error handler. By the time that connections are closed, all work is answered.
    return503OnClosing: false,
    forceCloseConnections: true,
    // It also bounds the hook that drains, which keeps a deadline of its own.
    pluginTimeout: 0,
    clientErrorHandler: handleConnectionError,
    frameworkErrors: handleError,
  });
  // Otherwise Node ends the connection of a client that has finished sending, before a worker can answer it.
  Object.assign(app.server, { httpAllowHalfOpen: true });
  return app;
}

export async function buildApp(settings: Settings, tracer?: Tracer): Promise<BuiltApp> {
  const app = createFastify(settings);
  const service = await createService(settings, app.log);
  let stopped = true;
  app.addHook('onClose', async () => {
    stopped = await service.pool.close();
  });

  // Hooks run in this order.
  await app.register(requestLog, service);
  if (tracer) {
    const { tracing } = await import('../routes/operations/tracing.js');
    await app.register(tracing, { tracer, jobRunner: service.jobRunner });
  }
  await app.register(cors, settings);
  await app.register(problems);
  await app.register(rateLimit, settings);
  await app.register(keys, settings);
  await app.register(uploads, service);
  await app.register(drain, { ...settings, admission: service.admission, jobs: service.jobs });

  await app.register(docs, { version: VERSION, routines: service.routines });
  await app.register(statusRoutes, service);
  await app.register(routineRoutes, service);
  await app.register(jobRoutes, service);
  await service.pool.start();
  return {
    app,
    isStuck: () => !stopped,
    warmUp: () => warmUp(service, settings.warmUpMs).catch((err) => app.log.warn({ err }, 'the warm-up failed')),
  };
}

/**
 * Builds the service as a Fastify app, with its workers started. It reads no environment variable, and `close` lets
 * accepted work finish.
 *
 * @example
 * const app = await createApp({ workers: 2 });
 * await app.listen({ port: 3000 });
 */
export async function createApp(settings: Partial<Omit<Settings, 'host' | 'port'>> = {}): Promise<FastifyInstance> {
  return (await buildApp(resolveSettings(settings))).app;
}
