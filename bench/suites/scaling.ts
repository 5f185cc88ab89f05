import { ROUTINES } from '../../schemas/routines/index.js';
import { csv, normals, npy } from '../data.js';
import { holdTo, medianOf, table } from '../report.js';
import { withService } from '../server.js';
import { costOf } from './memory.js';

const OPTIONS: Readonly<Record<string, string>> = {
  moment: '&order=3',
  quantile: '&q=0.1,0.9',
  select: '&k=1000',
  sort_rows: '&by=1',
};
const TAKES_MATRIX = new Set(['cov', 'corr', 'sort_rows']);
const REDUCTIONS = ['mean', 'var', 'moment', 'geometric_mean', 'median', 'mode', 'cumsum', 'describe'];

export async function scaling(): Promise<void> {
  const row = table(
    'From one million elements to ten million',
    'routine',
    'compute ms',
    'at 10x',
    'growth',
    'growth end to end',
    'growth of added memory',
  );
  const [vectors, matrices] = [[], [100]].map((columns) =>
    [1e6, 1e7].map((size) => npy(normals(size / (columns[0] ?? 1), ...columns))),
  );
  for (const { id, name, family } of ROUTINES.values()) {
    if (family !== 'stats' && family !== 'sorting') continue;
    const route = `${id}?format=npz${OPTIONS[name] ?? ''}`;
    const [small, large] = TAKES_MATRIX.has(name) ? matrices : vectors;
    const [usual, tenfold] = [await costOf(route, small, 9), await costOf(route, large, 3)];
    row(
      name,
      usual.computeMs,
      tenfold.computeMs,
      tenfold.computeMs / usual.computeMs,
      tenfold.ms / usual.ms,
      tenfold.addedBytes / usual.addedBytes,
    );
  }

  const tableRow = table('From a table of 10 MB to one of 100 MB', 'ms', 'at 10x', 'growth', 'growth of added memory');
  const [usual, tenfold] = [
    await costOf('stats/mean', csv(normals(83_000, 10)), 9),
    await costOf('stats/mean', csv(normals(830_000, 10)), 3),
  ];
  tableRow(usual.ms, tenfold.ms, tenfold.ms / usual.ms, tenfold.addedBytes / usual.addedBytes);

  const dimensionRow = table(
    'Along each dimension of a 2048 x 2048 matrix',
    'routine',
    'compute ms, dim 1',
    'dim 2',
    'ratio',
  );
  const square = npy(normals(2048, 2048));
  await withService(async (service) => {
    for (const name of REDUCTIONS) {
      const along = (dim: number): Promise<number> =>
        medianOf(
          7,
          async () =>
            (await service.run(`stats/${name}?format=npz&dim=${dim}${OPTIONS[name] ?? ''}`, square)).computeMs,
        );
      const [first, last] = [await along(1), await along(2)];
      dimensionRow(name, first, last, first / last);
      holdTo(2, first / last, `${name}'s cost along the first dimension, over the last,`);
    }
  });
}
