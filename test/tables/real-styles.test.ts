// Small tables in the styles of agencies, R, pandas, instruments and Fortran programs, and their look-alikes.
import { describe, expect, it } from 'vitest';
import { read } from './reading.js';

/** Rows between semicolons. */
const shown = (body: string, options = {}) =>
  read(body, options)
    .rows.map((row) => row.join(' '))
    .join('; ');

const READINGS = {
  headers: [
    ['Country,2020\nChad,1900\nPeru,7', '1900; 7'],
    ['plant,2025,2035\nwind,4,6\nsolar,1,9', '4 6; 1 9'],
    ['"Source","WDI",\n\n"Country","Code","1960","1961",\n"Aruba","ABW","","2",\n"Chad","TCD","3","4",', 'NaN 2; 3 4'],
    ['Region,Sales,,Cost,\n,2019,2020,2019,2020\nA,1,2,3,4\nB,5,6,7,8', '1 2 3 4; 5 6 7 8'],
    ['Region,Sales,Sales\nYear,2019,2020\nA,1,2\nB,5,6', '1 2; 5 6'],
    ['Country,2019Q1,2019Q2\nA,1,2\nB,3,4', '1 2; 3 4'],
    ['name,10%,50%,90%\nA,1,2,3\nB,4,5,6', '1 2 3; 4 5 6'],
    ['term,(1),(2)\nage,0.5,0.7\npay,3,4', '0.5 0.7; 3 4'],
    ['term,a,b\n,(1),(2)\nage,0.5,0.7\npay,3,4', '0.5 0.7; 3 4'],
    ['depth,temp\nm,degC\n1,2.5\n2,3.5', '1 2.5; 2 3.5'],
    ['k,a,b\n,%,%\nx,1,2', '1 2'],
    ['k,a,b\n,1000 t,000s\nx,1,2', '1 2'],
    [' a   b\n--  --\n 1   2', '1 2'],
    ['```csv\nk,v\nx,1\ny,\u20132\n```', '1; -2'],
    ['k,a,b\n,-,-\nx,1,2', '1 2'],
    ['#,Name,v\n1,a,5\n2,b,6', '1 5; 2 6'],
    ['site,2019,2020\nA,1,2\nB,3,4\nsite,2019,2020\nC,5,6', '1 2; 3 4; 5 6'],
    ['Price,Close,High\nTicker,ACME,ACME\nDate,,\n2024-01-02,1.5,2.5\n2024-01-03,3,4', '1.5 2.5; 3 4'],
    [',a,a,b\n,min,max,min\nk,,,\nx,1,2,3\ny,4,5,6', '1 2 3; 4 5 6'],
    [
      '"TOA5","1234","T1"\n"TIME","V","T"\n"TS","Volts","Deg C"\n"","Min","Avg"\n"2020-01-01",12.5,"NAN"\n"2020-01-02",1,2',
      '12.5 NaN; 1 2',
    ],
    ['agency\tday\tflow\n5s\t20d\t14n\nUSGS\t2020-01-01\t8350\nUSGS\t2020-01-02\t8100', '8350; 8100'],
    ['Model,TDS\nRecord Length,2500\n\nTIME,CH1\n-0.005,0.08\n-0.004,0.04', '-0.005 0.08; -0.004 0.04'],
  ],
  'rows that only look like headers': [
    ['a,b\n-,-\n1,2', 'NaN NaN; 1 2'],
    ['north,1,2,3\nsouth,4,5,6', '1 2 3; 4 5 6'],
    ['Ann,1961,2020\nBob,1940,2011\nEve,1952,1999', '1961 2020; 1940 2011; 1952 1999'],
    ['name,from,to\nAnn,2019,2020\nBob,5,6', '2019 2020; 5 6'],
    ['2020-01-02;2008\n2020-01-03;242', '2008; 242'],
    [
      '0,1,2\n0.1,1.5,2.5\n0.2,1.6,2.6\n0.3,1.7,2.7\n0.4,1.8,2.8',
      '0 1 2; 0.1 1.5 2.5; 0.2 1.6 2.6; 0.3 1.7 2.7; 0.4 1.8 2.8',
    ],
    ['item,a,b\ngrowth,5%,6%\nsales,100,200', '0.05 0.06; 100 200'],
  ],
  'row labels': [
    ['"","a","b"\n"3",1.5,2\n"7",3,4.5', '1.5 2; 3 4.5'],
    ['"a" "b"\n"1" 1.5 2\n"2" 3 4.5', '1.5 2; 3 4.5'],
    ['a\tb\n1\t1.5\t2\n2\t3\t4', '1.5 2; 3 4'],
    [',0,1\n0,1.5,2\n1,3,4', '1.5 2; 3 4'],
    ['     a    b\n0  1.0  2.0\n1  3.0  NaN', '1 2; 3 NaN'],
    ['     [,1] [,2]\n[1,]    1    3\n[2,]    2    4', '1 3; 2 4'],
    [',a\n2019,5\n2020,6', '2019 5; 2020 6'],
    ['n,a\n0,5\n1,6', '0 5; 1 6'],
  ],
  labels: [
    ['1974Q1,3.5\n1974Q2,3.7', '3.5; 3.7'],
    ['74Q1,1974.Q1,2020D001,5\n74Q2,1974.Q2,2020D002,6', '5; 6'],
    ['1A1,7\n1D2,8\n1E1,9', '7; 8; 9'],
    ['1d2 2.5q1\n3D-1 4e0', '100 25; 0.3 4'],
    ['Plot 1\t3.5\nPlot 2\t.\nPlot 3\t.', '3.5; NaN; NaN'],
    ['Plot 1,5\nPlot 2,-', '5; NaN'],
    ['order,v\n#12,3.5\n#13,?', '3.5; NaN'],
    ['band,n\n5%,1\n10%,2\nmore,3', '1; 2; 3'],
    ['7,(1)\n8,(2)', '7; 8'],
    ['1\t4*5\n2\t4*5', '1; 2'],
    ['1 & 2 \\\\\n3 & 4 \\\\', '1 2; 3 4'],
  ],
  values: [
    ['976 892;\n275 325;', '976 892; 275 325'],
    ['"$1,200.50",12%,"(1,200.00)",\u22122', '1200.5 0.12 -1200 -2'],
    ['-18.45 $1,485.33\n-92.00 (2,562.63)', '-18.45 1485.33; -92 -2562.63'],
    ['k,v\nA,"1,200"\nB,950', '1200; 950'],
    ['1,?,-\n***,#DIV/0!,2\n3,4,.', '1 NaN NaN; NaN NaN 2; 3 4 NaN'],
    ['1.#INF -1.#IND 1.#QNAN 2', 'Infinity NaN NaN 2'],
    ['(1+2j) 3-4i', '1 2 3 -4'],
    ['unit,geo\\time\t2019 \t2018 \nPC,AT\t1.5 p\t: \nPC,BE\t2.5 \t3 e', '1.5 NaN; 2.5 3'],
  ],
  comments: [
    ['% run 7\n! x y\n@ title\n// z\n1 2 # 9\n#3 4\n5 6 ! 9', '1 2; 5 6'],
    ['a,b\n1,2\n#3,4\n5,6', '1 2; 5 6'],
    ['; rate 100\n1 2\n3 4', '1 2; 3 4'],
    ['url,v\nhttp://a.example/#b,1\nC#,2', '1; 2'],
  ],
  'closing rows': [
    ['k,a,b\nx,1,2\ny,3,6\nAverage,2,4', '1 2; 3 6'],
    ['year,v\n2019,1\n2020,2\nTotal,3\n\nSource: the 2024 survey', '2019 1; 2020 2'],
    ['year,v\n2019,1\n2020,2\n2021,4\n,7', '2019 1; 2020 2; 2021 4'],
    ['k,v\nx,1\ny,2\nz,6\nMean value,3\nStd dev,2.6', '1; 2; 6'],
    ['k,v\nx,1\ny,2\nz,6\nMin,1\nMax,6', '1; 2; 6'],
    [' a | b \n---+---\n 1 | 2\n 3 | 4\n(2 rows)', '1 2; 3 4'],
    ['k,v\nAnn,1\nBob,2\nMax,2', '1; 2; 2'],
    ['k,v\nx,1\ny,2\nTotal Wine,9', '1; 2; 9'],
    ['k,v\ncount,3\nstd,1\nmean,2', '3; 1; 2'],
    ['1 2\n3 4\n5 6\n7 8\n16 20', '1 2; 3 4; 5 6; 7 8; 16 20'],
    ['k,v\nx,1\ny,2\n\nz,NA', '1; 2; NaN'],
  ],
  Fortran: [
    [' 23.4-0.4\n 23.9-0.1\n 24.2 0.3', '23.4 -0.4; 23.9 -0.1; 24.2 0.3'],
    ['  1.50123.45\n  2.50******\n  3.50 40.25', '1.5 123.45; 2.5 NaN; 3.5 40.25'],
    ['-0.10D+01-0.20D+01\n 0.30D+01-0.40D+01', '-1 -2; 3 -4'],
    ['  1.0-100  2.0-100\n  3.0-100  4.0-100', '1e-100 2e-100; 3e-100 4e-100'],
    ['3*0.0, 1.5\n5.0, 3*6.0', '0 0 0 1.5; 5 6 6 6'],
  ],
};

