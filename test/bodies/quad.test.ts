// Quadruple values through each format. The bits of the expected values are written out by hand.
import { describe, expect, it } from 'vitest';
import { BufferPool } from '../../src/array/buffer-pool.js';
import { embeddedBackend } from '../../src/linalg/backend/embedded/embedded-backend.js';
import { runJob } from '../../workers/job/run.js';
import { arrayOf } from '../helpers/arrays.js';
import { FORM_TYPE, formBody, npyFile } from '../helpers/files.js';
import { expectProblem, npyOf, useService } from '../helpers/service.js';

const service = useService();
const BYTES = 'application/octet-stream';
const little = (hex: string) => Buffer.from(hex.padEnd(32, '0'), 'hex').reverse();
const TENTH = little('3ffb999999999999999999999999999a');
const TENTH_AS_DOUBLE = little('3ffb999999999999a');
const TWO = little('4');
const PAIR = Buffer.concat([TENTH, TWO]);
const record = (bytes) =>
  Buffer.concat([Buffer.from([bytes.length, 0, 0, 0]), bytes, Buffer.from([bytes.length, 0, 0, 0])]);
const rawOf = async (route, body, type?) => {
  const reply = await service.send(`${route}${route.includes('?') ? '&' : '?'}format=raw`, body, type);
  return reply.body?.message ?? reply.bytes;
};

describe('digits are rounded once', () => {
  it.each([
    ['io/convert?precision=quad', '{"x": [0.1, 2]}'],
    ['io/convert', '{"x": [0.1, 2], "precision": "quad"}'],
    ['io/convert?precision=quad', '["1d-1", "2"]'],
    ['io/convert?precision=quad', '{"x": {"re": 0.1, "im": 2}}'],
    ['io/convert', '{"x": {"data": [0.1, 2]}, "precision": "quad"}'],
    ['io/convert', '{"x": {"data": [0.1, 2], "dtype": "float128"}}'],
    ['io/convert', '{"x": {"strings": ["0.1", "2"], "dtype": "complex256"}}'],
    ['io/convert', `{"x": {"dtype": "float128", "base64": "${PAIR.toString('base64')}"}}`],
    ['io/convert', '{"x": {"dtype": "float128", "data": [0, 2], "special": {"0": "0.1"}}}'],
    ['io/convert?precision=quad', '[{"a": 0.1, "b": 2}]'],
    ['io/convert', '{"x": [{"a": 0.1, "b": 2}], "precision": "quad"}'],
    ['io/convert?precision=quad', 'a;b\n0,1;2\n'],
    ['io/convert?dtype=float128', '0.1\n2\n'],
    ['io/convert?x=0.1,2&precision=quad', ''],
    ['io/to_num?dtype=float128', '{"text": ["0.1", "2q0"]}'],
    ['io/to_num_from_stream?precision=quad', '0.1, 2'],
    ['sorting/sort?precision=quad', '["2", "0.1"]'],
  ])('%s with %s', async (route, body) => {
    expect(await rawOf(route, body)).toEqual(PAIR);
  });

  it('in every argument, once one is quadruple', async () => {
    const one = '{"dtype": "float128", "data": [[1]]}';
    expect(await rawOf('linalg/matmul', `{"a": [[0.1]], "b": ${one}}`)).toEqual(TENTH);
    for (const parts of [
      { a: Buffer.from('0.1\n'), b: Buffer.from(one) },
      { a: Buffer.from('0.1\n'), b: Buffer.from('1\n'), 'b.dtype': 'float128' },
      { a: Buffer.from('0.1\n'), b: npyFile('<f16', '(1, 1)', little('3fff')), long_double: 'binary128' },
    ])
      expect(await rawOf('linalg/matmul', formBody(parts), FORM_TYPE)).toEqual(TENTH);
  });

  it("in a pipeline's arrays, and in those among its options", async () => {
    const steps = [{ name: 'm', routine: 'linalg/matmul', inputs: { a: 'one' }, options: { b: [[0.1, 2]] } }];
    const plan = { arrays: { one: [[1]], pair: [0.1, 2] }, steps };
    for (const name of ['m.result', 'pair'])
      expect(await rawOf('pipeline', JSON.stringify({ ...plan, outputs: [name], precision: 'quad' }))).toEqual(PAIR);
    const typed = { ...plan, arrays: { one: { dtype: 'float128', data: [[1]] } }, outputs: ['m.result'] };
    expect(await rawOf('pipeline', JSON.stringify(typed))).toEqual(PAIR);
  });
});

