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

  async function build(...flags: string[]) {
    const cwd = scratchFolder();
    await output('gfortran', [...flags, `${ROOT}/test/interop/files.f90`, '-o', 'files'], { cwd });
    return { cwd, run: (...args: string[]) => output(`${cwd}/files`, args, { cwd }) };
  }

  it.each(['-frecord-marker=4', '-frecord-marker=8', '-fmax-subrecord-length=12'])(
    'built with %s writes files that read back exactly',
    async (flag) => {
      const { cwd, run } = await build(flag);
      await run();
      for (const [file, query] of Object.entries(FILES)) {
        const { body } = await service.send(`io/convert?format=typed${query}`, readFileSync(`${cwd}/${file}`));
        expect(body.result?.data ?? body, file).toEqual(MATRIX.flat());
      }
    },
  );

  it('reads raw and fortran replies', async () => {
    const { cwd, run } = await build();
    for (const format of ['raw', 'fortran']) {
      writeFileSync(
        `${cwd}/reply.${format}`,
        (await service.send(`io/convert?format=${format}`, JSON.stringify({ x: MATRIX }))).bytes,
      );
    }
    expect(await run('check')).toBe('TT\n');
  });
});
