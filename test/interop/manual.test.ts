// Runs the shell examples of each page in order, in one shell, beside nothing but a copy of examples/.
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { lacksCommand, ROOT } from '../helpers/environment.js';
import { output, scratchFolder } from '../helpers/programs.js';
import { useService } from '../helpers/service.js';

const PAGES = [
  'README.md',
  ...readdirSync(`${ROOT}/docs`, { recursive: true })
    .filter((path) => path.endsWith('.md'))
    .map((path) => `docs/${path}`),
];
/** These install, build or start something. The tests of clients and the scripts that check packages run them. */
const RUN_ELSEWHERE =
  /^(\w+=[^\s(]+ )*(npm|npx|docker|kubectl|apt-get|pip|python3|java|javac|go|openapi-generator\S*) /;
const SEPARATOR = '\x1e';

const textOf = (page: string) => readFileSync(`${ROOT}/${page}`, 'utf8');

/** The comment lines under a command are what it prints. */
function commandsOf(page: string) {
  return [...textOf(page).matchAll(/^```sh\n(.*?)^```/gms)]
    .flatMap(([, block]) => [...block.matchAll(/^([^#\n](?:.*[\\|]\n)*.*)\n((?:#.*\n)*)/gm)])
    .map(([, command, comments]) => ({ command, expected: comments.replace(/^# ?/gm, '') }))
    .filter(({ command }) => !RUN_ELSEWHERE.test(command));
}

/** The reference shows mere rounding as 0. */
const shortened = (value: number) => (Math.abs(value) < 1e-15 ? 0 : Number(value.toPrecision(6)));

function toSixDigits(text: string) {
  return text
    .trim()
    .replaceAll('\r', '')
    .replace(/-?\d+(\.\d+)?(e[-+]\d+)?/g, (number) => `${shortened(Number(number))}`);
}

/** Three dots stand for anything. */
function patternOf(expected: string) {
  const parts = expected.split('...').map((part) => toSixDigits(part).replace(/[^\w\s]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`, 's');
}

describe.skipIf(lacksCommand('curl', '--version'))('every example works, and prints what the page says', () => {
  const service = useService({ routines: `${ROOT}/examples/own-routine/routines.js` });

  for (const page of PAGES) {
    const commands = commandsOf(page);
    if (commands.length === 0) continue;
    const needsFortran = commands.some(({ command }) => command.startsWith('gfortran'));
    it.skipIf(needsFortran && lacksCommand('gfortran', '--version'))(`in ${page}`, async () => {
      const cwd = scratchFolder();
      cpSync(`${ROOT}/examples`, `${cwd}/examples`, { recursive: true });
      const lines = commands.map(({ command, expected }) =>
        [
          // An example may show an error.
          `curl() { command curl --no-progress-meter ${expected ? '' : '--fail'} "$@"; }`,
          command.replaceAll('localhost:3000', `127.0.0.1:${service.port}`),
          `printf '${SEPARATOR}'`,
        ].join('\n'),
      );
      const env = { NUMSERVE_URL: service.url };
      const printed = (await output('bash', ['-ec', lines.join('\n')], { cwd, env })).split(SEPARATOR);
      commands.forEach(({ command, expected }, at) => {
        if (expected) expect(toSixDigits(printed[at]), command).toMatch(patternOf(expected));
      });
    });
  }
});

it.each(PAGES)('every link in %s leads to a file, and to a heading in it', (page) => {
  const prose = textOf(page).replace(/```.*?```|`[^`\n]*`/gs, '');
  for (const [, link] of prose.matchAll(/\]\((?!https?:)([^)\s]+)\)/g)) {
    const target = new URL(link, `file://${ROOT}/${page}`);
    const anchor = target.hash.slice(1);
    const text = /\.\w+$|LICENSE$|Dockerfile$/.test(target.pathname)
      ? readFileSync(target, 'utf8')
      : readdirSync(target).join();
    const headings = [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
    if (anchor) expect(headings, link).toContain(anchor);
  }
});