it('binary doubles are widened exactly', async () => {
  expect(await rawOf('io/convert?precision=quad', npyOf(arrayOf([0.1])))).toEqual(TENTH_AS_DOUBLE);
});

it.each([
  ['raw', 'dtype=float128', PAIR, BYTES],
  ['fortran', 'dtype=float128', record(PAIR), undefined],
  ['npy', 'long_double=binary128', npyFile('<f16', '(2,)', PAIR), undefined],
])('%s is read and written', async (format, query, file, type) => {
  expect((await service.send(`io/convert?format=plain&${query}`, file, type)).body).toEqual({ result: ['0.1', '2'] });
  expect((await service.send(`io/convert?format=${format}&${query}`, file, type)).bytes).toEqual(file);
});

it("x87's values are read and written, and so are big-endian ones", async () => {
  const file = npyFile('<f16', '(1,)', little('0000000000004000c000000000000000'));
  expect(await rawOf('io/convert?long_double=x87', file)).toEqual(little('40008'));
  expect((await service.send('io/convert?precision=quad&format=npy&long_double=x87', '[3]')).bytes).toEqual(file);
  expect(await rawOf('io/convert?dtype=float128&endian=big', Buffer.from(TENTH).reverse(), BYTES)).toEqual(TENTH);
});

it('replies give digits as strings, and counts as they were', async () => {
  await service.json('sorting/sort_index?precision=quad', { x: { data: [null, 0.1] } }).expect(200, {
    result: { dtype: 'float128', shape: [2], strings: ['0.1', 'NaN'] },
    index: { dtype: 'int32', shape: [2], data: [2, 1] },
  });
  await service.json('io/convert?precision=quad&format=csv', { x: [0.1, '1e4000'] }).expect(200, /^0.1\n1e\+?4000\n$/);
});

it.each([
  ['io/convert', npyFile('<f16', '(2,)', PAIR), 'long_double'],
  ['io/convert?precision=quad&format=npy', '[1]', 'long_double'],
  ['io/convert?precision=quad&format=arrow', '[1]', 'no quadruple precision'],
  ['linalg/expm?precision=quad', '[[1]]', 'no quadruple precision'],
  ['linalg/expm', '{"a": {"dtype": "float128", "data": [[1]]}}', 'no quadruple precision'],
  ['sorting/sort?precision=quad', '["1", "pear"]', 'x[1]: "pear" is not a number'],
])('%s is refused', async (route, body, text) => {
  expectProblem(await service.send(route, body), 400, text);
});

it.each([
  ['io/convert', { precision: 'quad' }, '[1]'],
  ['io/convert', {}, '{"x": {"strings": ["1"], "dtype": "float128"}}'],
  ['io/convert', { dtype: 'float128' }, '1 2'],
  ['io/convert', { to_dtype: 'float128' }, '[1]'],
  ['io/to_num_from_stream', { dtype: 'float128' }, '1 2'],
  ['sorting/sort_index', { precision: 'quad', outputs: 'index' }, '["1"]'],
])('%s with %j and %s is left to a worker, since its time cannot be told from its size', async (route, query, text) => {
  const limits = { maxBodyBytes: 1e6, maxResultBytes: 1e6, maxFlops: 1e9 };
  const context = { backend: embeddedBackend, pool: new BufferPool(0), limits, onMainThread: true };
  const { failure } = await runJob({ route, query, gzipped: false, body: Buffer.from(text) }, context);
  expect(failure).toMatchObject({ reason: 'limit', message: 'this needs a worker' });
});
