import koffi from 'koffi';
import { toDoubles } from '../../src/array/doubles.js';
import type { NumericArray } from '../../src/array/nd-array.js';
import { Inflater } from '../../src/formats/inflate.js';
import { npy, readNpy } from '../../src/formats/npy.js';
import { npz, readNpz } from '../../src/formats/npz.js';
import { json, normals } from '../data.js';
import { LOAD_TOOL, msUnderLoad } from '../load.js';
import { median, table } from '../report.js';
import { python, type Server, withServer, withService } from '../server.js';
import { WORKLOADS } from '../workloads.js';

const WARM_UP_ROUNDS = 10;
const ROUNDS = 11;
/** Keeps the peer's freed pages, without which its time for an upload swings severalfold. */
const PEER_ENVIRONMENT = { MALLOC_MMAP_THRESHOLD_: `${2 ** 25}`, MALLOC_TRIM_THRESHOLD_: `${2 ** 30}` };

/** The same for this process, the client, whose page faults would otherwise add 10 ms to both sides now and then. */
function keepFreedPages(): void {
  const [TRIM_THRESHOLD, MMAP_THRESHOLD] = [-1, -3];
  try {
    const mallopt = koffi.load('libc.so.6').func('int mallopt(int, int)');
    mallopt(TRIM_THRESHOLD, Number(PEER_ENVIRONMENT.MALLOC_TRIM_THRESHOLD_));
    mallopt(MMAP_THRESHOLD, Number(PEER_ENVIRONMENT.MALLOC_MMAP_THRESHOLD_));
  } catch {
    // Only glibc has these settings.
  }
}

function valuesOf(bytes: Buffer): Float64Array {
  const format = [npy, npz].find((known) => known.recognises?.(bytes));
  if (!format) return Float64Array.from([JSON.parse(bytes.toString()).result].flat());
  return toDoubles(
    (format === npy ? readNpy(bytes, 'result') : readNpz(bytes, new Inflater(1)).get('index')) as NumericArray,
  );
}

function checkAgreement(name: string, [ours, theirs]: Float64Array[]): void {
  const tolerance = 1e-7 * theirs.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (ours.length !== theirs.length || !ours.every((value, at) => Math.abs(value - theirs[at]) <= tolerance)) {
    throw new Error(`${name}: the two answers differ`);
  }
}

async function timeSmall(servers: Server[]): Promise<number[]> {
  const body = json(normals(32));
  const times = servers.map((): number[] => []);
  for (let round = 0; round < 3; round++)
    for (const [side, { url }] of servers.entries()) times[side].push(await msUnderLoad(`${url}/v1/stats/var`, body));
  return times.map(median);
}

async function compare(servers: Server[], only: readonly string[]): Promise<void> {
  const row = table('End to end, at the usual size', 'work', 'data', 'ms', 'MB/s', "peer's ms", 'ratio');
  const isChosen = (name: string): boolean => only.length === 0 || only.includes(name);
  for (const { name, data, route, make } of WORKLOADS.filter((workload) => isChosen(workload.name))) {
    const body = make(1);
    const times = servers.map((): number[] => []);
    const answers: Float64Array[] = [];
    for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      for (const [side, server] of servers.entries()) {
        const { ms, bytes } = await server.run(route, body, { discard: side in answers });
        answers[side] ??= valuesOf(bytes);
        if (round >= 0) times[side].push(ms);
      }
    }
    if (answers.length === 2) checkAgreement(name, answers);
    const [ours, theirs] = times.map(median);
    row(name, data, ours, body.bytes.length / ours / 1000, theirs, theirs / ours);
  }
  if (!isChosen('small')) return;
  await withService(async (plain) => {
    const [without, ours, theirs] = await timeSmall([plain, ...servers]);
    for (const [data, ms] of [
      [`var of 32, by ${LOAD_TOOL}`, ours],
      ['the same, shortcut off', without],
    ] as const)
      row('small', data, ms, `${Math.round(1000 / ms)} a second`, theirs, theirs / ms);
  }, '--shortcut=off');
}

/** Takes turns with a FastAPI peer, and compares the answers. `only` names the workloads to run, if not all. */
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
