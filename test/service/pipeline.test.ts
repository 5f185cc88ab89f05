import { expect, it } from 'vitest';
import { readNpy } from '../../src/formats/npy.js';
import { firstDifference } from '../helpers/arrays.js';
import { FORM_TYPE, formBody } from '../helpers/files.js';
import { expectProblem, randomNpy, useService } from '../helpers/service.js';

const service = useService({ 'max-result-bytes': '1MB', 'max-flops': 2e8 });
const step = (name, routine, inputs, options?) => ({ name, routine, inputs, options });
const run = (
  steps,
  outputs,
  arrays = {
    data: [
      [3, 1],
      [1, 2],
    ],
  },
) => service.json('pipeline', { arrays, steps, outputs });
const runOnFile = (file, steps, outputs, query = '') =>
  service.send(
    `pipeline${query}`,
    formBody({ data: file, steps: JSON.stringify(steps), outputs: JSON.stringify(outputs) }),
    FORM_TYPE,
  );

it('feeds each step from the upload or an earlier step, which it leaves unchanged', async () => {
  const steps = [
    step('s', 'sorting/sort', { x: 'data' }),
    step('q', 'stats/quantile', { x: 's.result' }, { q: [0, 1], dim: 2 }),
    step('d', 'linalg/det', { a: 'data' }),
  ];
  expect((await run(steps, ['d.result', 'q.result', 'data'])).text).toBe(
    '{"d.result":5,"q.result":[[1,2],[1,3]],"data":[[3,1],[1,2]]}',
  );
});

it('plans on after a step whose shape depends on its data', async () => {
  const steps = [
    step('n', 'io/to_num_from_stream', { text: 'data' }),
    step('k', 'sorting/select', { x: 'n.result' }, { k: 3 }),
  ];
  await run(steps, ['k.result'], { data: '5 1 9' }).expect(200, { 'k.result': 9 });
});

it('reads quoted numbers as text for a sort, and as numbers elsewhere', async () => {
  const steps = [step('s', 'sorting/sort', { x: 'data' }), step('m', 'stats/mean', { x: 'data' })];
  await run(steps, ['s.result', 'm.result'], { data: ['9', '10'] }).expect(200, {
    's.result': ['10', '9'],
    'm.result': 9.5,
  });
});

const singular = step('bad', 'linalg/inv', {}, { a: [[0]] });

it.each([
  ['an unknown routine', [step('b', 'stats/meen', { x: 'data' })], 'did you mean "stats/mean"'],
  ['an unknown array', [step('b', 'stats/mean', { x: 'dta' })], 'did you mean "data"'],
  ['an unknown output', [step('b', 'stats/mean', { x: 'bad.reslt' })], 'did you mean "result"'],
  ['an unknown option', [step('b', 'stats/mean', { x: 'data' }, { dimm: 1 })], 'did you mean "dim"'],
  ['an unknown field', [{ name: 'b', routine: 'stats/mean', input: {} }], 'unknown name "input"'],
  [
    'a forward reference',
    [step('b', 'stats/mean', { x: 'c.result' }), step('c', 'stats/mean', { x: 'data' })],
    'only earlier ones',
  ],
  ['a repeated name', [step('b', 'stats/mean', { x: 'data' }), step('b', 'stats/var', { x: 'data' })], 'is taken'],
  ['a shape that will not fit', [step('b', 'linalg/solve', { a: 'data', b: 'bad.result' })], 'does not fit'],
  ['too many steps', Array(40).fill(step('b', 'stats/mean', { x: 'data' })), 'may have 32'],
])('refuses %s before anything runs', async (_, steps, text) => {
  const reply = await run([singular, ...steps], ['b.result']);
  expectProblem(reply, 400, text);
  expect(reply.body.step).toBe('b');
});

it('names the step and the routine that fail', async () => {
  const reply = await run([singular], ['bad.result']);
  expectProblem(reply, 422, 'singular');
  expect(reply.body).toMatchObject({ step: 'bad', where_at: 'inv' });
});

it('holds the results that are alive at once to the limit, and drops the rest unharmed', async () => {
  const file = randomNpy(200, 200);
  // Plain conversions share their argument's buffer, which must outlive both.
  const chain = Array.from({ length: 12 }, (_, at) =>
    step(`t${at}`, 'io/convert', { x: at ? `t${at - 1}.result` : 'data' }, { transpose: at % 3 !== 1 }),
  );
  const { bytes } = await runOnFile(file, chain, ['t11.result'], '?format=npy');
  expect(firstDifference(readNpy(bytes, 'x').data, readNpy(file, 'x').data)).toBe(-1);
  expectProblem(
    await runOnFile(
      file,
      chain,
      chain.map(({ name }) => `${name}.result`),
    ),
    413,
    'NUMSERVE_MAX_RESULT_BYTES',
  );
});

it('holds the work of all the steps to the limit', async () => {
  const inverses = Array.from({ length: 20 }, (_, at) => step(`i${at}`, 'linalg/inv', { a: 'data' }));
  expect((await runOnFile(randomNpy(200, 200), inverses.slice(0, 2), ['i0.rcond'])).status).toBe(200);
  expectProblem(await runOnFile(randomNpy(200, 200), inverses, ['i0.rcond']), 413, 'NUMSERVE_MAX_FLOPS');
});
