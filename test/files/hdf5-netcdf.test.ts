import { describe, expect, it } from 'vitest';
import { lacks } from '../helpers/environment.js';
import { pythonWith } from '../helpers/programs.js';
import { createRandom } from '../helpers/random.js';
import { expectProblem, useService } from '../helpers/service.js';
import { convert, expectTwins, madeBy, read, smallNetcdf } from './helpers.js';

const service = useService();
const [withScipy, withH5py] = [pythonWith('scipy'), pythonWith('h5py')];

describe('a netCDF file', () => {
  it('gives its variable unpacked, and not the axis that is named like the argument', async () => {
    expect(await read(service, smallNetcdf())).toEqual({
      dtype: 'float64',
      shape: [2, 3],
      data: [101, 98, 103, NaN, 105, 106],
    });
    expect(await read(service, smallNetcdf(), 'variable=x')).toEqual({
      dtype: 'int32',
      shape: [3],
      data: [10, 20, 30],
    });
    expectProblem(await convert(service, smallNetcdf().subarray(0, -1)), 400, 'netCDF file is cut off');
  });

  it.skipIf(lacks('SciPy', withScipy !== undefined))('has records of several variables in turns', async () => {
    const files = await madeBy(
      withScipy,
      `from scipy.io import netcdf_file
for version in (1, 2):
    with netcdf_file(f'{version}.nc', 'w', version=version) as file:
        file.createDimension('time', None)
        file.createDimension('site', 3)
        for code in 'bhifd': file.createVariable(code, code, ('time', 'site'))[:] = [[-1, 2, 3], [4, 5, -6]]
        file.variables['f'].missing_value = 5.0`,
    );
    for (const file of [files['1.nc'], files['2.nc']]) {
      for (const [name, dtype] of Object.entries({ b: 'int8', h: 'int16', i: 'int32', f: 'float32', d: 'float64' })) {
        const data = [-1, 2, 3, 4, name === 'f' ? NaN : 5, -6];
        expect(await read(service, file, `variable=${name}`)).toEqual({ dtype, shape: [2, 3], data });
      }
    }
  });
});

describe.skipIf(lacks('h5py', withH5py !== undefined))('an HDF5 file', () => {
  const PRELUDE = 'import h5py, os, numpy as np\nx = np.arange(24.).reshape(2, 3, 4)\n';

  it('gives its only array in its own type, however it is stored', async () => {
    const files = await madeBy(
      withH5py,
      `${PRELUDE}
for at, dtype in enumerate('>i2 u8 >f4 f8 c16 ?'.split()):
    with h5py.File(f'{at}.h5', 'w', libver=['earliest', 'latest'][at % 2], userblock_size=512 * (at % 3)) as file:
        file.create_dataset('run/signal', data=x.astype(dtype), compression='gzip', shuffle=True, fletcher32=True, chunks=(1, 2, 3))
        file['note'] = 'text'
    np.save(f'{at}', x.astype(dtype))
with h5py.File('packed.h5', 'w') as file:
    file['x'] = [0., 1.]
    file['x'].make_scale()
    file['v'] = np.array([2, -9], 'i2')
    file['v'].attrs.update(_FillValue=np.int16(-9), scale_factor=0.5, add_offset=10.)
np.save('packed', [11, np.nan])
with h5py.File('matlab.mat', 'w', userblock_size=512) as file:
    file['v'] = x.T
    file['v'].attrs['MATLAB_class'] = np.bytes_('double')
with open('matlab.mat', 'r+b') as file: file.write(b'MATLAB 7.0 MAT-file'.ljust(124) + b'\\0\\2IM')
np.save('matlab', x)`,
    );
    await expectTwins(service, files, 8);
  });

  it('is refused by feature, and leads to no other file', async () => {
    const files = await madeBy(
      withH5py,
      `${PRELUDE}
other, bare = os.path.abspath('other.h5'), os.path.abspath('bare')
with h5py.File(other, 'w') as file: file['x'] = x
x.tofile(bare)
with h5py.File('a.h5', 'w', userblock_size=512) as file:
    file['link'] = h5py.ExternalLink(other, '/')
    file['through'] = h5py.SoftLink('/link/x')
    file.create_dataset('outside', (24,), 'f8', external=[(bare, 0, 192)])
    layout = h5py.VirtualLayout(x.shape, 'f8')
    layout[:] = h5py.VirtualSource(other, 'x', x.shape)
    file.create_virtual_dataset('virtual', layout)
    file.create_dataset('lzf', data=x, compression='lzf')
    file.create_dataset('huge', (10**6, 10**6), 'f8', chunks=(9, 9))
    file['records'] = np.zeros(3, 'f8,i4')
    short, brain = h5py.h5t.STD_I32LE.copy(), h5py.h5t.IEEE_F32LE.copy()
    short.set_precision(24)
    brain.set_fields(15, 7, 8, 0, 7), brain.set_precision(16), brain.set_size(2)
    for name, kind in ((b'short', short), (b'brain', brain)): h5py.h5d.create(file.id, name, kind, h5py.h5s.create_simple((3,)))`,
    );
    const refusals = {
      link: 'another file',
      through: 'another file',
      outside: 'another file',
      virtual: 'virtual dataset',
      lzf: 'filter "lzf"',
      records: 'compound',
      short: 'layout of bits',
      brain: 'layout of bits',
    };
    for (const [name, text] of Object.entries(refusals)) {
      expectProblem(await convert(service, files['a.h5'], `variable=${name}`), 400, text);
    }
    expectProblem(await convert(service, files['a.h5'], 'variable=huge'), 413, '"huge"');

    const file = files['other.h5'];
    expectProblem(await convert(service, file.subarray(0, -9)), 400, 'HDF5');
    const random = createRandom(18);
    for (let round = 0; round < 12; round++) {
      const damaged = Buffer.from(file);
      for (let left = 6; left > 0; left--) damaged[8 + random.below(1000)] = random.below(256);
      expect([200, 400, 413]).toContain((await convert(service, damaged)).status);
    }
    expect((await read(service, file)).shape).toEqual([2, 3, 4]);
  });
});
