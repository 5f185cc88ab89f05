// The fast ways through a table, held against the plain reader.
import { expect, it } from 'vitest';
import { readTable } from '../../src/formats/table/read.js';
import { readWideGrid } from '../../src/formats/table/values/wide-grid.js';
import { writeTable } from '../../src/formats/table/write.js';
import { firstDifference, randomArray } from '../helpers/arrays.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

/** The table, or the message of its fault. */
function outcome(body, options, useKernel = true) {
  try {
    return withPoisonedMemory(() => readTable(Buffer.from(body), 'x', options, useKernel));
  } catch (error) {
    return error.message;
  }
}

it("the kernel's loop reads what the plain reader does, faults and their lines included", () => {
  const random = createRandom();
  const oddities = [
    '',
    'NA',
    'N/A',
    '""',
    '" 3"',
    '"4',
    'nan',
    '-inf',
    '1e5',
    '1.5',
    '2,5',
    'x',
    '7 ',
    ' 8',
    '1 2',
    '#c',
    '3 # c',
    '"a""b"',
    '"p\nq"',
    '2024-01',
    '\t',
    '300',
    '1.0-3',
    'NAx',
    ...['?', '-', '.', '***', '-x', '1974Q1', '1974Q5', '1E1', '5%', '% c', '! c', '//c', '@c', '2*1', '#12', '1+2j'],
  ];
  let answered = 0;
  for (let turn = 0; turn < 900; turn++) {
    const [delimiter, end] = [random.pick([',', ';', '\t', ' ', '|']), random.pick(['\n', '\r\n', '\r'])];
    const columns = Array.from({ length: 1 + random.below(4) }, () =>
      random.pick([
        () => `${random.below(100)}`,
        () => `"${random.below(9)}"`,
        () => random.normal().toFixed(2),
        () => 'word',
        () => '1974Q2',
        () => '',
      ]),
    );
    const rows = Array.from({ length: 58 }, (_, row) =>
      columns.map((make) => (row > 52 && random.below(12) === 0 ? random.pick(oddities) : make())).join(delimiter),
    );
    const [body, options] = [
      rows.join(end) + end,
      random.pick([{}, {}, { dtype: 'int16' }, { max_rows: 56 }, { columns: ['1'] }]),
    ];
    const expected = outcome(body, options, false);
    expect(outcome(body, options), JSON.stringify(rows.slice(52))).toEqual(expected);
    answered += Number(typeof expected !== 'string');
  }
  expect(answered).toBeGreaterThan(180);
});

it('a wide grid of numbers needs no sample, and reads as it would with one', () => {
  const random = createRandom();
  const oddities = [
    '',
    ' ',
    '\t',
    'NA',
    'nan',
    'e',
    '-',
    '1 2',
    '1\t2',
    '1,5',
    '"1,5"',
    '"2"',
    '1;2',
    '1|2',
    '#c',
    '3 # c',
    '1-3',
    '1.0-3',
    '1d2',
    '1e999',
    ',2',
    '\n',
  ];
  let taken = 0;
  for (let turn = 0; turn < 600; turn++) {
    const delimiter = random.pick([',', ',', '\t', ' ', ', ', ' ,', '   ', '\t ', ';']);
    const make = random.pick([
      () => `${random.below(10)}`,
      () => `${100 + random.below(900)}`,
      () => (1 + 9 * random.uniform()).toFixed(3),
      () => random.normal().toExponential(random.below(18)),
    ]);
    const width = 127 + random.below(4);
    const rows = Array.from({ length: 1 + random.below(8) }, () => Array.from({ length: width }, make));
    for (let left = random.below(3); left > 0; left--)
      random.pick(rows)[random.pick([0, random.below(width), width - 1, width])] = random.pick(oddities);
    const [indent, end] = [random.pick(['', '', '', '', ' ', '\t']), random.pick(['\n', '\r\n', '\r'])];
    const body = rows.map((row) => indent + row.join(delimiter)).join(end) + end.repeat(random.below(3));
    const options = random.pick([
      {},
      {},
      {},
      { max_rows: 1 },
      ...['int16', 'float32', 'complex128', 'bool'].map((dtype) => ({ dtype })),
    ]);
    expect(outcome(body, options, true), JSON.stringify([body, options])).toEqual(outcome(body, options, false));
    taken += Number(readWideGrid(Buffer.from(body), options) !== undefined);
  }
  expect(taken).toBeGreaterThan(72);
});

it.each([
  [1, 100_000],
  [120, 3000],
  [2000, 130],
])('a grid of %i x %i with no last line end is read whole', (rows, columns) => {
  const array = randomArray(createRandom(), 'int32', [rows, columns]);
  const body = Buffer.concat(writeTable(array, ',')).subarray(0, -1);
  const grid = withPoisonedMemory(() => readWideGrid(body, {}));
  expect([grid.rows, grid.columns, firstDifference(grid.data, array.data)]).toEqual([rows, columns, -1]);
});
