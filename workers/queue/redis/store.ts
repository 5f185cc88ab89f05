import type { Redis } from 'ioredis';
import type { Pieces } from '../../../src/formats/options.js';
import { alignmentShift } from '../../../src/formats/zip.js';
import { type Buffers, lengthOf } from '../../buffers.js';
import { ceilingOf, type JobRecord, overheadOf, type QueueLimits, type Result, type Submission } from '../queue.js';
import { FORMAT_VERSION, PREFIX, SCRIPTS, type ScriptName } from './scripts.js';

/** Redis serves no one else while it copies a value. */
const PIECE_BYTES = 4 << 20;
/** What a replica has half written goes after this time, should it die before it has finished. */
const UNFINISHED_MS = 600_000;

type Fields = Readonly<Record<string, string | undefined>>;
type Script = (...args: (string | number)[]) => Promise<unknown>;

export interface Begun {
  readonly record: JobRecord;
  readonly bodyBytes: number;
  /** How many replicas have died while they ran it. */
  readonly deaths: number;
}

function keyOf(id: string, part = ''): string {
  return `${PREFIX}:job:${id}${part && `:${part}`}`;
}

/** Redis gives a hash to a script as one list of names and values. */
function fieldsOf(flat: unknown): Fields {
  const list = flat as string[];
  return Object.fromEntries(list.flatMap((name, at) => (at % 2 === 0 ? [[name, list[at + 1]]] : [])));
}

function recordOf(fields: Fields): JobRecord | undefined {
  if (!fields.submission) return undefined;
  if (Number(fields.version) > FORMAT_VERSION) throw new Error('a later release has stored this job');
  const time = (name: string): number | undefined => (fields[name] ? Number(fields[name]) : undefined);
  return {
    ...(JSON.parse(fields.submission) as Submission),
    createdAt: Number(fields.created_at),
    startedAt: time('started_at'),
    finishedAt: time('finished_at'),
    expiresAt: time('expires_at'),
    progress: Number(fields.progress ?? 0),
    ending: fields.ending ? JSON.parse(fields.ending) : undefined,
  };
}

/** Slices of at most `PIECE_BYTES`. Small pieces are joined, to save trips. */
function* slicesOf(pieces: Pieces): Generator<Buffer> {
  for (const piece of lengthOf(pieces) <= PIECE_BYTES && pieces.length > 1 ? [Buffer.concat(pieces)] : pieces) {
    for (let at = 0; at < piece.length; at += PIECE_BYTES)
      yield Buffer.from(piece.buffer, piece.byteOffset + at, Math.min(PIECE_BYTES, piece.length - at));
  }
}

/** Jobs, their bodies and their results, in Redis. BullMQ holds only their ids. */
export class JobStore {
  constructor(
    private readonly redis: Redis,
    private readonly limits: QueueLimits,
    private readonly buffers: Buffers,
  ) {
    for (const { name, lua } of SCRIPTS) redis.defineCommand(`${name}Job`, { lua, numberOfKeys: 0 });
  }

  /** The id of the stored job, which may be an earlier one; null if there is no room. It expires unless it is kept. */
  async create(submission: Submission, body: Uint8Array): Promise<string | null> {
    const { id, idempotency } = submission;
    const once = idempotency ? `${PREFIX}:once:${idempotency.key}` : '';
    const sizes = [overheadOf(submission), body.length, this.limits.maxJobBytes];
    const create = (isTrial: boolean): Promise<string | null> =>
      this.run('create', id, JSON.stringify(submission), once, ...sizes, UNFINISHED_MS, Number(isTrial));
    // A large body is not sent only to be thrown away.
    const found = body.length > PIECE_BYTES ? await create(true) : id;
    if (found !== id) return found;
    await this.write(keyOf(id, 'body'), [body]);
    return create(false);
  }

  async keep(id: string): Promise<JobRecord | undefined> {
    return recordOf(fieldsOf(await this.run('keep', id)));
  }

  async get(id: string): Promise<JobRecord | undefined> {
    return recordOf(await this.redis.hgetall(keyOf(id)));
  }

  /** Marks it as running. It is `over` if it has ended or gone, and for `later` if it cannot run here and now. */
  async begin(id: string, run: string): Promise<Begun | 'over' | 'later'> {
    const found = await this.run('begin', id, run, ceilingOf(this.limits));
    if (found === null) return 'later';
    const fields = fieldsOf(found);
    const record = recordOf(fields);
    const runs = Object.keys(fields).filter((name) => name.startsWith('run:')).length;
    return record ? { record, bodyBytes: Number(fields.body_bytes), deaths: runs - 1 } : 'over';
  }

  /** Undefined if it has gone meanwhile. */
  async body(id: string, bytes: number): Promise<Uint8Array | undefined> {
    let body = new Uint8Array();
    const isWhole = await this.read(keyOf(id, 'body'), bytes, (piece, at) => {
      const shift = at === 0 ? alignmentShift(piece) : undefined;
      if (shift !== undefined) body = new Uint8Array(this.buffers.borrow(shift + bytes), shift, bytes);
      body.set(piece, at);
    });
    return isWhole ? body : undefined;
  }

  /** Whether the job is still this run's. */
  async report(id: string, run: string, progress: number): Promise<boolean> {
    return (await this.run('report', id, run, progress)) === 1;
  }

  async handBack(id: string, run: string): Promise<void> {
    await this.run('handBack', id, run);
  }

  async finish(id: string, run: string, { ending, pieces }: Result): Promise<void> {
    const staged = keyOf(id, `result:${run}`);
    await this.write(staged, pieces);
    await this.run('finish', id, staged, JSON.stringify(ending), lengthOf(pieces), this.limits.jobTtlMs);
  }

  async result(id: string): Promise<Pieces | undefined> {
    const ending = (await this.get(id))?.ending;
    const pieces: Pieces = [];
    const bytes = ending && 'bytes' in ending ? ending.bytes : Infinity;
    return (await this.read(keyOf(id, 'result'), bytes, (piece) => pieces.push(piece))) ? pieces : undefined;
  }

  async forget(id: string): Promise<void> {
    await this.run('forget', id);
  }

  bytesUsed(): Promise<number> {
    return this.run('bytesUsed', '');
  }

  private run<Reply>(name: ScriptName, ...args: (string | number)[]): Promise<Reply> {
    return (this.redis as Redis & Record<`${ScriptName}Job`, Script>)[`${name}Job`](...args) as Promise<Reply>;
  }

  /** A piece at a time, so that other calls get between, and each has the whole time limit. */
  private async write(key: string, pieces: Pieces): Promise<void> {
    let count = 0;
    for (const slice of slicesOf(pieces)) {
      const steps = this.redis.multi();
      if (count++ === 0) steps.unlink(key);
      const [error, length] = (await steps.rpush(key, slice).pexpire(key, UNFINISHED_MS).exec())?.at(-2) ?? [];
      // Redis may have restarted between two pieces, and lost the first.
      if (length !== count) throw error ?? new Error('a piece of the job was lost');
    }
  }

  /** False if fewer than `bytes` are there. */
  private async read(key: string, bytes: number, take: (piece: Buffer, at: number) => void): Promise<boolean> {
    for (let index = 0, at = 0; at < bytes; index++) {
      const piece = await this.redis.lindexBuffer(key, index);
      if (!piece) return false;
      take(piece, at);
      at += piece.length;
    }
    return true;
  }
}
