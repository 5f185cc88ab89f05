import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { lacksCommand, ROOT } from '../helpers/environment.js';
import { output, scratchFolder } from '../helpers/programs.js';
import { useService } from '../helpers/service.js';

const MATRIX = [
  [1 / 3, 0.1],
  [-2.5e-120, -4],
  [7e105, 123456.789],
];
const FILES = {
  'stream.bin': '&dtype=float64&shape=3,2&layout=column_major',
  'whole.dat': '&dtype=float64&shape=3,2&record=3',
  'big-endian.dat': '&dtype=float64',
  'listed.txt': '',
  'formatted.txt': '',
  'complex.txt': '&dtype=complex128',
};

describe.skipIf(lacksCommand('gfortran', '--version'))('a gfortran program', () => {
  const service = useService();

  async function build(program: string, ...flags: string[]) {
    const cwd = scratchFolder();
    await output('gfortran', [...flags, `${ROOT}/test/interop/${program}.f90`, '-o', 'files'], { cwd });
    return { cwd, run: (...args: string[]) => output(`${cwd}/files`, args, { cwd }) };
  }

  it.each(['-frecord-marker=4', '-frecord-marker=8', '-fmax-subrecord-length=12'])(
    'built with %s writes files that read back exactly',
    async (flag) => {
      const { cwd, run } = await build('files', flag);
      await run();
      for (const [file, query] of Object.entries(FILES)) {
        const { body } = await service.send(`io/convert?format=typed${query}`, readFileSync(`${cwd}/${file}`));
        expect(body.result?.data ?? body, file).toEqual(MATRIX.flat());
      }
    },
  );

  it('reads raw and fortran replies', async () => {
    const { cwd, run } = await build('files');
    for (const format of ['raw', 'fortran']) {
      writeFileSync(
        `${cwd}/reply.${format}`,
        (await service.send(`io/convert?format=${format}`, JSON.stringify({ x: MATRIX }))).bytes,
      );
    }
    expect(await run('check')).toBe('TT\n');
  });

  it('writes fixed-width, wrapped, direct-access and mixed-record files, and reads text replies', async () => {
    const { cwd, run } = await build('styles');
    await run();
    const rows = [
      [23.5, -10.25, 0, 0],
      [125.75, 999.5, -1.5, 2],
      [1, 2.5, 2.5, 2.5],
    ];
    const convert = (file: string, query: string, type?: string) =>
      service.send(`io/convert?${query}`, readFileSync(`${cwd}/${file}`), type);
    for (const [file, query, expected, type] of [
      ['touching.txt', '', rows],
      ['touching.txt', 'widths=6,6,6,6', rows],
      ['exponents.txt', '', rows],
      ['overflowed.txt', '', [[23.5, 'NaN', 0, 0], ['NaN', 'NaN', -1.5, 2], rows[2]]],
      ['wrapped.txt', 'shape=3,4', rows],
      ['direct.dat', 'dtype=float64&recl=32&record=2', rows[1], 'application/octet-stream'],
      ['mixed.dat', 'dtype=float64&record=2&offset=8&shape=3,4', rows],
      ['mixed.dat', 'dtype=float32&record=2&offset=4&shape=1', [2.5]],
    ]) {
      const { body } = await convert(file, `format=plain&${query}`, type);
      expect(body.result ?? body, `${file} ${query}`).toEqual(expected);
    }

    const x = [
      [1 / 3, -2.5e-120],
      [7e105, 0],
    ];
    const replies = {
      'reply.txt': service.send('io/convert?format=text&reply_fmt=es24.16e3', JSON.stringify({ x })),
      'reply.csv': convert('touching.txt', 'format=csv&reply_fmt=f8.2'),
      'reply.raw': convert('touching.txt', 'format=raw&reply_layout=column_major'),
      'quad-reply.txt': convert('quad.txt', 'format=text&dtype=float128'),
    };
    for (const [file, reply] of Object.entries(replies)) writeFileSync(`${cwd}/${file}`, (await reply).bytes);
    expect(await run('check')).toBe('TT\nTT\n');
  });
});
