// `npm run bench -- [SUITE [NAME...]]`. Run nothing else meanwhile. docs/performance.md gives each suite's method.
import { availableParallelism, cpus } from 'node:os';
import { accuracy } from './suites/accuracy.js';
import { cores } from './suites/cores.js';
import { linalg } from './suites/linalg.js';
import { memory } from './suites/memory.js';
import { race } from './suites/race.js';
import { scaling } from './suites/scaling.js';
import { service } from './suites/service.js';
import { soak } from './suites/soak.js';

const SUITES = new Map<string, (args: readonly string[]) => Promise<void>>(
  Object.entries({ race, memory, service, scaling, linalg, cores, soak, accuracy }),
);
const USUAL = ['race', 'memory', 'service'];

const [chosen, ...args] = process.argv.slice(2);
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of chosen ? [chosen] : USUAL) {
  const suite = SUITES.get(name);
  if (!suite) throw new Error(`there is no suite ${name}; choose from ${[...SUITES.keys()].join(', ')}`);
  await suite(args);
}
