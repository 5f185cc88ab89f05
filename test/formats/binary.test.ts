import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { NUMERIC_DTYPES } from '../../src/array/dtype.js';
import { bytesOf } from '../../src/array/nd-array.js';
import { readFortranRecords, writeFortranRecord } from '../../src/formats/fortran-records.js';
import { Inflater } from '../../src/formats/inflate.js';
import { readNpy, writeNpy } from '../../src/formats/npy.js';
import { readNpz, writeNpz } from '../../src/formats/npz.js';
import { readRaw } from '../../src/formats/raw.js';
import { arrayOf, randomArray, randomShape } from '../helpers/arrays.js';
import { hasSharedData, SHARED_DATA } from '../helpers/environment.js';
import { npyFile, recordFile } from '../helpers/files.js';
import { createRandom } from '../helpers/random.js';

const plainly = ({ dtype, shape, data }) => ({ dtype, shape, data: [...data] });
const doubles = (...values: number[]) => Buffer.from(Float64Array.from(values).buffer);

it.each(NUMERIC_DTYPES)('%s survives npy, npz, raw and Fortran files, at any alignment', (dtype) => {
  const random = createRandom();
  for (const shape of [[], [0, 2], ...[1, 2, 3, 5].map((rank) => randomShape(random, rank))]) {
    const array = randomArray(random, dtype, shape);
    const shift = random.below(8);
    const join = (pieces) => Buffer.concat([Buffer.alloc(shift), ...pieces]).subarray(shift);
    const archive = readNpz(
      join(
        writeNpz(
          new Map([
            ['a', array],
            ['other', array],
          ]),
        ),
      ),
      new Inflater(1),
    );
    const copies = [
      readNpy(join(writeNpy(array)), 'x'),
      ...archive.values(),
      readRaw(join([bytesOf(array.data)]), 'x', { dtype, shape }),
      readFortranRecords(join(writeFortranRecord(array)), 'x', { dtype, shape }),
    ];
    expect(copies.map(plainly)).toEqual(Array(5).fill(plainly(array)));
  }
});

describe('npy', () => {
  it.each([
    [
      'big-endian, column-major data',
      npyFile('>i2', '(2, 2)', Buffer.from([0, 1, 0, 2, 0, 3, 1, 0]), true),
      arrayOf([1, 3, 2, 256], [2, 2], 'int16'),
    ],
    [
      'float16',
      npyFile('<f2', '(5,)', Buffer.from(Uint16Array.of(0x3e00, 1, 0xfc00, 0x7e00, 0x8000).buffer)),
      arrayOf([1.5, 2 ** -24, -Infinity, NaN, -0], [5], 'float32'),
    ],
    [
      'booleans that are not 1',
      npyFile('|b1', '(9,)', Buffer.from([0, 255, 1, 0, 0, 2, 0, 0, 9])),
      arrayOf([0, 1, 1, 0, 0, 1, 0, 0, 1], [9], 'bool'),
    ],
    ['byte strings', npyFile('|S2', '(2,)', Buffer.from('aba\0')), arrayOf(['ab', 'a'], [2], 'string')],
    [
      'its own strings',
      Buffer.concat(writeNpy(arrayOf(['', '😀é'], [2], 'string'))),
      arrayOf(['', '😀é'], [2], 'string'),
    ],
  ])('reads %s', (_, file, expected) => {
    expect(plainly(readNpy(file, 'x'))).toEqual(plainly(expected));
  });

  it.each([
    [
      npyFile('<f8', '(1000000000000,)', doubles(1)),
      'cut off: shape [1000000000000] needs 8000000000000 bytes, and 8 follow',
    ],
    [npyFile('<f8', '(1,)', doubles(1, 2)), 'bytes past its array'],
    [npyFile('<f8', '(-1,)', doubles(1)), 'whole numbers of 0 or more'],
    [npyFile('|O', '(1,)', doubles(1)), 'pickled'],
    [npyFile('<M8[ns]', '(1,)', doubles(1)), 'is not read'],
    [npyFile('<f8', '(1,)', doubles(1)).subarray(0, 30), 'ends in its header'],
  ])('refuses a bad file %#', (file, message) => {
    expect(() => readNpy(file, 'x')).toThrow(message);
  });

  const withHeader = (header: string) => npyFile('', '', doubles(7)).fill(header.padEnd(117), 10, 127);

  it.each([
    `{"shape":(1,),"fortran_order":False,"descr":"<f8"}`,
    `{u'descr': u'<f8', 'fortran_order': True, 'shape': (1L, 1L), }`,
  ])('reads the header %s', (header) => {
    expect([...readNpy(withHeader(header), 'x').data]).toEqual([7]);
  });

  it.each([
    `{'descr': '<f8', 'fortran_order': False, 'shape': (1,), 'extra': 1}`,
    `{'descr': '<f8' 'fortran_order': False, 'shape': (1,)}`,
    `{'descr': '<f8',, 'fortran_order': False, 'shape': (1,)}`,
    `{'descr': '<f8', 'fortran_order': False, 'shape': (1,),`,
    `{'descr': '<f8', 'fortran_order': False, 'shape': (1,)} 1`,
    `{'descr': '<f8', 'fortran_order': 0, 'shape': (1,)}`,
    `{'descr': '<f8', 'fortran_order': False, 'shape': (1)}`,
    `{'descr': '<f8', 'fortran_order': False, 'shape': (1,,)}`,
    `{'descr': '<f8', 'fortran_order': False, 'shape': (1 1)}`,
    `{'descr': '<f8', 'fortran_order': False, 'shape': (,)}`,
    `{'descr': '<f8', 'shape': (1,)}`,
  ])('refuses the header %s, as NumPy does', (header) => {
    expect(() => readNpy(withHeader(header), 'x')).toThrow(/header|shape/);
  });
});

