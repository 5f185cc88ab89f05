import { z } from 'zod';
import type { AxisOptions } from '../../../src/array/axes.js';
import { type ArrayInfo, sizeOf } from '../../../src/array/nd-array.js';
import type { Axis, Labels } from '../../../src/formats/labels.js';
import { sorting } from '../../../src/index.js';
import { type Sortable, sortAxis } from '../../../src/sorting/keys.js';
import { selectedShape } from '../../../src/sorting/select.js';
import { checkRelated } from '../../../src/sorting/sort-index.js';
import { checkSortColumns } from '../../../src/sorting/sort-rows.js';
import { type ArrayRules, arrayArgument, axisArguments, integerList, keepdims, REAL_KINDS } from '../../arguments.js';
import { declareRoutine, type Plan, type Routine } from '../../routine.js';

/** What sorting one key costs, and setting up one column of `sort_rows`, in the time of a floating-point operation. */
const KEY_FLOPS = 100;
const COLUMN_FLOPS = 20_000;

const KEY_RULES: ArrayRules = { kinds: [...REAL_KINDS, 'string'], quoted: 'keys' };
const keys = arrayArgument<Sortable>(
  'The keys: integers, floats, booleans, or strings, which sort by Unicode code point.',
  KEY_RULES,
);
const along = axisArguments('The dimension to sort along. By default, the first that is longer than 1.');
const reverse = z
  .boolean()
  .default(false)
  .describe('Descending. NaN still goes last, and ties still keep their order.');
const base = z.int().min(0).max(1).default(1).describe('What indices count from.');

function planSort(args: AxisOptions & { x: ArrayInfo }): Plan<'result'> {
  const { dtype, shape } = args.x;
  sortAxis(shape, args);
  return { outputs: { result: { dtype, shape } }, flops: KEY_FLOPS * sizeOf(shape) };
}

/** Each column of a table keeps its name if it is sorted by itself. */
function sortLabels(args: AxisOptions & { x: ArrayInfo }, columns: Axis): { result?: Labels; index?: Labels } {
  const isDown = args.x.shape.length === 2 && sortAxis(args.x.shape, args) === 0;
  return isDown ? { result: [undefined, columns], index: [undefined, columns] } : {};
}

const sortRoutine = declareRoutine({
  family: 'sorting',
  name: 'sort',
  summary: 'Sort',
  description:
    '`result[i] <= result[i + 1]`, with NaN last, and -0 tied with 0. A radix sort, with a sorting network for short slices: no order of input is slow.',
  arguments: { x: keys, ...along, reverse },
  outputs: { result: 'The sorted array.' },
  example: { x: [3, -1, 2.5, 0] },
  plan: planSort,
  labels: sortLabels,
  run: (args) => ({ result: sorting.sort(args.x, args) }),
});

const ordSortRoutine = declareRoutine({
  family: 'sorting',
  name: 'ord_sort',
  summary: 'Stable sort, for data that is partly in order',
  description:
    'As `sort`, and ties keep their order. Input in up to 16 rising or falling runs is merged; anything else takes the radix sort, which is linear too.',
  arguments: { x: keys, ...along, reverse },
  outputs: { result: 'The sorted array.' },
  example: { x: ['pear', 'apple', 'Fig'] },
  plan: planSort,
  labels: sortLabels,
  run: (args) => ({ result: sorting.sort(args.x, args) }),
});

const sortIndexRoutine = declareRoutine({
  family: 'sorting',
  name: 'sort_index',
  summary: 'Stable sort, with the original positions',
  description: '`result[i] = x[index[i]]`, in order. It is stable in both directions, with NaN last.',
  arguments: {
    x: keys,
    related: arrayArgument('An array whose first dimension is put in the order of a rank-1 `x`.', {
      minRank: 1,
      quoted: 'keys',
    }).optional(),
    ...along,
    reverse,
    base,
  },
  outputs: {
    result: 'The sorted array.',
    index: 'Where each element was, counted from `base`.',
    related: '`related` in the same order, if it was given.',
  },
  example: { x: [30, 10, 20, 10] },
  plan(args, wanted) {
    const { outputs, flops } = planSort(args);
    const { x, related } = args;
    if (related) checkRelated(x, related);
    return {
      outputs: {
        ...(wanted('result') && outputs),
        ...(wanted('index') && { index: { dtype: 'int32', shape: x.shape } }),
        ...(related && wanted('related') && { related: { dtype: related.dtype, shape: related.shape } }),
      },
      flops: 2 * flops + (related ? sizeOf(related.shape) : 0),
    };
  },
  labels: sortLabels,
  run: (args, { wanted }) => sorting.sortIndex(args.x, args, wanted),
});

const sortRowsRoutine = declareRoutine({
  family: 'sorting',
  name: 'sort_rows',
  summary: "Stable sort of a matrix's rows",
  description: '`result[i, :] = x[index[i], :]`, ordered by the first column in `by`, with ties settled by the next.',
  arguments: {
    x: arrayArgument<Sortable>('A matrix of keys.', { ...KEY_RULES, minRank: 2, maxRank: 2 }),
    by: integerList().optional().describe('Columns from 1, the most significant first. By default all, from the left.'),
    reverse,
    base,
  },
  outputs: { result: 'The sorted rows.', index: 'Where each row was, counted from `base`.' },
  example: {
    x: [
      [2, 9],
      [1, 5],
      [2, 3],
    ],
    by: [1, 2],
  },
  plan({ x: { dtype, shape }, by }) {
    checkSortColumns(shape, by);
    const flops =
      Math.min(by?.length ?? Infinity, shape[1]) * (2 * KEY_FLOPS * shape[0] + COLUMN_FLOPS) + sizeOf(shape);
    return { outputs: { result: { dtype, shape }, index: { dtype: 'int32', shape: [shape[0]] } }, flops };
  },
  labels: (_, columns) => ({ result: [undefined, columns] }),
  run: (args) => sorting.sortRows(args.x, args),
});

const selectRoutine = declareRoutine({
  family: 'sorting',
  name: 'select',
  summary: 'The k-th smallest value',
  description: '`sort_index(x)` at position `k`, found in linear time without sorting.',
  arguments: { x: keys, k: z.int().describe('Which value, from 1.'), ...along, keepdims, base },
  outputs: { result: 'The k-th smallest of each slice.', index: 'Where it is, counted from `base`.' },
  example: { x: [30, 10, 40, 20], k: 2 },
  plan(args) {
    const shape = selectedShape(args.x.shape, args);
    return {
      outputs: { result: { dtype: args.x.dtype, shape }, index: { dtype: 'int32', shape } },
      flops: KEY_FLOPS * sizeOf(args.x.shape),
    };
  },
  run: (args) => sorting.select(args.x, args),
});

export const sortingRoutines: Routine[] = [
  sortRoutine,
  ordSortRoutine,
  sortIndexRoutine,
  sortRowsRoutine,
  selectRoutine,
];
