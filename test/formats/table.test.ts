import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readTable } from '../../src/formats/table/read.js';
import { writeTable } from '../../src/formats/table/write.js';
import { arrayOf, firstDifference, randomArray } from '../helpers/arrays.js';
import { ROOT } from '../helpers/environment.js';
import { withPoisonedMemory } from '../helpers/memory.js';
import { createRandom } from '../helpers/random.js';

function read(body, options = {}, useKernel = true) {
  const { array, notes } = readTable(Buffer.from(body), 'x', options, useKernel);
  const width = array.data.length / array.shape[0];
  return {
    rows: Array.from({ length: array.shape[0] }, (_, row) => [...array.data.subarray(row * width, (row + 1) * width)]),
    ...notes,
  };
}

describe('the sample table, as people save it', () => {
  const clean = readFileSync(`${ROOT}/examples/weather.csv`, 'utf8');
  const european = clean.replaceAll(',', ';').replaceAll('.', ',');

  it('reads as it stands', () => {
    const { rows, ...notes } = read(clean);
    expect([rows.length, rows[1]]).toEqual([5, [-1.25, 3.5, 998.5]]);
    expect(notes).toEqual({ columns: ['temperature', 'rainfall', 'pressure'], skipped_columns: ['date', 'station'] });
  });

  it.each(
    Object.entries({
      'a byte-order mark': `\ufeff${clean}`,
      'UTF-16': Buffer.from(`\ufeff${clean.replaceAll(',', '\t')}`, 'utf16le'),
      'big-endian UTF-16 with no mark': Buffer.from(clean, 'utf16le').swap16(),
      'Windows-1252': Buffer.from(clean, 'latin1'),
      'semicolons and decimal commas': european,
      'grouped thousands': european.replace(/;1(\d{3})/g, ';1.$1'),
      'quoted decimal commas': european.replace(/[^;\n]+/g, '"$&"').replaceAll(';', ','),
      'bars with padding': clean.replaceAll(',', ' | '),
      blanks: clean.replaceAll(',', '   '),
      CRLF: clean.replaceAll('\n', '\r\n'),
      CR: clean.replaceAll('\n', '\r'),
      'no last line end': clean.trimEnd(),
      'a separator ending each line': clean.replaceAll('\n', ',\n'),
      'quoted numbers': clean.replace(/[^,\n]+/g, '"$&"'),
      comments: `# saved\n${clean.replace('998.5', '998.5 # low')}# end`,
      "Excel's hint": `sep=;\n${european}`,
    }),
  )('with %s', (_, body) => {
    expect(read(body)).toEqual(read(clean));
  });

  it('counts the empty rows between its rows', () => {
    expect(read(clean.replaceAll('\n', '\n\n,,,,\n'))).toEqual({ ...read(clean), skipped_blank_rows: 8 });
  });

  it.each(['Spring 2026', 'Weather, by station', 'Weather,,,,', 'Rows:,5', '"March\nreadings"'])(
    'under the title %j',
    (title) => {
      for (const gap of ['\n', '\n\n'])
        expect(read(title + gap + clean)).toEqual({ ...read(clean), skipped_lines: [title] });
    },
  );
});

