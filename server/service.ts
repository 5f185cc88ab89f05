// The parts that the routes work with, made from the settings.
import type { FastifyBaseLogger } from 'fastify';
import { Metrics } from '../routes/operations/metrics.js';
import type { Service } from '../routes/service.js';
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
import type { Settings } from './settings.js';
import { VERSION } from './version.js';

function pickBackend({ backend: wish, lapack }: Settings, log: FastifyBaseLogger): BackendChoice {
  let choice: BackendChoice;
  try {
    choice = chooseBackend(wish, lapack);
  } catch (error) {
    throw new Error(
      `NUMSERVE_BACKEND is native, but there is ${(error as Error).message}. Install OpenBLAS, or set NUMSERVE_LAPACK`,
    );
  }
  const { name, library } = choice.backend;
  if (choice.fallback) log.warn(`using the embedded backend, which is slower: ${choice.fallback}`);
  log.info({ backend: name, library }, `using the ${name} backend`);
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

export function createService(settings: Settings, log: FastifyBaseLogger): Service {
  const { maxBodyBytes, maxResultBytes, maxFlops, workers, workerHeapBytes } = settings;
  const choice = pickBackend(settings, log);
  const limits = { maxBodyBytes, maxResultBytes, maxFlops, maxHeapBytes: workerHeapBytes };
  const [buffers, metrics] = [new Buffers(), new Metrics()];
  const onRestart = (cause: 'cancelled' | 'died', error?: unknown): void => {
    metrics.recordRestart(cause);
    if (cause === 'died') log.error({ err: error }, 'a worker died, and was replaced');
  };
  return {
    settings,
    buffers,
    metrics,
    info: infoOf(settings, choice),
    admission: new Admission(settings),
    inline: new InlineRunner(limits, choice.backend),
    pool: new WorkerPool({ workers, workerHeapBytes, limits, libraryPath: choice.path, buffers, onRestart }),
  };
}
