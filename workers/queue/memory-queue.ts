import type { Pieces } from '../../src/formats/options.js';
import { lengthOf } from '../buffers.js';
import {
  ceilingOf,
  type JobQueue,
  type JobRecord,
  overheadOf,
  type QueueLimits,
  type QueueStats,
  QueueUnavailable,
  type Submission,
} from './queue.js';
import type { Claim, Computation, JobRunner } from './runner.js';

interface Entry {
  record: JobRecord;
  /** Its body, or its result; nothing while it runs. */
  pieces: Pieces;
  bytes: number;
  computation?: Computation;
  expiry?: NodeJS.Timeout;
}

/** A piece may be a view of a far larger buffer, such as the body's, which would be kept uncounted. */
function compact(piece: Uint8Array): Uint8Array {
  return 2 * piece.length < piece.buffer.byteLength ? new Uint8Array(piece) : piece;
}

/** Jobs in this process's memory: a restart forgets them, and no other replica sees them. */
export class MemoryQueue implements JobQueue {
  private readonly entries = new Map<string, Entry>();
  private readonly byIdempotencyKey = new Map<string, Entry>();
  /** Oldest first. */
  private readonly queued = new Set<Entry>();
  private running = 0;
  private bytes = 0;

  constructor(
    private readonly runner: JobRunner,
    private readonly limits: QueueLimits,
  ) {
    runner.on('spare', () => this.dispatch());
  }

  async submit(submission: Submission, body: Uint8Array): Promise<JobRecord> {
    const { id, idempotency } = submission;
    const earlier = idempotency && this.byIdempotencyKey.get(idempotency.key);
    if (earlier) return this.recordOf(earlier);
    const bytes = overheadOf(submission) + body.length;
    if (this.bytes + bytes > this.limits.maxJobBytes) throw new QueueUnavailable('full');
    const record = { ...submission, createdAt: Date.now(), progress: 0 };
    const entry: Entry = { record, pieces: [compact(body)], bytes: 0 };
    this.count(entry, bytes);
    this.entries.set(id, entry);
    if (idempotency) this.byIdempotencyKey.set(idempotency.key, entry);
    this.queued.add(entry);
    this.dispatch();
    return record;
  }

  async get(id: string): Promise<JobRecord | undefined> {
    const entry = this.entries.get(id);
    return entry && this.recordOf(entry);
  }

  async result(id: string): Promise<Pieces | undefined> {
    return this.entries.get(id)?.pieces;
  }

  async delete(id: string): Promise<void> {
    const entry = this.entries.get(id);
    if (!entry) return;
    this.entries.delete(id);
    this.byIdempotencyKey.delete(entry.record.idempotency?.key ?? '');
    this.queued.delete(entry);
    this.count(entry, 0);
    clearTimeout(entry.expiry);
    entry.computation?.cancel();
    this.dispatch();
  }

  async stats(): Promise<QueueStats> {
    const [next] = this.queued;
    const oldestMs = next ? Date.now() - next.record.createdAt : 0;
    return { queued: this.queued.size, running: this.running, oldestMs, bytes: this.bytes };
  }

  /** No one else can compute these jobs, and their callers may yet fetch them. */
  windDown(): void {}

  async close(): Promise<void> {
    this.queued.clear();
    for (const id of this.entries.keys()) await this.delete(id);
  }

  private recordOf({ record, computation }: Entry): JobRecord {
    return computation ? { ...record, progress: computation.progress() } : record;
  }

  private count(entry: Entry, bytes: number): void {
    this.bytes += bytes - entry.bytes;
    entry.bytes = bytes;
  }

  private dispatch(): void {
    for (const entry of this.queued) {
      const claim = this.bytes <= ceilingOf(this.limits) && this.runner.claim();
      if (!claim) return;
      this.queued.delete(entry);
      void this.run(claim, entry);
    }
  }

  private async run(claim: Claim, entry: Entry): Promise<void> {
    const { id } = entry.record;
    const [body] = entry.pieces.splice(0);
    const overhead = entry.bytes - body.length;
    entry.record = { ...entry.record, startedAt: Date.now() };
    entry.computation = this.runner.compute(claim, entry.record, body);
    this.running++;
    const result = await entry.computation.result;
    this.running--;
    entry.computation = undefined;
    if (!result || !this.entries.has(id)) return;
    const { jobTtlMs } = this.limits;
    const finishedAt = Date.now();
    entry.record = { ...entry.record, ending: result.ending, finishedAt, expiresAt: finishedAt + jobTtlMs };
    entry.pieces = result.pieces.map(compact);
    entry.expiry = setTimeout(() => this.delete(id), jobTtlMs).unref();
    this.count(entry, overhead + lengthOf(result.pieces));
  }
}
