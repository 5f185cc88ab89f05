import { describe, expect, it } from 'vitest';
import { FORM_TYPE, formBody } from '../helpers/files.js';
import { createRandom } from '../helpers/random.js';
import { expectProblem, useService } from '../helpers/service.js';

const service = useService();
const CURL_DEFAULT = 'application/x-www-form-urlencoded';
const read = (body, type?, query = '') => service.send(`io/convert?format=plain${query}`, body, type);
const linesOf = (rows, end = '\n') => rows.map((row) => JSON.stringify(row) + end).join('');

it('a bare list is the first array, and gets a plain reply', async () => {
  for (const type of ['application/json', CURL_DEFAULT, 'text/plain', undefined])
    expect((await service.send('stats/mean?dim=2', ' [[1, 2],\n [3, null]]', type)).body).toEqual({
      result: [1.5, 'NaN'],
    });
  expect((await service.send('sorting/sort', '["b", "a"]')).body).toEqual({ result: ['a', 'b'] });
});

describe('objects are rows', () => {
  it('and read as the same table does in CSV, in every wrapping', async () => {
    const random = createRandom();
    const cells = {
      day: (at) => `2024-01-${10 + at}`,
      'x, "y"': () => random.below(2000) / 8 - 100,
      station: () => random.pick(['north', 'a "b"', '# 5', 'x\ty']),
      gaps: (at) => (at > 0 && random.below(3) === 0 ? null : random.below(1e6) * 1e-30),
      quoted: () => `${random.below(99)}.5`,
    };
    for (let turn = 0; turn < 20; turn++) {
      const names = Object.keys(cells).filter((name) => name === 'gaps' || name === 'quoted' || random.below(3) > 0);
      const rows = Array.from({ length: 1 + random.below(12) }, (_, at) => names.map((name) => cells[name](at)));
      const cell = (value) => (typeof value === 'string' ? `"${value.replaceAll('"', '""')}"` : (value ?? ''));
      const csv = [names, ...rows].map((row) => `${row.map(cell).join()}\n`).join('');
      const expected = (await read(csv, 'text/csv')).body;
      expect(expected.result, csv).toHaveLength(rows.length);
      // After the first, members come in another order, and a null may be left out.
      const records = rows.map((row, at) => {
        const members = row.map((value, column) => [names[column], value]);
        return Object.fromEntries(at % 2 ? members.reverse().filter(([, value]) => value !== null) : members);
      });
      for (const [body, type] of [
        [JSON.stringify(records), 'application/json'],
        [JSON.stringify(records, null, 2), CURL_DEFAULT],
        [JSON.stringify({ x: records }), 'application/json'],
        [linesOf(records, '\r\n'), 'application/x-ndjson'],
        [formBody({ x: Buffer.from(JSON.stringify(records)) }), FORM_TYPE],
        ...(rows.length > 1 ? [[linesOf(records, turn % 2 ? '\n\n' : '\r'), CURL_DEFAULT]] : []),
      ])
        expect((await read(body, type)).body, `${body}`).toEqual(expected);
    }
  });

  it.each([
    [
      '[{"a": 1}, {"a": 2, "b": 3}]',
      '',
      {
        result: [
          [1, 'NaN'],
          [2, 3],
        ],
        columns: ['a', 'b'],
      },
    ],
    ['[{"a": 1, "b": [1], "c": {"d": 2}}]', '', { result: [[1]], columns: ['a'], skipped_columns: ['b', 'c'] }],
    ['[{"a": 1}, {"a": null}, {}, {"a": 2}]', '', { result: [[1], ['NaN'], ['NaN'], [2]], columns: ['a'] }],
    ['[{"2020": 1, "2021": 2}]', '', { result: [[1, 2]], columns: ['2020', '2021'] }],
    ['[{"a": 1, "b": -999}, {"a": 2, "b": 5}]', '&columns=b&missing=-999', { result: [['NaN'], [5]], columns: ['b'] }],
    ['[{"a": 1.25, "b": "2,5"}]', '&decimal=,', { result: [[1.25, 2.5]], columns: ['a', 'b'] }],
    ['{"x": [{"a": 1, "b": 2}], "columns": ["b"]}', '', { result: [[2]], columns: ['b'] }],
  ])('%s %s', async (body, query, expected) => {
    expect((await read(body, 'application/json', query)).body).toEqual(expected);
  });

  it('with all the digits of an integer', async () => {
    const { bytes } = await read('[{"id": 9007199254740993}]', undefined, '&dtype=int64');
    expect(`${bytes}`).toContain('9007199254740993');
  });

  it('in a pipeline, with their names', async () => {
    const steps = [{ name: 'm', routine: 'stats/mean', inputs: { x: 'd' }, options: { dim: 1 } }];
    const arrays = {
      d: [
        { a: 1, b: 2 },
        { a: 3, b: 6 },
      ],
    };
    expect((await service.json('pipeline?format=table', { arrays, steps, outputs: ['m.result'] })).text).toBe(
      'column,m.result\na,2\nb,4\n',
    );
  });

  it.each([
    ['[{"a": 1}, {"a": 2, "a": 3}]', 'x[1]: "a" is given twice'],
    ['[{"a": 1},]', 'x[1]: invalid JSON at byte 10'],
    ['```json\n{"x": [\n1,\n2\n]}\n```', 'invalid JSON at byte 0'],
    ['[{"a": 1}, 2]', 'x[1]: rows must all be objects'],
    ['[{"a": 1}, {"a": 1.2.3}]', '"1.2.3" is not a value'],
    ['[{"a": 1}, {"a": 2', 'invalid JSON'],
    ['[{"a": 1}, {"a": "many"}, {"a": 3}]', /^x\[1\], .*"many"/],
    ['// my data\n{"x": [\n1,\n2\n]}', 'invalid JSON at byte 0'],
  ])('but %s is refused', async (body, text) => {
    expectProblem(await read(body), 400, text);
  });
});

