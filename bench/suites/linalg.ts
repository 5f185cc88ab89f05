import { ROUTINES } from '../../schemas/routines/index.js';
import { BufferPool } from '../../src/array/buffer-pool.js';
import { withPool } from '../../src/array/memory.js';
import type { NdArray } from '../../src/array/nd-array.js';
import { chooseBackend } from '../../src/linalg/backend/choose.js';
import { planCall } from '../../workers/job/call.js';
import { normals, npz } from '../data.js';
import { medianOf, table } from '../report.js';
import { ENVIRONMENT, python } from '../server.js';
import { costOf } from './memory.js';

const ORDER = 1000;

export async function linalg(only: readonly string[]): Promise<void> {
  const numpy = python<Record<string, number>>('bench/numpy_side.py', 'times', `${ORDER}`);
  if (!numpy) console.log('There is nothing to compare with: that needs python3 with numpy.');
  const [a, v, definite] = [normals(ORDER, ORDER), normals(ORDER), normals(ORDER, ORDER)];
  // Only one triangle is read, and a heavy diagonal makes it positive definite.
  for (let i = 0; i < ORDER; i++) definite.data[i * (ORDER + 1)] = ORDER;
  const argumentsOf: Record<string, Record<string, NdArray>> = {
    solve: { a, b: v },
    lstsq: { a, b: v },
    cholesky: { a: definite },
    eigh: { a: definite },
    norm: { x: a },
    matmul: { a, b: definite },
    outer_product: { a: v, b: v },
  };
  for (const name in process.env) if (!(name in ENVIRONMENT)) delete process.env[name];
  const [{ backend }, pool] = [chooseBackend('native'), new BufferPool(1 << 28)];
  const row = table(
    `Compute time at n = ${ORDER}, on one thread, over NumPy's`,
    'routine',
    "NumPy's ms",
    'native, called',
    'native, served',
    'embedded, served',
    'native memory, over input and output',
    'embedded',
  );
  for (const routine of ROUTINES.values()) {
    const { id, name, family } = routine;
    if (family !== 'linalg' || (only.length > 0 && !only.includes(name))) continue;
    const args = argumentsOf[name] ?? { a };
    const body = npz(args);
    const theirs = numpy?.[name] ?? NaN;
    const isSlow = !(theirs < 100);
    // As NumPy is timed: called again and again, on data that is in the cache if it fits.
    const called = await medianOf(isSlow ? 3 : 15, async () => {
      const started = performance.now();
      withPool(pool, () => planCall(routine, args).run(backend));
      return performance.now() - started;
    });
    const costs = [
      await costOf(`${id}?format=npz`, body, isSlow ? 3 : 15, '--backend=native', '--workers=1'),
      await costOf(`${id}?format=npz`, body, isSlow ? 0 : 5, '--backend=embedded'),
    ];
    row(
      name,
      theirs,
      called / theirs,
      ...costs.map(({ computeMs }) => computeMs / theirs),
      ...costs.map(({ addedBytes, replyBytes }) => addedBytes / (body.bytes.length + replyBytes)),
    );
  }
}
