import { writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { lacks } from '../helpers/environment.js';
import { FORM_TYPE, formBody } from '../helpers/files.js';
import { output, pythonWith, scratchFolder } from '../helpers/programs.js';
import { expectProblem, npyOf, useService } from '../helpers/service.js';
import { convert, expectTwins, madeBy, read } from './helpers.js';

const service = useService();
const python = pythonWith('scipy');
const lacksScipy = lacks('SciPy', python !== undefined);
const PRELUDE = `import numpy as np
from scipy import io, sparse
rng = np.random.default_rng(1)
z = (rng.normal(size=(4, 6)) + 1j * rng.normal(size=(4, 6))) * (rng.random((4, 6)) < 0.5) + 0
`;

/** A file of version 5 with one variable `x`, of class double. */
function bigEndianMat(shape: number[], tag: number, data: number[]) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();
  const head = words(6, 8, 6, 0, 5, 8, ...shape, 0x10001, 0x78000000, tag, data.length);
  const start = Buffer.from(`${'MATLAB 5.0 MAT-file'.padEnd(124)}\x01\x00MI`);
  return Buffer.concat([start, words(14, head.length + data.length), head, Buffer.from(data)]);
}

describe('a MAT file', () => {
  it('gives doubles that are stored as smaller integers, in column order', async () => {
    const file = bigEndianMat([2, 2], 3, [0, 1, 0xff, 0xfe, 1, 0, 0, 4]);
    expect(await read(service, file)).toEqual({ dtype: 'float64', shape: [2, 2], data: [1, 256, -2, 4] });
    expectProblem(await convert(service, file.subarray(0, -3)), 400, 'MAT file is cut off');
    expectProblem(await convert(service, bigEndianMat([9e4, 9e4], 2, Array(8).fill(0))), 400, 'and 8 values');
  });

  it.skipIf(lacksScipy)('is read as SciPy writes each version and type', async () => {
    const files = await madeBy(
      python,
      `${PRELUDE}
def save(name, x, **options):
    io.savemat(name + '.mat', {'signal': x, 'note': 'text'}, **options)
    np.save(name, np.ascontiguousarray(x.toarray() if sparse.issparse(x) else x))
for at, dtype in enumerate('f8 f4 c16 c8 i1 u2 i4 u8 ?'.split()):
    save(f'type{at}', rng.integers(0, 99, (2, 3, 4)).astype(dtype), do_compression=at % 2)
for version in '45':
    for name, x in dict(dense=z, real=z.real, sparse=sparse.csc_array(z), empty=np.zeros((0, 3))).items():
        save(name + version, x, format=version)`,
    );
    await expectTwins(service, files, 17);
  });

  it.skipIf(lacksScipy)('fills arguments by name, and says what else it holds', async () => {
    const files = await madeBy(
      python,
      `${PRELUDE}
io.savemat('call.mat', {'b': [[2.], [8.]], 'a': np.diag([2., 4.])})
io.savemat('mixed.mat', {'s': {'inner': {'v': [[1., 2.]]}}, 'c': np.array([1, 'a'], object), 'p': 1., 'q': 2.}, do_compression=True)
io.savemat('huge.mat', {'x': sparse.csc_array((10**9, 2))})`,
    );
    expect((await service.send('linalg/solve?format=plain', files['call.mat'])).body.result).toEqual([[1], [2]]);
    expect((await read(service, files['mixed.mat'], 'variable=s.inner.v')).data).toEqual([1, 2]);
    expectProblem(await convert(service, files['mixed.mat']), 400, '"p", "q"');
    expectProblem(await convert(service, files['mixed.mat'], 'variable=c'), 400, 'a cell array in "c"');
    expectProblem(await convert(service, files['huge.mat']), 413, 'dense matrix');
  });
});

const mtx = (kind: string, ...lines: string[]) => [`%%MatrixMarket matrix ${kind}`, ...lines].join('\n');