describe('dialects', () => {
  it.each([
    ['1,2', {}, [[1, 2]]],
    [',0,1\n0,1.5,2\n', {}, [[1.5, 2]]],
    ['1\n#DIV/0!\n', {}, [[1], [NaN]]],
    ['n,v\na,1\nb,2\nTotal,3\n,\n', {}, [[1], [2]]],
    ['1\n2\n', {}, [[1], [2]]],
    [
      '1,5 2,5\n3 4,25\n',
      {},
      [
        [1.5, 2.5],
        [3, 4.25],
      ],
    ],
    [
      '1, 2\n3, 4\n',
      {},
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      '1,234;5,678\n1,5;2\n',
      {},
      [
        [1.234, 5.678],
        [1.5, 2],
      ],
    ],
    ['1,234;5,678', { decimal: ',' }, [[1.234, 5.678]]],
    ['1,234;5,678', { thousands: ',' }, [[1234, 5678]]],
    ['"1,234.5",2\n', {}, [[1234.5, 2]]],
    ['1 234,5;2\n', {}, [[1234.5, 2]]],
    ['weight\n1,5\n2,25\n', { decimal: ',' }, [[1.5], [2.25]]],
    ['weight\n1,5\n', { delimiter: 'comma' }, [[1, 5]]],
    [
      'a,b\n1,\nNA,4\n#N/A,null\nn/a,nan\n',
      {},
      [
        [1, NaN],
        [NaN, 4],
        [NaN, NaN],
        [NaN, NaN],
      ],
    ],
    [
      'a,b\n1,\n2,\n',
      {},
      [
        [1, NaN],
        [2, NaN],
      ],
    ],
    [
      '1\t\t3\n4\t5\t6\n',
      {},
      [
        [1, NaN, 3],
        [4, 5, 6],
      ],
    ],
    ['2024-01,1.0-100\n2024-02,2.5+3\n', {}, [[1e-100], [2500]]],
    ['name,v\nbob,NA\nNan,2\n', {}, [[NaN], [2]]],
    ['name,v\nRun 1,5\nRun 2,6\n', {}, [[5], [6]]],
    [
      'Run 7 results\n\n1 2 3\n4 5 6\n',
      {},
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
    ],
    [
      'a b\nr1 1 2\nr2 3 4\n',
      {},
      [
        [1, 2],
        [3, 4],
      ],
    ],
    ['id,2019\n1,2\n', { header: true }, [[1, 2]]],
    [
      '9\n1,2\n3,4\nTotal,x\n',
      { skiprows: 1, max_rows: 2 },
      [
        [1, 2],
        [3, 4],
      ],
    ],
    [
      'a,b,c\n1,x,3\n4,5,6\n',
      { columns: ['c', '1'] },
      [
        [3, 1],
        [6, 4],
      ],
    ],
    ['% note\n1 2\n', { comments: '%' }, [[1, 2]]],
    [
      'TRUE,0\nfalse,T\n',
      { dtype: 'bool' },
      [
        [1, 0],
        [0, 1],
      ],
    ],
    ['9007199254740993,\n-1,\n', { dtype: 'int64' }, [[2n ** 53n + 1n], [-1n]]],
    [' (1.0,2.0) (3.0,-4.0)\n', { dtype: 'complex128' }, [[1, 2, 3, -4]]],
  ])('%j with %j', (body, options, rows) => {
    expect(read(body, options).rows).toEqual(rows);
  });

  it('reads the euro sign of Windows-1252', () => {
    expect(read(Buffer.from('\x80,b\n1,2\n', 'latin1')).columns).toEqual(['€', 'b']);
  });

  const far = '1,2\n'.repeat(30_000);
  it.each(
    [
      ['1,234;5,678', {}, /line 1: .* decimal=, or thousands=,/],
      ['weight\n1,5\n', {}, /line 2: .* decimal=, or delimiter=comma/],
      ['Run 1,5\nRun 2,6\n', {}, /delimiter=comma or delimiter=blanks/],
      ['a,b\n1,2\n3,4o\n', {}, /line 3, column 2 \("b"\): "4o" is not a number/],
      ['a,b\nx,2\n3,4\n', {}, /line 2, column 1 \("a"\): "x" is not a number/],
      ['x,2\n3,4\n', {}, /line 1, column 1: "x" .* header=true/],
      ['1.5;2\n3;4,5\n', {}, /line 2, column 2: "4,5" is not a number where "." marks decimals/],
      ['1,2\n3\n4,5\n', {}, /line 2: this row has 1 cells where others have 2/],
      ['1,2\n3,4,5\n6,7,8\n', {}, /line 1: this row has 2 cells/],
      ['a,b\n1,5,2,5\n', {}, /line 1: this line has 2 cells, and the rows below have 4/],
      [`${far}3,x\n`, {}, /line 30001, column 2: "x"/],
      [`${far}3,4,5\n`, {}, /line 30001: this row has 3 cells/],
      [`${'1,x\n'.repeat(30_000)}2,3\n`, {}, /line 2?1?.*column 2: "x" is not a number, but its column holds numbers/],
      ['1,2\n"3,4\n', {}, /line 2: a quote opens here/],
      ['1,2\n3,\n', { dtype: 'int8' }, /line 2, column 2: "" is a missing value, and int8 has no NaN/],
      ['1,200\n', { dtype: 'int8' }, /line 1, column 2: "200" does not fit int8/],
      ['a,b\n', {}, /no row of numbers/],
      ['a,b\n1,2\n', { columns: ['c'] }, /"c" is neither/],
    ].map(([body, options, message]) => ({ body, options, message, shown: JSON.stringify(body.slice(-24)) })),
  )('refuses $shown', ({ body, options, message }) => {
    expect(() => read(body, options)).toThrow(message);
  });

  it('lets a cell far below the sample decide the decimal mark', () => {
    expect(read(`${'1;2\n'.repeat(20_000)}1,234;5\n${'1;2\n'.repeat(20_000)}0,5;1\n`).rows[20_000]).toEqual([1.234, 5]);
  });
});

describe('writing', () => {
  it.each(['float64', 'float32', 'int64', 'uint8', 'bool', 'complex128'])('%s reads back exactly', (dtype) => {
    const random = createRandom();
    for (const shape of [
      [1, 1],
      [9000, 3],
      [3, 9000],
    ]) {
      const array = randomArray(random, dtype, shape);
      for (const separator of [',', ' ']) {
        const back = withPoisonedMemory(() =>
          readTable(Buffer.concat(writeTable(array, separator)), 'x', { dtype }),
        ).array;
        expect([back.shape, firstDifference(back.data, array.data)]).toEqual([shape, -1]);
      }
    }
  });

  it('quotes text, and keeps it from becoming a formula', () => {
    const text = Buffer.concat(
      writeTable(arrayOf(['=1+1', 'a"b,c', ' @x', '-2', '\tz', 'plain'], [3, 2], 'string'), ','),
    ).toString();
    expect(text).toBe(`"'=1+1","a""b,c"\n"' @x","'-2"\n"'\tz","plain"\n`);
  });
});
