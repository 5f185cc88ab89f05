import { ROUTINES } from '../../schemas/routines/index.js';
import { chosen } from '../choice.js';
import { type Body, normals, npy } from '../data.js';
import { holdTo, median, medianOf, short, table } from '../report.js';
import { withService } from '../server.js';
import { costOf } from './memory.js';

const OPTIONS: Readonly<Record<string, string>> = {
  moment: '&order=3',
  quantile: '&q=0.1,0.9',
  select: '&k=1000',
  sort_rows: '&by=1',
  pca: '&k=5',
  regress: '&response=1',
};
const TAKES_MATRIX = new Set(['cov', 'corr', 'sort_rows', 'pca', 'regress']);
const REDUCTIONS = new Set(['sum', 'mean', 'var', 'moment', 'geometric_mean', 'median', 'mode', 'cumsum', 'describe']);

interface Named {
  readonly id: string;
  readonly name: string;
}

const routeOf = ({ id, name }: Named): string => `${id}?format=npz${OPTIONS[name] ?? ''}`;

async function tenfold(routines: readonly Named[]): Promise<void> {
  const row = table(
    'From one million elements to ten million',
    'routine',
    'compute ms',
    'at 10x',
    'growth',
    'added memory at 10x, in bodies',
  );
  const bodies = (...columns: number[]): Body[] =>
    [1e6, 1e7].map((size) => npy(normals(size / (columns[0] ?? 1), ...columns)));
  const [vectors, matrices] = [bodies(), bodies(100)];
  const growths: number[] = [];
  for (const routine of routines) {
    const [small, large] = TAKES_MATRIX.has(routine.name) ? matrices : vectors;
    const [before, after] = [await costOf(routeOf(routine), small, 9), await costOf(routeOf(routine), large, 3)];
    const growth = after.computeMs / before.computeMs;
    growths.push(growth);
    row(routine.name, before.computeMs, after.computeMs, short(growth), short(after.addedBytes / large.bytes.length));
  }
  const [least, middle, most] = [Math.min(...growths), median(growths), Math.max(...growths)].map(short);
  console.log(`\nTime grows ${least} to ${most} times, with a median of ${middle}.`);
}

function eachDimension(routines: readonly Named[]): Promise<void> {
  const row = table('Along each dimension of a 2048 x 2048 matrix', 'routine', 'compute ms, dim 1', 'dim 2', 'ratio');
  const square = npy(normals(2048, 2048));
  return withService(async (service) => {
    for (const routine of routines) {
      const along = (dim: number): Promise<number> =>
        medianOf(5, async () => {
          const reply = await service.run(`${routeOf(routine)}&dim=${dim}`, square, { discard: true });
          return reply.computeMs;
        });
      const [first, last] = [await along(1), await along(2)];
      row(routine.name, first, last, short(first / last));
      holdTo(2, first / last, `${routine.name}'s cost along the first dimension, over the last,`);
    }
  });
}

/** How the statistics and the sorts grow with their data. `only` names the routines to run. */
export async function scaling(only: readonly string[]): Promise<void> {
  const all = [...ROUTINES.values()].filter(({ family }) => family === 'stats' || family === 'sorting');
  const routines = chosen(all, only);
  await tenfold(routines);
  await eachDimension(routines.filter(({ name }) => REDUCTIONS.has(name)));
}