describe('a Matrix Market file', () => {
  it.each([
    [mtx('array real general', '% note', '', '2 2', '1', '2D0', '3', '4e0'), [1, 3, 2, 4]],
    [mtx('array real skew-symmetric', '2 2', '5'), [0, -5, 5, 0]],
    [mtx('array complex hermitian', '2 2', '1 0', '2 3', '4 0'), [1, 0, 2, -3, 2, 3, 4, 0]],
    [mtx('coordinate pattern symmetric', '2 2 2', '2 1', '2 2'), [0, 1, 1, 1]],
    [
      mtx('Coordinate Real General\r', '2 2 3\r', '1 2 1.5\r', '% note\r', '1 2 1\r', '2 1 -inf\r\n'),
      [0, 2.5, -Infinity, 0],
    ],
    [mtx('coordinate integer general', '2 2 1', '2 2 9007199254740993'), [0n, 0n, 0n, 9007199254740993n]],
  ])('becomes the whole matrix in case %#', async (file, data) => {
    expect(await read(service, file)).toMatchObject({ shape: [2, 2], data });
  });

  it.each([
    [mtx('coordinate real general', '2 2 2', '1 1 1'), 400, 'need 6 numbers'],
    [mtx('coordinate real general', '2 2 1', '3 1 1'), 400, 'row 3, column 1'],
    [mtx('coordinate real general', '2 2 1', '1 1 one'), 400, '"one"'],
    [mtx('coordinate real symmetric', '2 2 2', '2 1 5', '1 2 5'), 400, 'both sides'],
    [mtx('coordinate quaternion general', '2 2 0'), 400, '"quaternion", which is not read'],
    [mtx('coordinate real general', '900000 900000 1', '1 1 2'), 413, 'dense matrix'],
  ])('is refused in case %#', async (file, status, text) => {
    expectProblem(await convert(service, file), status, text);
  });
});

it.skipIf(lacksScipy)('each of the sparse storages of SciPy becomes the dense matrix', async () => {
  const files = await madeBy(
    python,
    `${PRELUDE}
for storage in 'csr csc coo bsr dia'.split():
    for name, x in dict(complex=z, integer=(9 * z.real).astype('i2')).items():
        sparse.save_npz(storage + name, sparse.bsr_matrix(x, blocksize=(2, 3)).asformat(storage))
        np.save(storage + name, x)`,
  );
  await expectTwins(service, files, 10);
});

it.skipIf(lacksScipy)('SciPy reads the replies in mat and mtx', async () => {
  const cwd = scratchFolder();
  const x = npyOf({ dtype: 'complex128', shape: [2, 3], data: Float64Array.from({ length: 12 }, (_, at) => at / 10) });
  writeFileSync(`${cwd}/x.npy`, x);
  for (const format of ['mat', 'mtx'])
    writeFileSync(`${cwd}/x.${format}`, (await convert(service, x, `format=${format}`)).bytes);
  writeFileSync(`${cwd}/svd.mat`, (await service.send('linalg/svd?format=mat', x)).bytes);
  const script = `${PRELUDE}
x, parts = np.load('x.npy'), io.loadmat('svd.mat')
print((io.loadmat('x.mat')['result'] == x).all(), (io.mmread('x.mtx') == x).all(), np.allclose(parts['u'] * parts['s'].T @ parts['vt'][:2], x))`;
  expect((await output(python, ['-c', script], { cwd })).trim()).toBe('True True True');
});

it('files of different formats serve as the parts of a form, and in a pipeline', async () => {
  const parts = {
    a: Buffer.from(mtx('coordinate real general', '2 2 2', '1 1 2', '2 2 4')),
    b: bigEndianMat([2, 1], 5, [0, 0, 0, 2, 0, 0, 0, 8]),
  };
  expect((await service.send('linalg/solve?format=plain', formBody(parts), FORM_TYPE)).body.result).toEqual([[1], [2]]);
  const steps = JSON.stringify([{ name: 'fit', routine: 'linalg/solve', inputs: { a: 'a', b: 'b' } }]);
  const { bytes } = await service.send(
    'pipeline?format=mat',
    formBody({ steps, outputs: 'fit.result', ...parts }),
    FORM_TYPE,
  );
  expect((await read(service, bytes, 'variable=fit_result')).data).toEqual([1, 2]);
});
