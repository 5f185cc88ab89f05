import { ROUTINES } from '../../schemas/routines/index.js';
import { MAKERS, type Size } from '../calls.js';
import { Choice } from '../choice.js';
import { median, short, table } from '../report.js';
import { type Call, sideBySide, type Timer, type Times } from '../side-by-side.js';

interface NamedSize extends Size {
  readonly name: string;
  readonly title: string;
}

interface Result extends Times {
  readonly routine: string;
  readonly dtype: string;
  readonly size: NamedSize;
}

const DTYPES = ['float64', 'complex128', 'float32'] as const;
const SIZES: readonly NamedSize[] = [
  { name: 'small', title: '6 x 6', batch: [], n: 6 },
  { name: 'middling', title: '50 x 50', batch: [], n: 50 },
  { name: 'large', title: '300 x 300, or a million elements', batch: [], n: 300 },
  { name: 'stack-4', title: '2000 of 4 x 4', batch: [2000], n: 4 },
  { name: 'stack-20', title: '100 of 20 x 20', batch: [100], n: 20 },
];
/** The rest are large at a million elements. */
const CUBIC = /^(pinv|inv|solve|det|svd|qr|cholesky|eig|schur|expm|matmul)/;
const BUDGET_MS = 20;
/** What seems slow is timed again for this long, since V8 may not have finished compiling it. */
const SECOND_BUDGET_MS = 100;
const LEAST_RATIO = 0.8;

const ratioOf = ({ ours, theirs }: Times): number => theirs / ours;

async function timeWell(time: Timer, call: Call): Promise<Times> {
  const first = await time(call, BUDGET_MS);
  if (!(ratioOf(first) < LEAST_RATIO)) return first;
  const second = await time(call, SECOND_BUDGET_MS);
  return { ours: Math.min(first.ours, second.ours), theirs: Math.min(first.theirs, second.theirs) };
}

function summarise(results: readonly Result[], sizes: readonly NamedSize[]): void {
  const row = table('In sum', 'size', 'cases', 'least', 'median', 'greatest', `below ${LEAST_RATIO}`);
  for (const size of [...sizes, undefined]) {
    const ratios = results.filter((result) => !size || result.size === size).map(ratioOf);
    const spread = [Math.min(...ratios), median(ratios), Math.max(...ratios)].map(short);
    const behind = ratios.filter((ratio) => ratio < LEAST_RATIO);
    if (ratios.length > 0) row(size?.title ?? 'all', ratios.length, ...spread, behind.length);
  }
  const behindRow = table(`Each case below ${LEAST_RATIO}`, 'size', 'type', 'routines');
  for (const size of sizes) {
    for (const dtype of DTYPES) {
      const behind = results
        .filter((result) => result.size === size && result.dtype === dtype && ratioOf(result) < LEAST_RATIO)
        .sort((one, other) => ratioOf(one) - ratioOf(other))
        .map((result) => `${result.routine} ${short(ratioOf(result))}`);
      if (behind.length > 0) behindRow(size.title, dtype, behind.join(', '));
    }
  }
}

/** Every routine beside NumPy or SciPy. `words` pick routines, types, sizes, and `embedded` for that backend. */
export function sweep(words: readonly string[]): Promise<void> {
  const routines = [...ROUTINES.values()];
  const names = [routines, SIZES].flat().map(({ name }) => name);
  const choice = new Choice(words, names, DTYPES, ['embedded']);
  const sizes = choice.among(SIZES, ({ name }) => name);
  const wish = words.includes('embedded') ? 'embedded' : 'native';
  return sideBySide(wish, async (time) => {
    const row = table(
      `Times NumPy's speed on the ${wish} backend, and our ms. A vector or a table has as many elements as the matrix`,
      'routine',
      'type',
      ...sizes.map(({ name, title }) => `${name}: ${title}`),
    );
    const results: Result[] = [];
    for (const { id, name } of choice.among(routines, ({ name }) => name)) {
      if (!MAKERS[name]) throw new Error(`bench/calls.ts has no arguments for ${id}`);
      for (const dtype of choice.among(DTYPES, String)) {
        const cells: (string | undefined)[] = [];
        for (const size of sizes) {
          const made = MAKERS[name](dtype, size.name === 'large' && !CUBIC.test(name) ? { ...size, n: 1000 } : size);
          const times = made && (await timeWell(time, { id, ...made }));
          if (times?.theirs) results.push({ routine: name, dtype, size, ...times });
          cells.push(times && `${short(ratioOf(times))} (${short(times.ours)})`);
        }
        if (cells.some(Boolean)) row(name, dtype, ...cells);
      }
    }
    summarise(results, sizes);
  });
}
