import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../helpers/environment.js';
import { scratchFolder } from '../helpers/programs.js';
import { CLEAN_ENVIRONMENT, expectProblem, MAIN, startService, useService } from '../helpers/service.js';

const EXAMPLE = `${ROOT}/examples/own-routine/routines.js`;
const EXTEND = pathToFileURL(`${ROOT}/dist/schemas/extend.js`);

/** A module of routines that differ from a plain one by these fields. */
function moduleOf(...fields: string[]) {
  const plain = `name: 'f', summary: 'F', arguments: { x: realArgument('X.') }, outputs: { result: 'R.' }, run: () => ({ result: 1 })`;
  return fileOf(`import { declareRoutine, ndArray, realArgument, valueError, z } from '${EXTEND}';
    export default [${fields.map((more) => `declareRoutine({ ${plain}, ${more} })`)}];`);
}

function fileOf(text: string) {
  const path = `${scratchFolder()}/routines.mjs`;
  writeFileSync(path, text);
  return path;
}

describe('the example', () => {
  const service = useService({ routines: EXAMPLE, 'max-flops': 1e4, 'max-job-flops': 1e9 });

  it('gets the formats, options and checks of a built-in routine', async () => {
    await service.json('custom/rms', { x: [1, 7] }).expect(200, { result: 5 });
    await service.json('custom/rms', { x: [1, 7, 9], mask: [true, true, false] }).expect(200, { result: 5 });
    expect(`${(await service.send('custom/rms?dim=1&format=csv', 'a,b\n1,2\n7,14\n')).bytes}`).toBe('5\n10\n');
    expectProblem(await service.json('custom/rms', { x: [1], dims: 1 }), 400, 'dim');
    expectProblem(await service.json('custom/rms', { x: [1], dim: 2 }), 400, 'dim');
    expectProblem(await service.json('custom/rms?precision=quad', { x: [1] }), 400, 'quad');
  });

  it('is held to the limit on work, and runs as a job', async () => {
    const body = { x: Array(20_000).fill(3) };
    expectProblem(await service.json('custom/rms', body), 413, 'NUMSERVE_MAX_FLOPS');
    const { headers } = await service.json('jobs?routine=custom/rms', body).expect(202);
    await service.api.get(`${headers.location}/result?wait=30`).expect(200, { result: 3 });
  });

  it('is a step of a pipeline, whose shape the next step learns', async () => {
    const steps = [
      { name: 'r', routine: 'custom/rms', inputs: { x: 'd' }, options: { dim: 2 } },
      { name: 's', routine: 'sorting/sort', inputs: { x: 'r.result' }, options: { dim: 1 } },
    ];
    const d = [
      [2, 14],
      [1, 7],
    ];
    await service
      .json('pipeline', { arrays: { d }, steps, outputs: ['s.result'] })
      .expect(200, { 's.result': [5, 10] });
  });

  it('is in the OpenAPI document and the list of routines', async () => {
    expect((await service.api.get('/openapi.json')).body.paths['/v1/custom/rms'].post.summary).toBe('Root mean square');
    expect((await service.api.get('/v1/info')).body.routines).toContain('custom/rms');
  });

  it('is loaded by createApp too', async () => {
    const { createApp } = await import(`${ROOT}/dist/server/index.js`);
    const app = await createApp({ workers: 1, logLevel: 'silent', routines: [EXAMPLE] });
    const reply = await app.inject({ method: 'POST', url: '/v1/custom/rms', body: { x: [1, 7] } });
    await app.close();
    expect(reply.json()).toEqual({ result: 5 });
  });
});

it('a routine that fails, hangs or returns nonsense harms only its own request', async () => {
  const routines = moduleOf(
    `name: 'refuses', run() { throw valueError('too few', 'x') }`,
    `name: 'throws', run() { throw new Error('a secret') }`,
    `name: 'hangs', run() { for (;;); }`,
    `name: 'short', run: () => ({ result: { dtype: 'float64', shape: [3], data: new Float64Array(2) } })`,
    `name: 'promises', run: async () => ({ result: 1 })`,
    `name: 'large', run: () => ({ result: ndArray('float64', [200], new Float64Array(200)) })`,
    `name: 'fine'`,
  );
  const service = await startService({ routines, 'max-result-bytes': 1000 });
  const call = (name) => service.json(`custom/${name}`, { x: [1] });
  expectProblem(await call('refuses'), 400, 'too few');
  for (const name of ['throws', 'short', 'promises']) expectProblem(await call(name), 500, 'its log has the cause');
  await service.logged(({ stack }) => stack?.includes('a secret'));
  expectProblem(await call('large'), 413, 'NUMSERVE_MAX_RESULT_BYTES');
  expectProblem(await call('hangs?timeout_ms=200'), 504);
  await call('fine').expect(200, { result: 1 });
});

it.each([
  ['is missing', () => `${scratchFolder()}/none.js`, 'Cannot find module'],
  ['does not parse', () => fileOf('export default ['), 'Unexpected'],
  ['exports no list', () => fileOf('export const f = 1'), 'the default export must be a list'],
  ['has a bad name', () => moduleOf(`name: 'a/b'`), 'name: it must be lower-case'],
  ['repeats a name', () => moduleOf('', ''), 'custom/f clashes with custom/f'],
  ['takes one of ours', () => moduleOf(`family: 'stats', name: 'mean'`), 'stats/mean clashes with stats/mean'],
  ['takes a route', () => moduleOf(`family: 'jobs'`), '/v1/jobs'],
  ['takes a shared option', () => moduleOf(`arguments: { x: realArgument(''), format: z.string() }`), 'format'],
])('a module that %s stops the start, and is named', (_, make, message) => {
  const path = make();
  const env = {
    ...CLEAN_ENVIRONMENT,
    NUMSERVE_ROUTINES: `${EXAMPLE},${path}`,
    PORT: '0',
    NUMSERVE_BACKEND: 'embedded',
  };
  const { status, stderr } = spawnSync(process.execPath, [MAIN], { env, encoding: 'utf8', timeout: 60_000 });
  expect([status, stderr]).toEqual([1, expect.stringContaining(`NUMSERVE_ROUTINES: ${path}: `)]);
  expect(stderr).toContain(message);
});
