import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { arrayOf } from '../helpers/arrays.js';
import { lacksCommand, ROOT } from '../helpers/environment.js';
import { recordFile } from '../helpers/files.js';
import { output, scratchFolder } from '../helpers/programs.js';
import { npyOf, npzOf, useService } from '../helpers/service.js';

const PAGES = [
  'README.md',
  ...readdirSync(`${ROOT}/docs`, { recursive: true })
    .filter((path) => path.endsWith('.md'))
    .map((path) => `docs/${path}`),
];
const x = arrayOf([1, 2, 3, 4, 5, 6], [3, 2]);
/** The files that the examples speak of. */
const FILES = {
  'x.npy': npyOf(x),
  'arrays.npz': npzOf({ a: x, b: arrayOf([1, 2, 3]) }),
  'stream.bin': Buffer.from(x.data.buffer),
  'records.dat': recordFile([
    [1, 2],
    [3, 4],
  ]),
};
const toSixDigits = (text: string) =>
  text.trim().replace(/-?\d+(\.\d+)?(e[-+]\d+)?/g, (number) => `${Number(Number(number).toPrecision(6))}`);

describe.skipIf(lacksCommand('curl', '--version'))(
  'every curl line works, and prints what the comment under it says',
  () => {
    const service = useService();
    const pages = PAGES.map((page) => ({
      page,
      calls: [
        ...readFileSync(`${ROOT}/${page}`, 'utf8').matchAll(/^((?:gzip .*\| )?curl (?:.*\\\n)*.*)(?:\n# (.*))?/gm),
      ],
    }));

    it.each(pages.filter(({ calls }) => calls.length > 0))('in $page', async ({ calls }) => {
      const cwd = scratchFolder();
      cpSync(`${ROOT}/examples`, `${cwd}/examples`, { recursive: true });
      for (const [name, bytes] of Object.entries(FILES)) writeFileSync(`${cwd}/${name}`, bytes);
      for (const [, call, expected] of calls) {
        const printed = await output('sh', ['-c', `${call.replace('localhost:3000', service.url)} --silent --fail`], {
          cwd,
        });
        if (expected) expect(toSixDigits(printed), call).toBe(toSixDigits(expected));
      }
    });
  },
);