it('JSON Lines may hold lists or bare values', async () => {
  expect((await read('[1, 2]\n[3, 4]\n', 'application/x-ndjson')).body).toEqual({
    result: [
      [1, 2],
      [3, 4],
    ],
  });
  expect((await read('null\n1\n2\n', 'application/jsonl')).body).toEqual({ result: [['NaN'], [1], [2]] });
  expect((await read('[2019, 2020, 2021]\n[1.5, 2.5, 3.5]\n', 'application/x-ndjson')).body.result).toHaveLength(2);
  expectProblem(await read('[1, 2]\n[3]\n', 'application/x-ndjson'), 400, 'x[1]');
});

describe("a Content-Type's parameters", () => {
  const asPart = (body, type) =>
    Buffer.concat([
      Buffer.from(`--edge\r\nContent-Disposition: form-data; name="x"; filename="x"\r\nContent-Type: ${type}\r\n\r\n`),
      Buffer.from(body),
      Buffer.from('\r\n--edge--\r\n'),
    ]);

  it.each([
    ['text/csv; header=present', '2020\n3\n', { result: [[3]], columns: ['2020'] }],
    ['text/plain; Header="present"', '\r\n2020\n3\n', { result: [[3]], columns: ['2020'] }],
    ['text/csv; header=absent', 'north,1\nsouth,2\n', { result: [[1], [2]], skipped_columns: ['1'] }],
    ['text/csv; charset=koi8-r', Buffer.from('\xc4\xc1\n1\n', 'latin1'), { result: [[1]], columns: ['да'] }],
    ['text/csv; charset=iso-8859-1', Buffer.from('\ufeffé\n1\n', 'utf16le'), { result: [[1]], columns: ['é'] }],
    ['text/csv; charset=us-ascii', 'é\n1\n', { result: [[1]], columns: ['é'] }],
    ['text/tab-separated-values', 'Plot 1\t3.5\n', { result: [[3.5]], skipped_columns: ['1'] }],
  ])('%s, of a body or a part', async (type, body, expected) => {
    expect((await read(body, type)).body).toEqual(expected);
    expect((await read(asPart(body, type), FORM_TYPE)).body).toEqual(expected);
  });

  it('give way to options', async () => {
    expect((await read('2020\n3\n', 'text/csv; header=present', '&header=false')).body).toEqual({
      result: [[2020], [3]],
    });
  });
});
