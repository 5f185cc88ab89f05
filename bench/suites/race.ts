import { writeFileSync } from 'node:fs';
import koffi from 'koffi';
import { toDoubles } from '../../src/array/doubles.js';
import { isSingle } from '../../src/array/dtype.js';
import { type NumericArray, ndArray } from '../../src/array/nd-array.js';
import { Inflater } from '../../src/formats/inflate.js';
import { npy, readNpy } from '../../src/formats/npy.js';
import { npz, readNpz } from '../../src/formats/npz.js';
import { chooseBackend } from '../../src/linalg/backend/choose.js';
import { type Bar, barChart } from '../chart.js';
import { chosen } from '../choice.js';
import type { Body } from '../data.js';
import { LOAD_TOOL, msUnderLoad } from '../load.js';
import { median, short, table } from '../report.js';
import { python, type Server, withServer, withService } from '../server.js';
import { RACED, type Raced } from '../workloads.js';

const WARM_UP_ROUNDS = 6;
const ROUNDS = 11;
const LOAD_ROUNDS = 3;
const CHART = 'docs/performance.svg';
/** Keeps the peer's freed pages, without which its time for an upload swings severalfold. */
const PEER_ENVIRONMENT = { MALLOC_MMAP_THRESHOLD_: `${2 ** 25}`, MALLOC_TRIM_THRESHOLD_: `${2 ** 30}` };

/** The same for this process, the client, whose page faults would otherwise add 10 ms to both sides now and then. */
function keepFreedPages(): void {
  const [TRIM_THRESHOLD, MMAP_THRESHOLD] = [-1, -3];
  // It configures koffi, which later suites could no longer do once a library is loaded.
  chooseBackend();
  try {
    const mallopt = koffi.load('libc.so.6').func('int mallopt(int, int)');
    mallopt(TRIM_THRESHOLD, Number(PEER_ENVIRONMENT.MALLOC_TRIM_THRESHOLD_));
    mallopt(MMAP_THRESHOLD, Number(PEER_ENVIRONMENT.MALLOC_MMAP_THRESHOLD_));
  } catch {
    // Only glibc has these settings.
  }
}

/** A reply's `index` if it has one, and otherwise its first output. */
function answerIn(bytes: Buffer): NumericArray {
  if (npy.recognises?.(bytes)) return readNpy(bytes, 'result') as NumericArray;
  if (!npz.recognises?.(bytes)) {
    const values = Float64Array.from([JSON.parse(bytes.toString()).result].flat());
    return ndArray('float64', [values.length], values);
  }
  const arrays = readNpz(bytes, new Inflater(1));
  return (arrays.get('index') ?? [...arrays.values()][0]) as NumericArray;
}

function checkAgreement(name: string, answers: NumericArray[]): void {
  const [ours, theirs] = answers.map(toDoubles);
  const largest = theirs.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const tolerance = (isSingle(answers[1].dtype) ? 1e-4 : 1e-7) * largest;
  if (ours.length !== theirs.length || !ours.every((value, at) => Math.abs(value - theirs[at]) <= tolerance)) {
    throw new Error(`${name}: the two answers differ`);
  }
}

/** Each server's median time for a request, taking turns. */
async function timeEach(servers: Server[], { route, underLoad }: Raced, body: Body): Promise<number[]> {
  const times = servers.map((): number[] => []);
  for (let round = underLoad ? 0 : -WARM_UP_ROUNDS; round < (underLoad ? LOAD_ROUNDS : ROUNDS); round++) {
    for (const [side, server] of servers.entries()) {
      const ms = underLoad
        ? await msUnderLoad(`${server.url}/v1/${route}`, body)
        : (await server.run(route, body, { discard: true })).ms;
      if (round >= 0) times[side].push(ms);
    }
  }
  return times.map(median);
}

async function compare(servers: Server[], only: readonly string[]): Promise<void> {
  const row = table(`End to end; under load by ${LOAD_TOOL}`, 'work', 'data', 'ms', "peer's ms", 'ratio');
  const bars: Bar[] = [];
  for (const workload of chosen(RACED, only)) {
    const { name, data, route, underLoad } = workload;
    const body = workload.make(1);
    const answers: NumericArray[] = [];
    for (const server of servers) answers.push(answerIn((await server.run(route, body)).bytes));
    if (answers.length === 2) checkAgreement(name, answers);
    const [ours, theirs] = await timeEach(servers, workload, body);
    row(name, underLoad ? `${data}, under load` : data, ours, theirs, short(theirs / ours));
    bars.push({ label: `${name}: ${data}`, ratio: theirs / ours });
  }
  if (only.length > 0 || servers.length < 2 || process.env.NUMSERVE_BACKEND === 'embedded') return;
  writeFileSync(CHART, barChart('Times the speed of NumPy behind FastAPI, end to end', bars));
  console.log(`\nDrew ${CHART}.`);
}

/**
 * Takes turns with a FastAPI peer, and compares the answers. `only` names the workloads to run. A whole race draws the
 * chart, unless NUMSERVE_BACKEND asks for the embedded backend.
 */
export function race(only: readonly string[]): Promise<void> {
  keepFreedPages();
  return withService((service) => {
    const version = python<string>('bench/peer.py', '--check');
    if (version) {
      console.log(`The peer has NumPy ${version}.`);
      return withServer(['python3', '-B', 'bench/peer.py'], PEER_ENVIRONMENT, (peer) => compare([service, peer], only));
    }
    console.log('There is no peer to race: it needs python3 with numpy, orjson, fastapi and uvicorn.');
    return compare([service], only);
  });
}