it('npz notices a changed byte', () => {
  const file = Buffer.concat(writeNpz(new Map([['x', arrayOf([1, 2, 3])]])));
  file[30 + 5 + 128] ^= 1;
  expect(() => readNpz(file, new Inflater(1))).toThrow('checksum of "x.npy" is wrong');
});

it('decompression shares one budget', () => {
  const [inflater, file] = [new Inflater(1500), gzipSync(Buffer.alloc(1000))];
  expect(inflater.gunzip(file).length).toBe(1000);
  expect(() => inflater.gunzip(file)).toThrow('NUMSERVE_MAX_BODY_BYTES');
  expect(() => new Inflater(1500).gunzip(file.subarray(0, 20))).toThrow('cut off');
});

describe('Fortran records', () => {
  const read = (file, options = {}) => plainly(readFortranRecords(file, 'x', { dtype: 'float64', ...options }));

  it.each([
    [4, false],
    [4, true],
    [8, false],
    [8, true],
  ])('with %i-byte markers, big-endian: %s', (markerBytes, bigEndian) => {
    for (const longest of [Infinity, 5]) {
      const file = () => recordFile([[], [0, 2], [], [3, 0]], { markerBytes, bigEndian, longest });
      expect(read(file())).toEqual(plainly(arrayOf([0, 2, 3, 0], [2, 2])));
      expect(read(file(), { record: 4 })).toEqual(plainly(arrayOf([3, 0])));
      expect(read(file(), { record: 1 })).toEqual(plainly(arrayOf([])));
      expect(read(recordFile([[0, 0, 0]], { markerBytes, bigEndian, longest }))).toEqual(plainly(arrayOf([0, 0, 0])));
    }
  });

  it('names the record and the byte at fault', () => {
    const file = () =>
      recordFile([
        [1, 2],
        [3, 4],
      ]);
    expect(() => read(file().subarray(0, 40))).toThrow(
      'record 2, at byte 24: its marker claims 16 bytes, but the file is cut off at byte 40',
    );
    expect(() => read(file().fill(8, 44, 45))).toThrow('record 2, at byte 24: its markers disagree');
    expect(() => read(recordFile([[1], [2, 3]]))).toThrow('pick one with record=k');
    expect(() => read(file(), { record: 3 })).toThrow('has 2 records, not 3');
    expect(() => read(file(), { dtype: undefined })).toThrow('give it with dtype');
  });
});

describe.skipIf(!hasSharedData)('public files', () => {
  it("SciPy's Fortran records", () => {
    for (const name of readdirSync(`${SHARED_DATA}/fortran-records`)) {
      const shape = /(\d+)x(\d+)x(\d+)/.exec(name).slice(1).map(Number);
      const { data } = readFortranRecords(readFileSync(`${SHARED_DATA}/fortran-records/${name}`), 'x', { shape });
      expect([...data]).toEqual([...Array(shape[0] * shape[1] * shape[2]).keys()]);
    }
  });

  it("NumPy's old headers and pickles", () => {
    const file = (name) => readFileSync(`${SHARED_DATA}/npy/${name}`);
    for (const name of ['python3.npy', 'win64python2.npy']) expect([...readNpy(file(name), 'x').data]).toEqual([1, 1]);
    expect(() => readNpz(file('py3-objarr.npz'), new Inflater(1e6))).toThrow('pickled');
  });
});
