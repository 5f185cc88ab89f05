import { describe, expect, it } from 'vitest';
import { expectProblem, NPY, randomNpy, useService } from '../helpers/service.js';

const service = useService();
const x = [
  [1, 2],
  [3, 4],
];

describe('bad arguments', () => {
  it.each([
    ['stats/var', {}, 'x', 'this array is required'],
    ['stats/var', { x: [[1, 2], [3]] }, 'x[1]', 'length 1 where the first has 2'],
    ['stats/var', { x, mask: [true, false] }, 'mask', 'shape [2] must be that of x, [2, 2]'],
    [
      'stats/var',
      {
        x,
        mask: [
          [1, 0],
          [2, 1],
        ],
      },
      'mask[1][0]',
      '2 does not fit bool',
    ],
    ['stats/var', { x, dim: 3 }, 'dim', '3 is out of range for shape [2, 2]: it must be from 1 to 2'],
    ['stats/var', { x, dim: 1.5 }, 'dim', 'found 1.5; it must be a whole number'],
    ['stats/var', { x, dim: 1, axis: 0 }, 'axis', 'not both'],
    ['stats/var', { x, axis: [0, -2] }, 'axis', 'twice'],
    ['stats/var', { x, corected: false }, 'corected', 'did you mean "corrected"'],
    ['stats/var?dimm=1', { x }, 'dimm', 'did you mean "dim"'],
    ['stats/var?constructor=1', { x }, 'constructor', 'unknown argument'],
    ['stats/var?dim=1', { x, dim: 2 }, 'dim', 'given twice'],
    ['stats/var?skip_nan=maybe', { x }, 'skip_nan', 'found "maybe"; it must be true or false'],
    ['stats/var?format=xml', { x }, 'format', 'must be one of "plain"'],
    ['stats/var?outputs=reslt', { x }, 'outputs', 'did you mean "result"'],
    ['stats/var?outputs=result,result', { x }, 'outputs', 'listed twice'],
    ['stats/var?dtype=float32', { x }, 'dtype', 'does not apply'],
    ['stats/var?timeout_ms=0', { x }, 'timeout_ms', 'at least 1'],
    ['stats/var', { x, timeout_ms: 5 }, 'timeout_ms', 'query string'],
    ['stats/quantile', { x, q: [0.5, 1.25] }, 'q[1]', '1.25 must be from 0 to 1'],
    ['stats/moment', { x }, 'order', 'this is required'],
    ['stats/moment', { x, order: 2, dim: 1, center: [1, 2, 3] }, 'center', "shape [3] must be the result's, [2]"],
    ['stats/cov', { x: [x] }, 'x', 'has rank 3; the rank must be 1 to 2'],
    ['sorting/sort', { x: { re: [1], im: [2] } }, 'x', 'complex128'],
    ['sorting/select', { x: [1, 2], k: 3 }, 'k', '3 is out of range'],
    ['sorting/sort_rows', { x, by: [1, 5] }, 'by[1]', '5 is not a column'],
    [
      'sorting/sort_index',
      { x: [1, 2], related: [1, 2, 3] },
      'related',
      'shape [3] must start with the length of x, 2',
    ],
    ['sorting/sort_index', { x, base: 2 }, 'base', 'at most 1'],
    ['linalg/pinv', { a: [[1, 'NaN']] }, 'a[0][1]', 'NaN is not finite'],
    ['linalg/pinv', { a: [[]] }, 'a', 'empty matrix'],
    ['linalg/pinv?outputs=state', { a: x }, 'outputs', 'on_error=nan'],
    ['linalg/inv', { a: [[1, 2]] }, 'a', 'must be square'],
    ['linalg/solve', { a: x, b: [1, 2, 3] }, 'b', "shape [3] does not fit a's, [2, 2]"],
    ['linalg/norm', { x, order: 0.5 }, 'order', 'must be 1 or more'],
    ['io/convert?format=csv', { x: [x] }, 'format', 'rank 2 at the most'],
    ['io/convert', { x: [1, 300], to_dtype: 'int8' }, 'x[1]', '300 does not fit int8'],
  ])('%s with %j names %s', async (route, body, path, text) => {
    const reply = await service.json(route, body);
    expectProblem(reply, 400, text);
    expect(reply.body).toMatchObject({ where_at: /\/(\w+)/.exec(route)[1], issues: [{ path }] });
  });

  it('lists ten issues at the most', async () => {
    expect((await service.json('sorting/sort_rows', { x, by: Array(30).fill('a') })).body.issues).toHaveLength(10);
  });

  it('gives 422 for a matrix with no answer', async () => {
    expectProblem(
      await service.json('linalg/inv', {
        a: [
          [1, 2],
          [2, 4],
        ],
      }),
      422,
      /^singular matrix$/,
    );
  });

  it('reports a fault that a worker finds, and goes on', async () => {
    const file = randomNpy(50_000);
    expectProblem(await service.send('stats/var', file.subarray(0, -3), NPY), 400, 'cut off');
    expect((await service.send('stats/var', file, NPY)).status).toBe(200);
  });
});

describe("the framework's own failures are problems too", () => {
  it('for routes, methods and URLs', async () => {
    expectProblem(await service.json('stats/varr', {}), 404, 'did you mean "/v1/stats/var"');
    expectProblem(await service.api.get('/v1/stats/var').expect('allow', 'POST'), 405);
    expectProblem(await service.api.get('/%zz'), 400);
  });

  it('for types and encodings', async () => {
    expectProblem(await service.send('stats/var', '<x/>', 'application/xml'), 415, 'application/json');
    expectProblem(await service.send('stats/var', '1', 'not a type'), 415);
    expectProblem(await service.send('stats/var', '1', 'text/csv', { 'content-encoding': 'br' }), 415, 'gzip');
    expectProblem(await service.json('stats/var', { x }).accept('image/png'), 406);
    expectProblem(await service.send('stats/var', '', 'application/json'), 400, 'the body is empty');
  });

  it.each([
    ['NONSENSE\r\n\r\n', 400],
    [`GET /healthz HTTP/1.1\r\nx: ${'a'.repeat(20_000)}\r\n\r\n`, 431],
    ['POST /v1/stats/var HTTP/1.1\r\nhost: a\r\nexpect: magic\r\n\r\n', 417],
    ['POST /v1/stats/var HTTP/1.1\r\nhost: a\r\ntransfer-encoding: chunked\r\n\r\nzz\r\n', 400],
  ])('for bad HTTP %#', async (text, status) => {
    const [head, body] = (await service.exchange(text)).split('\r\n\r\n');
    expect(head).toContain('application/problem+json');
    expect(JSON.parse(body)).toMatchObject({ status, state: 'LINALG_VALUE_ERROR', where_at: 'request' });
  });
});
