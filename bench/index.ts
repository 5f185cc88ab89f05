// `npm run bench -- [SUITE [NAME...]]`, where the names pick some of a suite's rows. Run nothing else meanwhile.
import { availableParallelism, cpus } from 'node:os';
import { accuracy } from './suites/accuracy.js';
import { cores } from './suites/cores.js';
import { formats } from './suites/formats.js';
import { jobs } from './suites/jobs.js';
import { library } from './suites/library.js';
import { memory } from './suites/memory.js';
import { race } from './suites/race.js';
import { scaling } from './suites/scaling.js';
import { service } from './suites/service.js';
import { soak } from './suites/soak.js';
import { sweep } from './suites/sweep.js';

const SUITES = new Map<string, (args: readonly string[]) => Promise<void>>(
  Object.entries({ race, sweep, library, memory, scaling, formats, service, cores, jobs, soak, accuracy }),
);
/** Those that docs/performance.md reports. */
const USUAL = ['race', 'sweep', 'library', 'memory', 'scaling'];

const [chosen, ...args] = process.argv.slice(2);
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of chosen ? [chosen] : USUAL) {
  const suite = SUITES.get(name);
  if (!suite) throw new Error(`there is no suite ${name}; choose from ${[...SUITES.keys()].join(', ')}`);
  const started = performance.now();
  console.log(`\n## ${name}\n`);
  await suite(args);
  console.log(`\nThe suite took ${Math.round((performance.now() - started) / 1000)} s.`);
}
