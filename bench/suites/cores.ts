import { type Body, normals, npy, npz } from '../data.js';
import { median, table } from '../report.js';
import { type Server, withService } from '../server.js';

const ORDERS = [1000, 2500];
const WARM_UP_ROUNDS = 2;
const ROUNDS = 7;

const BODIES: Readonly<Record<string, (n: number) => Body>> = {
  pinv: (n) => npy(normals(n, n)),
  solve: (n) => npz({ a: normals(n, n), b: normals(n) }),
  matmul: (n) => npz({ a: normals(n, n), b: normals(n, n) }),
};

async function compare(servers: Server[]): Promise<void> {
  const row = table('A lone job', 'routine', 'n', 'compute ms, one worker', 'two workers', 'speed-up');
  for (const [name, make] of Object.entries(BODIES)) {
    for (const n of ORDERS) {
      const body = make(n);
      const times = servers.map((): number[] => []);
      for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
        for (const [side, server] of servers.entries()) {
          const { computeMs } = await server.run(`linalg/${name}?format=npy`, body, { discard: true });
          if (round >= 0) times[side].push(computeMs);
        }
      }
      const [alone, helped] = times.map(median);
      row(name, `${n}`, alone, helped, alone / helped);
    }
  }
}

/** What a second core gains: two services take turns, and only the one with two workers has a core to spare. */
export function cores(): Promise<void> {
  return withService((one) => withService((two) => compare([one, two]), '--workers=2'), '--workers=1');
}
