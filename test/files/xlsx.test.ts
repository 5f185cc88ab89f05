import { describe, expect, it } from 'vitest';
import { lacks } from '../helpers/environment.js';
import { pythonWith } from '../helpers/programs.js';
import { expectProblem, useService } from '../helpers/service.js';
import { convert, madeBy, read, rowsOf, workbook } from './helpers.js';

const service = useService({ 'max-body-bytes': 4_000_000 });
const python = pythonWith('openpyxl');
const plain = async (file, query = '') => (await convert(service, file, `format=plain&${query}`)).body;
const oneSheet = (...rows) => workbook({ data: rowsOf(...rows) });

describe('a sheet', () => {
  it('gives what its CSV does, under a title and over a total', async () => {
    const _ = null;
    const rows = [
      ['Rainfall', _, _],
      [_, _, _],
      ['site', 'may', 'june'],
      ['north', 1.5, 10],
      [_, _, _],
      ['south', _, 20],
      ['east', 2, 30],
      ['Total', 3.5, 60],
    ];
    const { result, columns, skipped_columns, skipped_blank_rows } = await plain(rows.map(String).join('\n'));
    expect(result).toHaveLength(3);
    expect(await plain(oneSheet(...rows))).toMatchObject({ result, columns, skipped_columns, skipped_blank_rows });
  });

  it('has dates and times that are not numbers, and errors that are NaN', async () => {
    const row = (day, last) => [` s="1"><v>${day}</v>`, ' s="2"><v>0.5</v>', ` s="3"><v>${day}</v>`, last];
    const file = oneSheet(
      ['day', 'time', 'age', 'ratio'],
      row(45000, ' t="e"><v>#DIV/0!</v>'),
      row(45001, '><f>1/4</f><v>0.25</v>'),
    );
    expect((await read(service, file)).data).toEqual([45000, NaN, 45001, 0.25]);
    expect((await plain(file)).skipped_columns).toEqual(['day', 'time']);
  });

  it.each([
    ['nothing', '><f>A2*2</f><v/>'],
    ['a stand-in', '><f>A2*2</f><v>0</v>'],
  ])('reports formulas for which %s is stored', async (_, cell) => {
    const file = workbook(
      { data: rowsOf(['a', 'b'], [1, cell], [2, cell]) },
      { settings: '<calcPr fullCalcOnLoad="1"/>' },
    );
    expect(await plain(file)).toMatchObject({ result: [[1], [2]], skipped_columns: ['b'] });
  });

  it('is read however its XML is spelt', async () => {
    const strings =
      '<si/><si><r><t>R&amp;</t></r><r><t><![CDATA[D<]]></t></r><rPh><t>no</t></rPh></si><si><t>&#233;_x0041_</t></si>';
    const data = `<x:row><x:c t='s'><x:v>1</x:v></x:c><!-- <c> --><c t = "s" ><v>2</v></c><c s="1"/></x:row>
      <row><c><v> 1E-3 </v></c><c t="str"><f>"2"</f><v>2</v></c></row><row r="9"><c r="XFD9" s="3"/></row>`;
    expect(await plain(workbook({ data }, { strings }))).toMatchObject({
      result: [[0.001, 2]],
      columns: ['R&D<', 'éA'],
    });
  });

  it.skipIf(lacks('openpyxl', python !== undefined))('is read as openpyxl writes it', async () => {
    const files = await madeBy(
      python,
      `import datetime, openpyxl
book = openpyxl.Workbook()
book.active.append(['when', 'n', 'third'])
for n in range(1, 4): book.active.append([datetime.datetime(2020, 1, n, 6), n, n / 8])
book.save('a.xlsx')`,
    );
    expect(await read(service, files['a.xlsx'])).toMatchObject({ shape: [3, 2], data: [1, 0.125, 2, 0.25, 3, 0.375] });
  });
});

describe('a workbook', () => {
  const sheets = { Notes: rowsOf(['Read me']), Old: rowsOf([1, 2]), Now: rowsOf([3, 4]), Empty: '' };
  const file = workbook(sheets, { hidden: 'Old' });

  it.each([
    ['', [3, 4]],
    ['sheet=2', [1, 2]],
    ['sheet=old', [1, 2]],
  ])('gives the sheet for "%s"', async (query, data) => {
    expect((await read(service, file, query)).data).toEqual(data);
  });

  it.each([
    [file, 'sheet=Then', 400, '"Notes", "Old", "Now"'],
    [file, 'sheet=Empty', 400, '"Empty" has no cells'],
    [file.subarray(0, 900), '', 400, '.xlsx file is cut off'],
    [workbook({ a: '<row r="2"><c><v>1</v></c></row><row r="1"><c><v>1</v></c></row>' }), '', 400, 'row 1, column 1'],
    [workbook({ a: '<row><c t="s"><v>4</v></c></row>' }), '', 400, 'text 5 of 0'],
    [workbook({ a: '<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>' }), '', 413, 'bytes'],
    [
      workbook({ a: '<row><c t="s"><v>0</v></c></row>'.repeat(99) }, { strings: `<si>${'<r/>'.repeat(30_000)}</si>` }),
      '',
      413,
      'text',
    ],
  ])('is refused in case %#', async (body, query, status, text) => {
    expectProblem(await convert(service, body, query), status, text);
  });
});
