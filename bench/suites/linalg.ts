import { ROUTINES } from '../../schemas/routines/index.js';
import { normals, npy, npz } from '../data.js';
import { table } from '../report.js';
import { python } from '../server.js';
import { costOf } from './memory.js';

const ORDER = 1000;

export async function linalg(only: readonly string[]): Promise<void> {
  const numpy = python<Record<string, number>>('bench/numpy_side.py', 'times', `${ORDER}`);
  if (!numpy) console.log('There is nothing to compare with: that needs python3 with numpy.');
  const [a, v, definite] = [normals(ORDER, ORDER), normals(ORDER), normals(ORDER, ORDER)];
  // Only one triangle is read, and a heavy diagonal makes it positive definite.
  for (let i = 0; i < ORDER; i++) definite.data[i * (ORDER + 1)] = ORDER;
  const bodies: Record<string, ReturnType<typeof npy>> = {
    solve: npz({ a, b: v }),
    lstsq: npz({ a, b: v }),
    cholesky: npy(definite),
    eigh: npy(definite),
    matmul: npz({ a, b: definite }),
    outer_product: npz({ a: v, b: v }),
  };
  const row = table(
    `Compute time at n = ${ORDER}, on one thread`,
    'routine',
    "NumPy's ms",
    'native over NumPy',
    'embedded over NumPy',
    'native memory, over input and output',
    'embedded',
  );
  for (const { id, name, family } of ROUTINES.values()) {
    if (family !== 'linalg' || (only.length > 0 && !only.includes(name))) continue;
    const body = bodies[name] ?? npy(a);
    const theirs = numpy?.[name] ?? NaN;
    const isSlow = !(theirs < 100);
    const costs = [
      await costOf(`${id}?format=npz`, body, isSlow ? 3 : 15, '--backend=native'),
      await costOf(`${id}?format=npz`, body, isSlow ? 0 : 5, '--backend=embedded'),
    ];
    row(
      name,
      theirs,
      ...costs.map(({ computeMs }) => computeMs / theirs),
      ...costs.map(({ addedBytes, replyBytes }) => addedBytes / (body.bytes.length + replyBytes)),
    );
  }
}
