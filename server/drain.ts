import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyBaseLogger } from 'fastify';
import type { Admission } from '../workers/admission.js';
import type { Settings } from './settings.js';

/** For the last refusals to leave. */
const FAREWELL_MS = 500;

async function emptiesWithin(admission: Admission, ms: number): Promise<boolean> {
  const timer = new AbortController();
  const emptied = await Promise.race([admission.drain().then(() => true), sleep(ms, false, { signal: timer.signal })]);
  timer.abort();
  return emptied;
}

/** Resolves once no accepted request is left. The listener stays open meanwhile, so latecomers get a 503 and not a reset. */
export async function drain(admission: Admission, settings: Settings, log: FastifyBaseLogger): Promise<void> {
  admission.phase = 'leaving';
  if (settings.drainDelayMs > 0) await sleep(settings.drainDelayMs);
  if (await emptiesWithin(admission, settings.shutdownTimeoutMs)) return;
  log.warn(`the shutdown timeout has passed; turning away ${admission.tickets.length} accepted requests`);
  admission.evictAll();
  await emptiesWithin(admission, FAREWELL_MS);
}
