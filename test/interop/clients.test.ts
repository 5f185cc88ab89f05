import { expect, it } from 'vitest';
import { lacks } from '../helpers/environment.js';
import { output, pythonWith } from '../helpers/programs.js';
import { useService } from '../helpers/service.js';

const withNumPy = pythonWith('numpy');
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
