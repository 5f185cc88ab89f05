// Submits a file as a job, waits with a progress bar, and writes the result to standard output. It needs only Node:
//   node examples/jobs/client.js 'linalg/pinv?format=csv' examples/matrix.txt
import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';

const { NUMSERVE_URL = 'http://127.0.0.1:3000', NUMSERVE_API_KEY } = process.env;
const ATTEMPTS = 10;

function fail(message) {
  console.error(`\n${message}`);
  process.exit(1);
}

/** Tries again while the service is busy or out of reach. */
async function call(path, { headers, ...request } = {}) {
  const key = NUMSERVE_API_KEY && { authorization: `Bearer ${NUMSERVE_API_KEY}` };
  for (let attempt = 1; ; attempt++) {
    const reply = await fetch(NUMSERVE_URL + path, { ...request, headers: { ...headers, ...key } }).catch(() => null);
    if (reply?.ok) return reply;
    if (attempt === ATTEMPTS || (reply && ![429, 503].includes(reply.status)))
      fail(reply ? await reply.text() : `${NUMSERVE_URL} does not answer`);
    await sleep(1000 * (reply?.headers.get('retry-after') ?? 1));
  }
}

function show({ status, progress }) {
  const bar = '#'.repeat(Math.round(30 * progress)).padEnd(30, '.');
  process.stderr.write(`\r[${bar}] ${`${Math.round(100 * progress)}`.padStart(3)}% ${status.padEnd(9)}`);
}

const [route, file] = process.argv.slice(2);
if (!file) fail('Usage: node client.js ROUTINE[?OPTIONS] FILE');

const submitted = await call(`/v1/jobs?routine=${route.replace('?', '&')}`, {
  method: 'POST',
  body: await readFile(file),
  // With this, a submission that is sent twice is still one job.
  headers: { 'idempotency-key': randomUUID() },
});
const path = submitted.headers.get('location');
let job = await submitted.json();
for (show(job); !job.finished_at; show(job)) job = await (await call(`${path}?wait=0.5`)).json();
if (job.error) fail(job.error.detail);
process.stderr.write('\n');

await pipeline((await call(`${path}/result`)).body, process.stdout, { end: false });
await call(path, { method: 'DELETE' });
