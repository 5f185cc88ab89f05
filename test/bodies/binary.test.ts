import { describe, expect, it } from 'vitest';
import { arrayOf } from '../helpers/arrays.js';
import { FORM_TYPE, formBody, npyFile, recordFile } from '../helpers/files.js';
import { expectProblem, npyOf, npzOf, useService } from '../helpers/service.js';

const service = useService();
const BYTES = 'application/octet-stream';
const doubles = (...values) => Buffer.from(Float64Array.from(values).buffer);
const resultOf = async (route, body, type?) => {
  const reply = await service.send(`${route}${route.includes('?') ? '&' : '?'}format=plain`, body, type);
  return reply.body.result ?? reply.body.message;
};

describe('recl and offset', () => {
  const six = doubles(1, 2, 3, 4, 5, 6);
  const counted = Buffer.concat([Buffer.from([2, 0, 0, 0]), doubles(7, 8), Buffer.from('end')]);

  it.each([
    ['recl=16&record=2', six, [3, 4]],
    [
      'recl=24',
      six,
      [
        [1, 2, 3],
        [4, 5, 6],
      ],
    ],
    [
      'recl=24&offset=8',
      six,
      [
        [2, 3],
        [5, 6],
      ],
    ],
    ['recl=24&record=2&offset=8&shape=1', six, [5]],
    ['offset=32', six, [5, 6]],
    [
      'offset=0&shape=2,2&layout=column_major',
      six,
      [
        [1, 3],
        [2, 4],
      ],
    ],
    ['offset=4&shape=2', counted, [7, 8]],
    ['offset=4&shape=2&endian=big', Buffer.concat([Buffer.alloc(4), doubles(7, 8).swap64()]), [7, 8]],
  ])('%s, on bare bytes', async (query, body, expected) => {
    for (const type of [BYTES, undefined])
      expect(await resultOf(`io/convert?dtype=float64&${query}`, body, type)).toEqual(expected);
  });

  it.each([
    ['record=2&offset=8&shape=1', [5]],
    [
      'offset=8',
      [
        [2, 3],
        [5, 6],
      ],
    ],
    ['offset=8&shape=4', [2, 3, 5, 6]],
  ])('%s, on sequential records', async (query, expected) => {
    const file = recordFile([
      [1, 2, 3],
      [4, 5, 6],
    ]);
    expect(await resultOf(`io/convert?dtype=float64&${query}`, file)).toEqual(expected);
  });

  it.each([
    ['record=2', 'recl'],
    ['recl=16&record=4', 'has 3 records of 16 bytes, not 4'],
    ['recl=32', 'not a whole number of records'],
    ['offset=49', 'past the end'],
    ['offset=4', 'not a whole number of float64'],
    ['offset=8&shape=6', 'needs 48 bytes, but there are 40'],
    ['shape=5', 'give offset'],
  ])('%s is refused', async (query, text) => {
    expectProblem(await service.send(`io/convert?dtype=float64&${query}`, six, BYTES), 400, text);
  });
});