describe.each(Object.entries(READINGS))('%s', (_, cases) => {
  it.each(cases)('%j is %s', (body, rows) => {
    expect([shown(body), shown(`${body}\n`.replaceAll('\n', '\r\n'))]).toEqual([rows, rows]);
  });
});

it.each([
  ['id,400,410,420\nA,0.1,0.2,0.3', 1, { header: true }, '0.1 0.2 0.3'],
  ['id,1.5,2.1,2.6,3.2,3.7,4.3\nA,1,5,2,7,1,3', 1, { header: true }, '1 5 2 7 1 3'],
  [`0,1,2\n${'.5,.1,.2\n'.repeat(4)}`, 1, { header: true }, Array(4).fill('0.5 0.1 0.2').join('; ')],
  [',a\n0,5\n2,6\n5,7', 3, { columns: ['2'] }, '5; 6; 7'],
  ['k,v\nShell,1\nBP,2\nTotal,8', 4, { max_rows: 3 }, '1; 2; 8'],
  ['a,b\n1,2\n3,4\n\n4,6', 5, { max_rows: 2 }, '1 2; 3 4'],
  ['k,v\nA,2\nB,4\nk,v,w\nC,6,7\nD,9,1\nE,2,3', 1, { skiprows: 3 }, '6 7; 9 1; 2 3'],
  [' 3 2\n 1 2 3\n 4 5 6', 1, { skiprows: 1 }, '1 2 3; 4 5 6'],
  ['   1 100\n   2 200\n   31000', 3, { widths: [4, 4] }, '1 100; 2 200; 3 1000'],
  ['Fiat 128 x  32.4\nVolvo       21.4\nLotus       30.4', 1, { widths: [10, 6] }, '32.4; 21.4; 30.4'],
  ['1 2 3\n4 5\n6 7 8\n9 0', 2, { shape: [2, 5] }, '1 2 3 4 5; 6 7 8 9 0'],
  ['1 MM\n2 5', 1, { missing: ['MM'] }, '1 NaN; 2 5'],
  ['k,v\n@ann,1\nbob,2', 2, { comments: '#' }, '1; 2'],
  ['v\n$3,201.81\n$3,901.92\n\n* estimated', 2, { thousands: ',' }, '3201.81; 3901.92'],
])('%j is refused at line %i, and read with %j', (body, line, options, rows) => {
  expect(() => read(body)).toThrow(new RegExp(`^line ${line}\\b.*\\b${Object.keys(options)[0]}`));
  expect(shown(body, options)).toBe(rows);
});

