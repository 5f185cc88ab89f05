// The parts that the routes work with, made from the settings.

import { resolve } from 'node:path';
import type { FastifyBaseLogger } from 'fastify';
import { Metrics } from '../routes/operations/metrics.js';
import type { Service } from '../routes/service.js';
import { loadRoutines } from '../schemas/own-routines/load.js';
import { MAX_STEPS } from '../schemas/pipeline.js';
import type { Info } from '../schemas/replies.js';
import { MAX_RANK } from '../src/array/nd-array.js';
import { MAX_ARRAYS } from '../src/formats/options.js';
import { type BackendChoice, chooseBackend } from '../src/linalg/backend/choose.js';
import { Admission } from '../workers/admission.js';
import { Buffers } from '../workers/buffers.js';
import { InlineRunner } from '../workers/inline.js';
import { WorkerPool } from '../workers/pool.js';
import { MemoryQueue } from '../workers/queue/memory-queue.js';
import type { JobQueue } from '../workers/queue/queue.js';
import { JobRunner } from '../workers/queue/runner.js';
import type { Settings } from './settings.js';
import { VERSION } from './version.js';

/** While Redis is down, every connection and every call has the same to say. */
const REDIS_WARNING_MS = 10_000;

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

function infoOf(settings: Settings, { backend }: BackendChoice, routines: string[]): Info {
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
    job_timeout_ms: settings.jobTimeoutMs,
    job_ttl_ms: settings.jobTtlMs,
    max_job_flops: settings.maxJobFlops,
    max_job_bytes: settings.maxJobBytes,
  };
  return {
    version: VERSION,
    backend: backend.name,
    library: backend.library,
    workers: settings.workers,
    limits,
    routines,
  };
}

/** BullMQ loads only where it is used. */
async function openQueue(
  settings: Settings,
  runner: JobRunner,
  buffers: Buffers,
  log: FastifyBaseLogger,
): Promise<JobQueue> {
  const { redisUrl } = settings;
  if (!redisUrl) return new MemoryQueue(runner, settings);
  const { RedisQueue } = await import('../workers/queue/redis/redis-queue.js');
  let quietUntil = 0;
  const onTrouble = (message: string): void => {
    if (performance.now() >= quietUntil) {
      quietUntil = performance.now() + REDIS_WARNING_MS;
      log.warn(`trouble with Redis: ${message}`);
    }
  };
  return RedisQueue.open(runner, { ...settings, redisUrl, buffers, onTrouble });
}

export async function createService(settings: Settings, log: FastifyBaseLogger): Promise<Service> {
  const { maxBodyBytes, maxResultBytes, maxFlops, workers, workerHeapBytes } = settings;
  const choice = pickBackend(settings, log);
  // A worker that replaces another must find the same files, wherever the process has moved to since.
  const routinePaths = settings.routines.map((path) => resolve(path));
  const routines = await loadRoutines(routinePaths);
  const limits = { maxBodyBytes, maxResultBytes, maxFlops, maxHeapBytes: workerHeapBytes };
  const [buffers, metrics] = [new Buffers(), new Metrics()];
  const onRestart = (cause: 'cancelled' | 'died', error?: unknown): void => {
    metrics.recordRestart(cause);
    if (cause === 'died') log.error({ err: error }, 'a worker died, and was replaced');
  };
  const libraryPath = choice.path;
  const pool = new WorkerPool({ workers, workerHeapBytes, limits, libraryPath, routinePaths, buffers, onRestart });
  const jobRunner = new JobRunner(pool, workers, settings.maxJobFlops);
  return {
    settings,
    routines,
    buffers,
    metrics,
    pool,
    jobRunner,
    jobs: await openQueue(settings, jobRunner, buffers, log),
    info: infoOf(settings, choice, [...routines.keys()]),
    admission: new Admission(settings),
    inline: new InlineRunner(limits, choice.backend, routines, buffers),
  };
}
