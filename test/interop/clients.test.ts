import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { lacks, lacksCommand, ROOT } from '../helpers/environment.js';
import { output, pythonWith, scratchFolder } from '../helpers/programs.js';
import { startService, useService } from '../helpers/service.js';

/** `.ci/run` installs it here. */
const GENERATOR = `${ROOT}/.cache/tools/node_modules/@openapitools/openapi-generator-cli/bin/openapi-generator.jar`;
const [withNumPy, withHttp] = [pythonWith('numpy'), pythonWith('urllib3, six, certifi, dateutil')];
const service = useService();
const tool = (path: string, args: string[], env = {}) =>
  output(process.execPath, [`node_modules/${path}`, ...args], { env });

it('the TypeScript example type-checks against generated types, and runs', async () => {
  await tool('openapi-typescript/bin/cli.js', ['openapi/openapi.json', '-o', 'examples/typescript/numserve.d.ts']);
  await tool('typescript/bin/tsc', ['-p', 'examples/typescript']);
  expect(await tool('tsx/dist/cli.mjs', ['examples/typescript/client.ts'], { NUMSERVE_URL: service.url })).toBe(
    'variance [ 19, 0.5 ]\norder [ 1, 2, 0 ]\nerror LINALG_ERROR singular matrix\n',
  );
});

it.skipIf(lacks('Python with NumPy', withNumPy !== undefined))('the NumPy example runs', async () => {
  expect(await output(withNumPy, ['examples/python/numpy_client.py'], { env: { NUMSERVE_URL: service.url } })).toBe(
    'rank 40 matches NumPy True\nvariance matches NumPy True\n',
  );
});

const lacksGenerator =
  lacksCommand('java', '-version') ||
  lacks('OpenAPI Generator, and Python with what its client needs', existsSync(GENERATOR) && !!withHttp);

it.skipIf(lacksGenerator)('a generated Python client works unedited', async () => {
  const [folder, guarded] = [scratchFolder(), await startService({ 'api-keys': 'secret' })];
  await output('java', [
    '-jar',
    GENERATOR,
    'generate',
    '-g',
    'python',
    '-i',
    'openapi/openapi.json',
    '-o',
    folder,
    '--package-name',
    'numserve_client',
  ]);
  const env = { PYTHONPATH: folder, NUMSERVE_URL: guarded.url, NUMSERVE_KEY: 'secret' };
  expect((await output(withHttp, ['-B', 'examples/python/generated_client.py'], { env })).split('\n')).toEqual([
    "variance [19.0, None] {'1': 'NaN'}",
    "sorted [7.0, None] {'1': '9007199254740993'} [2.0, 1.0]",
    'pinv [-0.5j, 0j, 0j, (0.25+0j)]',
    'error 400 LINALG_VALUE_ERROR',
    '',
  ]);
});