it('reports all that it leaves out', () => {
  expect(read('Yield\n\n,site,rain\n,,mm\n0,x,1\n\n1,y,3\n,Total,4\nSource: us\n')).toEqual({
    rows: [[1], [3]],
    columns: ['rain'],
    skipped_columns: ['1', 'site'],
    skipped_lines: ['Yield', ',,mm', ',Total,4', 'Source: us'],
    skipped_blank_rows: 1,
  });
});

it('compares missing numbers by value, and can keep empty rows', () => {
  expect(shown('1 -99.99\n\n-99.990 none\n', { missing: ['-99.99', 'none'], blank_rows: 'nan' })).toBe(
    '1 NaN; NaN NaN; NaN NaN',
  );
});

describe('an odd row after the sample', () => {
  const around = (row: string, odd: string) => `${`${row}\n`.repeat(300)}${odd}\n${`${row}\n`.repeat(3)}`;

  it.each([
    [' 23.4  0.4', ' 23.4-10.4', [23.4, -10.4]],
    ['1.5 2.5', '2*7.5', [7.5, 7.5]],
    ['1.5,2.5', '?,12%', [NaN, 0.12]],
    ['1;2', '1,5;2', [1.5, 2]],
    ['a,1', '#12,5', [5]],
    ['1,2', '1+2j,3', [1, 2, 3, 0]],
  ])('among %j, %j is read', (row, odd, values) => {
    const { rows } = read(around(row, odd));
    expect([rows.length, rows[300]]).toEqual([304, values]);
  });

  it.each([
    ['1,2', '1974Q1,2'],
    ['1,2', 'Total,600'],
    ['1 2', '1 2 3'],
    ['1.5 2.5', '1.52.5'],
    ['  1.5  2.5', '**********'],
    ['a\t1', 'b 2'],
  ])('among %j, %j is refused by its line', (row, odd) => {
    expect(() => read(around(row, odd))).toThrow(/^line 301\b/);
  });
});