describe("a file's arrays", () => {
  const [a, b, other] = [arrayOf([2, 0, 0, 4], [2, 2]), arrayOf([2, 8]), arrayOf([4, 4])];

  it.each([
    ['stats/mean', { temperature: b }, 5],
    ['stats/mean', { mask: b }, 5],
    ['stats/mean?variable=v', { u: other, v: b }, 5],
    ['stats/mean?variable=v', { x: other, v: b }, 5],
    ['linalg/solve', { b, a }, [1, 2]],
    ['linalg/solve', { arr_1: b, arr_0: a }, [1, 2]],
    ['linalg/solve', { matrix: a, b }, [1, 2]],
    ['linalg/solve?b=2,8', { matrix: a }, [1, 2]],
    ['linalg/solve?variable=m&b.variable=v', { m: a, b: other, v: b }, [1, 2]],
  ])('fill the arguments of %s', async (route, arrays, expected) => {
    expect(await resultOf(route, npzOf(arrays))).toEqual(expected);
  });

  it.each([
    ['stats/mean', { u: other, v: b }, 'holds "u", "v"; pick x with variable=NAME'],
    ['stats/mean?variable=w', { u: other, v: b }, 'no array "w"; it holds "u", "v"'],
    ['stats/mean', { x: b, msk: b }, 'did you mean "mask"'],
    ['stats/mean', { x: b, arr_0: b }, 'given twice'],
    ['linalg/solve', { a }, 'b: this array is required'],
  ])('are not guessed at for %s', async (route, arrays, text) => {
    expectProblem(await service.send(route, npzOf(arrays)), 400, text);
  });

  it("are picked in a form's parts", async () => {
    const file = npzOf({ m: a, v: b });
    for (const parts of [
      { a: file, b: file, variable: 'm', 'b.variable': 'v' },
      { a: npzOf({ any: a }), b: Buffer.from('[2, 8]') },
      { a: npzOf({ a, b }) },
      { a: npzOf({ a, b }), b: npzOf({ a, b }) },
      { a: npyOf(a), b: recordFile([[2, 8]]), 'b.dtype': 'float64' },
    ])
      expect(await resultOf('linalg/solve', formBody(parts), FORM_TYPE), `${Object.keys(parts)}`).toEqual([1, 2]);
    expectProblem(await service.send('linalg/solve', formBody({ a: npyOf(a), b: file }), FORM_TYPE), 400, 'b.variable');
  });

  it('keep their names in a pipeline', async () => {
    const steps = JSON.stringify([{ name: 's', routine: 'linalg/solve', inputs: { a: 'm', b: 'v' } }]);
    const [file, plan] = [npzOf({ m: a, v: b, other }), { steps, outputs: 's.result', format: 'plain' }];
    for (const request of [
      [`pipeline?${new URLSearchParams(plan)}`, file],
      ['pipeline', formBody({ file, ...plan }), FORM_TYPE],
      ['pipeline', formBody({ m: npzOf({ any: a }), v: file, ...plan }), FORM_TYPE],
    ])
      expect((await service.send(...request)).body).toEqual({ 's.result': [1, 2] });
  });
});

describe('reply options', () => {
  const table = 'Title\n\nid,a,b\nu,1,2\nv,3,4\n';
  const reply = (route) => service.send(route, table, 'text/csv');

  it('reply_layout', async () => {
    const { bytes, headers } = await reply('io/convert?format=raw&reply_layout=column_major');
    expect([bytes, headers['x-shape']]).toEqual([doubles(1, 3, 2, 4), '2,2']);
    expect((await reply('io/convert?format=npy&reply_layout=column_major')).bytes).toEqual(
      npyFile('<f8', '(2, 2)', doubles(1, 3, 2, 4), true),
    );
  });

  it.each([
    ['io/convert?format=text&reply_fmt=f5.1', '  1.0   2.0\n  3.0   4.0\n'],
    ['io/convert?format=csv&reply_delimiter=tab', '1\t2\n3\t4\n'],
    ['io/convert?format=table', 'a,b\n1,2\n3,4\n'],
    ['stats/describe?dim=1&outputs=count,mean&format=table', 'column,count,mean\na,2,2\nb,2,3\n'],
    ['stats/mean?dim=2&format=table', 'result\n1.5\n3.5\n'],
    ['stats/cov?format=table&reply_delimiter=semicolon', 'column;a;b\na;2;2\nb;2;2\n'],
  ])('%s', async (route, expected) => {
    const { bytes, headers } = await reply(route);
    expect([`${bytes}`, headers['x-skipped']]).toEqual([expected, 'columns=1, lines=1']);
  });

  it.each([
    ['format=csv&reply_layout=column_major', 'reply_layout: it does not apply to format=csv, only to npy'],
    ['reply_fmt=f5.1', 'reply_fmt: it does not apply'],
    ['format=csv&reply_fmt=q7', 'reply_fmt'],
    ['format=npy&sheet=2', 'sheet: it does not apply'],
  ])('%s is refused', async (query, text) => {
    expectProblem(await reply(`io/convert?${query}`), 400, text);
  });
});
