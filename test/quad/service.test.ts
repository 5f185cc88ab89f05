import { expect, test } from 'vitest';
import { hasQuad } from '../../schemas/quad-plan.js';
import { ROUTINES } from '../../schemas/routines/index.js';
import { expectProblem, useService } from '../helpers/service.js';

const service = useService();
const quad = (route: string, body: object) => service.json(`${route}?precision=quad`, body);
const leaves = (value) => (typeof value === 'object' ? Object.values(value).flatMap(leaves) : [value]);

test('all but two routines have quadruple precision', () => {
  const lacking = [...ROUTINES.values()].filter((routine) => !hasQuad(routine)).map(({ id }) => id);
  expect(lacking.sort()).toEqual(['linalg/expm', 'linalg/schur']);
});

test.each([...ROUTINES.keys()].filter((id) => id !== 'sorting/ord_sort' && id !== 'io/convert'))(
  "%s gives its example's answer, or refuses",
  async (id) => {
    const routine = ROUTINES.get(id);
    const [double, reply] = await Promise.all([service.json(id, routine.example), quad(id, routine.example)]);
    if (!hasQuad(routine)) return expectProblem(reply, 400, 'has no quadruple precision');
    expect([reply.status, Object.keys(reply.body)]).toEqual([200, Object.keys(double.body)]);
    expect(leaves(reply.body).some((leaf) => typeof leaf === 'string')).toBe(true);
    // Vectors are defined only up to a sign or a phase.
    const sizes = ({ vectors: _, ...body }) => leaves(body).map((leaf) => Math.abs(Number(leaf)));
    const close = sizes(double.body).map((size) => (Number.isNaN(size) ? size : expect.closeTo(size, 10)));
    expect(sizes(reply.body)).toEqual(close);
  },
);

test('a pipeline keeps every digit between its steps', async () => {
  const steps = [
    { name: 'read', routine: 'io/to_num_from_stream', inputs: { text: 'text' } },
    { name: 'total', routine: 'stats/sum', inputs: { x: 'read.result' } },
  ];
  const reply = await quad('pipeline', { arrays: { text: ' 1q30, 1;\n-1d30 ' }, steps, outputs: ['total.result'] });
  expect(reply.body).toEqual({ 'total.result': '1' });
});

test('a stack reports each matrix', async () => {
  const a = [[['4']], [['0']], [['NaN']]];
  const { body } = await quad('linalg/inv', { a, on_error: 'nan' });
  expect([body.result.flat(2), body.state]).toEqual([
    ['0.25', 'NaN', 'NaN'],
    [0, -2, -1],
  ]);
  expectProblem(await quad('linalg/inv', { a }), 422, 'a[1]: ');
});

test('work that could not end in time is refused at once', async () => {
  const body = Buffer.alloc(16 * 900 ** 2);
  const send = (dtype: string) =>
    service.send(`linalg/eig?dtype=${dtype}&shape=900,900&format=raw`, body, 'application/octet-stream');
  expectProblem(await send('float128'), 413, 'NUMSERVE_MAX_FLOPS');
});

test('a million digits, and vast exponents, are read', async () => {
  const x = [`0.${'3'.repeat(1e6)}`, `1${'0'.repeat(1e6)}e-1000000`, `1e-${'9'.repeat(1e5)}`, `-1e${'9'.repeat(1e5)}`];
  const { body } = await quad('sorting/sort', { x });
  expect(body.result).toEqual(['-Infinity', '0', '0.3333333333333333333333333333333333', '1']);
});
