// Times a routine in this process, as a worker calls it, and its counterpart in a Python process, on the same data.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { NdArray } from '../src/array/nd-array.js';
import { npz } from './data.js';
import { ENVIRONMENT } from './server.js';

/** A module as it ships. tsx would name each closure as it is made, which doubles a small call's time. */
function built<Module>(path: string): Promise<Module> {
  return import(new URL(`../dist/${path}`, import.meta.url).href);
}

const { ROUTINES } = await built<typeof import('../schemas/routines/index.js')>('schemas/routines/index.js');
const { BufferPool } = await built<typeof import('../src/array/buffer-pool.js')>('src/array/buffer-pool.js');
const { withPool } = await built<typeof import('../src/array/memory.js')>('src/array/memory.js');
const { chooseBackend } = await built<typeof import('../src/linalg/backend/choose.js')>('src/linalg/backend/choose.js');
const { planCall } = await built<typeof import('../workers/job/call.js')>('workers/job/call.js');

export interface Call {
  /** `stats/var`. */
  readonly id: string;
  readonly arrays: Record<string, NdArray>;
  readonly options?: Record<string, number | boolean | number[]>;
  readonly outputs?: string[];
}

/** In ms. `theirs` is NaN without a counterpart. */
export interface Times {
  readonly ours: number;
  readonly theirs: number;
}

/** The least time of a call on each side, over at least two calls and `budgetMs`. */
export type Timer = (call: Call, budgetMs: number) => Promise<Times>;

function leastMs(call: () => unknown, budgetMs: number): number {
  let least = Infinity;
  for (let calls = 0, end = performance.now() + budgetMs; calls < 2 || performance.now() < end; calls++) {
    const started = performance.now();
    call();
    least = Math.min(least, performance.now() - started);
  }
  return least;
}

export async function sideBySide(wish: 'native' | 'embedded', use: (time: Timer) => Promise<void>): Promise<void> {
  for (const name in process.env) if (!(name in ENVIRONMENT)) delete process.env[name];
  const [{ backend }, pool] = [chooseBackend(wish), new BufferPool(1 << 28)];
  const child = spawn('python3', ['-B', 'bench/counterparts.py'], {
    env: ENVIRONMENT,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  child.on('error', () => child.stdout.push(null)).stdin.on('error', () => {});
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const versions = (await replies.next()).value;
  console.log(
    versions ? `Beside ${JSON.parse(versions)}.` : 'There is nothing to compare with: that needs python3 with SciPy.',
  );

  const time: Timer = async ({ id, arrays, options, outputs }, budgetMs) => {
    const routine = ROUTINES.get(id);
    if (!routine) throw new Error(`there is no routine ${id}`);
    // Checking a request against its schema is the service's work, which the race counts.
    const planned = planCall(routine, { ...arrays, ...options }, outputs);
    const ours = leastMs(() => withPool(pool, () => planned.run(backend)), budgetMs);
    if (!versions) return { ours, theirs: NaN };
    const { bytes } = npz(arrays);
    const own = { ...options, ...(outputs?.includes('left_vectors') && { left: true }) };
    child.stdin.write(
      `${JSON.stringify({ routine: routine.name, options: own, bytes: bytes.length, budget_ms: budgetMs })}\n`,
    );
    child.stdin.write(bytes);
    const reply = await replies.next();
    if (reply.done) throw new Error(`the counterpart of ${id} failed`);
    return { ours, theirs: JSON.parse(reply.value) ?? NaN };
  };
  try {
    await use(time);
  } finally {
    child.stdin.end();
  }
}
