// Times small requests under load. wrk is used where it is installed: autocannon takes longer over one than the service does.
import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import autocannon from 'autocannon';
import type { Body } from './data.js';

const CONNECTIONS = 32;
const SECONDS = 2;

export const LOAD_TOOL: 'wrk' | 'autocannon' = spawnSync('wrk', ['--version']).error ? 'autocannon' : 'wrk';

async function rateByWrk(url: string, { type, bytes }: Body): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'numserve-'));
  const script = join(folder, 'request.lua');
  const file = join(folder, 'body');
  try {
    writeFileSync(file, bytes);
    const body = `io.open([==[${file}]==], "rb"):read("*a")`;
    writeFileSync(script, `wrk.method = "POST" wrk.headers["content-type"] = "${type}" wrk.body = ${body}`);
    const { stdout } = await promisify(execFile)('wrk', [
      '-t1',
      `-c${CONNECTIONS}`,
      `-d${SECONDS}s`,
      '-s',
      script,
      url,
    ]);
    return /Non-2xx|Socket errors/.test(stdout) ? NaN : Number(/Requests\/sec:\s+(\S+)/.exec(stdout)?.[1]);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function rateByAutocannon(url: string, { type, bytes }: Body): Promise<number> {
  const { requests, non2xx, errors } = await autocannon({
    url,
    method: 'POST',
    headers: { 'content-type': type },
    body: bytes,
    connections: CONNECTIONS,
    duration: SECONDS,
  });
  return non2xx + errors > 0 ? NaN : requests.average;
}

/** The inverse of the rate at which `url` answers `body`. */
export async function msUnderLoad(url: string, body: Body): Promise<number> {
  const rate = await (LOAD_TOOL === 'wrk' ? rateByWrk : rateByAutocannon)(url, body);
  if (!(rate > 0)) throw new Error(`${url} failed under load`);
  return 1000 / rate;
}
