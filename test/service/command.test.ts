import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { expect, it, onTestFinished } from 'vitest';
import { readCommandLine } from '../../server/command-line.js';
import { cpuQuota } from '../../server/machine.js';
import { SETTINGS } from '../../server/settings.js';
import { ROOT } from '../helpers/environment.js';
import { CLEAN_ENVIRONMENT, MAIN, randomNpy, startService } from '../helpers/service.js';

const run = (args: string[], env = {}) =>
  spawnSync(process.execPath, [MAIN, ...args], { env: { ...CLEAN_ENVIRONMENT, ...env }, encoding: 'utf8' });

it('prints its version, and help that has every setting, as the manual does', () => {
  expect(run(['--version']).stdout.trim()).toBe(JSON.parse(readFileSync(`${ROOT}/package.json`, 'utf8')).version);
  const [help, manual] = [run(['--help']).stdout, readFileSync(`${ROOT}/docs/operations.md`, 'utf8')];
  for (const { flag, variable } of SETTINGS) {
    expect(help).toContain(`--${flag} VALUE, ${variable}`);
    expect(manual).toContain(`\`${variable}\``);
  }
});

it('lets a flag win over a variable, and reads sizes and lists', () => {
  const environment = {
    PORT: '1',
    HOST: '',
    NUMSERVE_MAX_BODY_BYTES: '1.5MiB',
    NUMSERVE_API_KEYS: 'a, b',
    NUMSERVE_RATE_LIMIT: 'off',
  };
  expect(readCommandLine(['--port', '2'], environment)).toMatchObject({
    port: 2,
    host: '127.0.0.1',
    maxBodyBytes: 3 << 19,
    apiKeys: ['a', 'b'],
    rateLimit: 0,
  });
});

it.each([
  [[], { NUMSERVE_WORKERS: 'many' }, 'NUMSERVE_WORKERS (--workers) is "many": it must be a whole number'],
  [['--backend=gpu'], {}, 'NUMSERVE_BACKEND (--backend) is "gpu"'],
  [[], { NUMSERVE_API_KEYS: 'hidden,,' }, 'NUMSERVE_API_KEYS (--api-keys) is wrong'],
  [['--trust-proxy=nowhere'], {}, 'NUMSERVE_TRUST_PROXY'],
  [['--trust-proxy=10.0.0.0/33'], {}, 'NUMSERVE_TRUST_PROXY'],
  [['--prot=1'], {}, "'--prot'"],
  [
    ['--backend=native', '--lapack=no-such-library.so'],
    {},
    'NUMSERVE_BACKEND is native, but there is no usable LAPACK library',
  ],
])('%j with %j stops the start, and says why', (args, env, text) => {
  const { status, stderr } = run(args, env);
  expect([status, stderr]).toEqual([1, expect.stringContaining(text)]);
});

it('falls back to the embedded backend with a warning, and says when its port is taken', async () => {
  const service = await startService({ backend: 'auto', lapack: 'no-such-library.so' });
  expect((await service.logged(({ level }) => level === 40)).msg).toContain('no-such-library.so');
  expect((await service.send('linalg/pinv', randomNpy(50, 50))).body.rank.data).toEqual([50]);
  expect(run([`--port=${service.port}`, '--workers=1']).stderr).toContain('check HOST and PORT');
});

it("finds a container's CPU quota, on its own group or one above", () => {
  const root = mkdtempSync(`${tmpdir()}/cgroup-`);
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(`${root}/pod/app`, { recursive: true });
  writeFileSync(`${root}/self`, '0::/pod/app\n');
  writeFileSync(`${root}/pod/app/cpu.max`, 'max 100000\n');
  expect(cpuQuota(root, `${root}/self`)).toBe(Infinity);
  writeFileSync(`${root}/pod/cpu.max`, '150000 100000\n');
  expect(cpuQuota(root, `${root}/self`)).toBe(1.5);
});

it.each(['cpu', 'cpu,cpuacct'])("finds a version 1 quota on the process's own subgroup, under %s", (mount) => {
  const root = mkdtempSync(`${tmpdir()}/cgroup-`);
  onTestFinished(() => rmSync(root, { recursive: true }));
  mkdirSync(`${root}/${mount}/slice/app`, { recursive: true });
  writeFileSync(`${root}/self`, '5:cpuset:/other\n4:cpu,cpuacct:/slice/app\n0::/\n');
  for (const [group, quota] of Object.entries({ '.': -1, slice: 400_000, 'slice/app': 50_000 })) {
    writeFileSync(`${root}/${mount}/${group}/cpu.cfs_quota_us`, `${quota}\n`);
    writeFileSync(`${root}/${mount}/${group}/cpu.cfs_period_us`, '100000\n');
  }
  expect(cpuQuota(root, `${root}/self`)).toBe(0.5);
});

it('starts and serves with no warning from the engine', async () => {
  const service = await startService({ backend: 'auto' });
  expect((await service.send('linalg/pinv', randomNpy(300, 300))).body.rank.data).toEqual([300]);
  expect(service.warnings).toEqual([]);
});

it('is also a Fastify app for other programs, which `inject` can drive and hooks see whole', () => {
  const program = `(async () => {
    const app = await (await import('numserve')).createApp({ workers: 1, logLevel: 'silent', shortcut: 'off' });
    app.addHook('onSend', async (request) => console.log(request.url));
    for (const x of [[1, 3], Array(100000).fill(4)]) console.log((await app.inject({ method: 'POST', url: '/v1/stats/mean', payload: { x } })).body);
    await app.close();
  })()`;
  const { stdout, status } = spawnSync(process.execPath, ['-e', program], { cwd: ROOT, encoding: 'utf8' });
  expect([stdout, status]).toEqual(['/v1/stats/mean\n{"result":2}\n/v1/stats/mean\n{"result":4}\n', 0]);
});

it.each([
  { 'warm-up-ms': 60_000 },
  { 'warm-up-ms': 1 },
  { 'warm-up-ms': 60_000, 'max-body-bytes': 100, 'timeout-ms': 1 },
])('the warm-up leaves no trace, with %j', async (settings) => {
  const service = await startService({ ...settings, 'rate-limit': 1 });
  expect((await service.api.get('/metrics')).text).not.toMatch(/^numserve_(requests_total|compute_seconds)/m);
  await service.api.get('/v1/info').expect(200);
  expect(service.log.filter(({ msg }) => /warm/.test(msg))).toEqual([]);
  expect(service.warnings).toEqual([]);
});
