import Fastify, { type FastifyInstance, LogController } from 'fastify';
import { destination, pino } from 'pino';
import { guardAccess } from '../routes/access.js';
import { addErrorHandlers, handleConnectionError, handleError } from '../routes/errors.js';
import { Metrics } from '../routes/metrics.js';
import { observeRequests, requestIdOf } from '../routes/observe.js';
import { addDocs } from '../routes/openapi/docs.js';
import { addRoutineRoutes } from '../routes/routines.js';
import type { Service } from '../routes/service.js';
import { Shortcut } from '../routes/shortcut/shortcut.js';
import { addStatusRoutes } from '../routes/status.js';
import { Turns } from '../routes/turns.js';
import { MAX_STEPS } from '../schemas/pipeline.js';
import type { Info } from '../schemas/replies.js';
import { ROUTINES } from '../schemas/routines/index.js';
import { MAX_RANK } from '../src/array/nd-array.js';
import { MAX_ARRAYS } from '../src/formats/options.js';
import { type BackendChoice, chooseBackend } from '../src/linalg/backend/choose.js';
import { Admission } from '../workers/admission.js';
import { Buffers } from '../workers/buffers.js';
import { InlineRunner } from '../workers/inline.js';
import { WorkerPool } from '../workers/pool.js';
import { drain } from './drain.js';
import { resolveSettings, type Settings } from './settings.js';
import { VERSION } from './version.js';

/** Longer than load balancers keep idle connections, so that they close first and never send into a closing one. */
const KEEP_ALIVE_MS = 75_000;

/** What only the command, which owns its process, can know. */
export interface BuildOptions {
  /** `rehearseUploads` has passed. */
  readonly readsDirectly?: boolean;
  /** No routes or hooks will be added. */
  readonly isComplete?: boolean;
}

export interface BuiltApp {
  readonly app: FastifyInstance;
  readonly metrics: Metrics;
  /** After closing: whether a worker is still inside a native call, which would hold up an ordinary exit. */
  isStuck(): boolean;
}

function pickBackend({ backend: wish, lapack }: Settings, app: FastifyInstance): BackendChoice {
  let choice: BackendChoice;
  try {
    choice = chooseBackend(wish, lapack);
  } catch (error) {
    throw new Error(
      `NUMSERVE_BACKEND is native, but there is ${(error as Error).message}. Install OpenBLAS, or set NUMSERVE_LAPACK`,
    );
  }
  if (choice.fallback) app.log.warn(`using the embedded backend, which is slower: ${choice.fallback}`);
  app.log.info(
    { backend: choice.backend.name, library: choice.backend.library },
    `using the ${choice.backend.name} backend`,
  );
  return choice;
}

function infoOf(settings: Settings, { backend }: BackendChoice): Info {
  const limits = {
    max_body_bytes: settings.maxBodyBytes,
    max_result_bytes: settings.maxResultBytes,
    max_flops: settings.maxFlops,
    max_queue: settings.maxQueue,
    max_pending_bytes: settings.maxPendingBytes,
    timeout_ms: settings.timeoutMs,
    rate_limit: settings.rateLimit,
    max_rank: MAX_RANK,
    max_arrays: MAX_ARRAYS,
    max_steps: MAX_STEPS,
  };
  return {
    version: VERSION,
    backend: backend.name,
    library: backend.library,
    workers: settings.workers,
    limits,
    routines: [...ROUTINES.keys()],
  };
}

function createService(
  settings: Settings,
  libraryPath: string | undefined,
  readsDirectly: boolean,
  app: FastifyInstance,
): Service {
  const { maxBodyBytes, maxResultBytes, maxFlops, workers, workerHeapBytes } = settings;
  const limits = { maxBodyBytes, maxResultBytes, maxFlops };
  const [admission, buffers] = [new Admission(settings), new Buffers()];
  const metrics = new Metrics({
    queued: () => pool.queued,
    waiting: () => admission.waiting,
    pendingBytes: () => admission.pendingBytes,
    busyWorkers: () => pool.busy,
    workers: () => workers,
  });
  const onRestart = (cause: 'cancelled' | 'died', error?: unknown): void => {
    metrics.recordRestart(cause);
    if (cause === 'died') app.log.error({ err: error }, 'a worker died, and was replaced');
  };
  const pool: WorkerPool = new WorkerPool({ workers, workerHeapBytes, limits, libraryPath, buffers, onRestart });
  return {
    settings,
    admission,
    buffers,
    metrics,
    pool,
    readsDirectly,
    inline: new InlineRunner(limits),
    turns: new Turns(),
  };
}

export async function buildApp(
  settings: Settings,
  { readsDirectly = false, isComplete = false }: BuildOptions = {},
): Promise<BuiltApp> {
  const log = pino({ level: settings.logLevel }, destination({ sync: true })) as FastifyInstance['log'];
  const app: FastifyInstance = Fastify({
    // Given a logger, Fastify times each reply too, which only a caller's own routes and hooks could want.
    // A request logs one line, which names its id; a logger of its own would cost more than that line.
    ...(!isComplete && { loggerInstance: log, childLoggerFactory: (logger) => logger }),
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: requestIdOf,
    trustProxy: settings.trustProxy.length > 0 && settings.trustProxy,
    keepAliveTimeout: KEEP_ALIVE_MS,
    http: { headersTimeout: settings.stallTimeoutMs, connectionsCheckingInterval: 1000, requireHostHeader: false },
    // Fastify's own 503 would skip the error handler. By the time that connections are closed, all work is answered.
    return503OnClosing: false,
    forceCloseConnections: true,
    // It also bounds the hook that drains, which keeps a deadline of its own.
    pluginTimeout: 0,
    clientErrorHandler: handleConnectionError,
    frameworkErrors: handleError,
  });
  app.log = log;
  const choice = pickBackend(settings, app);
  const service = createService(settings, choice.path, readsDirectly, app);
  let stopped = true;
  // The rate limiter counts only Fastify's requests, and leaves no need for the speed.
  const shortcut =
    isComplete && settings.shortcut === 'on' && !settings.rateLimit ? new Shortcut(app, service) : undefined;
  app.addHook('preClose', async () => {
    await shortcut?.stop();
    await drain(service.admission, settings, app.log);
    shortcut?.closeConnections();
  });
  app.addHook('onClose', async () => {
    stopped = await service.pool.close();
  });

  observeRequests(app, service);
  addErrorHandlers(app);
  await guardAccess(app, settings);
  await addDocs(app, VERSION);
  addStatusRoutes(app, service, infoOf(settings, choice));
  addRoutineRoutes(app, service);
  await service.pool.start();
  return { app, metrics: service.metrics, isStuck: () => !stopped };
}

/**
 * Builds the service as a Fastify app, with its workers started. It reads no environment variable, and `close` lets
 * accepted work finish.
 *
 * @example
 * const app = await createApp({ workers: 2 });
 * await app.listen({ port: 3000 });
 */
export async function createApp(
  settings: Partial<Omit<Settings, 'host' | 'port' | 'warmUpMs' | 'shortcut'>> = {},
): Promise<FastifyInstance> {
  return (await buildApp(resolveSettings(settings))).app;
}
