import { deflateSync } from 'node:zlib';
import * as flechette from '@uwdata/flechette';
import { parquetWriteBuffer } from 'hyparquet-writer';
import lz4 from 'lz4js';
import { expect, it } from 'vitest';
import { LinalgError } from '../../src/errors.js';
import { openArrow } from '../../src/formats/arrow/read.js';
import { HeapBudget } from '../../src/formats/heap.js';
import { Inflater } from '../../src/formats/inflate.js';
import { openMat } from '../../src/formats/mat/read.js';
import { writeMat } from '../../src/formats/mat/write.js';
import { openMatrixMarket } from '../../src/formats/matrix-market/read.js';
import { openNetcdf } from '../../src/formats/netcdf/read.js';
import { openParquet } from '../../src/formats/parquet/read.js';
import { openSparseNpz } from '../../src/formats/sparse/read.js';
import { openXlsx } from '../../src/formats/xlsx/read.js';
import { listZip, writeZip } from '../../src/formats/zip.js';
import { createRandom, type Random } from '../helpers/random.js';
import { npzOf } from '../helpers/service.js';
import { parquetOf, rowsOf, smallNetcdf, workbook } from './helpers.js';

const ROUNDS = Number(process.env.TEST_MUTATIONS ?? 500);
const MAX_BYTES = 1 << 20;

function mutated(bytes: Uint8Array, random: Random) {
  const copy = new Uint8Array(bytes);
  if (random.below(10) === 0) return copy.subarray(0, random.below(copy.length));
  for (let left = 1 + random.below(3); left > 0; left--) {
    const at = random.below(copy.length);
    const byte = random.pick([
      0,
      1,
      0x7f,
      0x80,
      0xff,
      copy[at] + 1,
      copy[at] - 1,
      random.pick(copy),
      random.below(256),
    ]);
    copy.fill(byte, at, at + random.pick([1, 1, 1, 4]));
  }
  return copy;
}

/** An archive's checksums would catch every change, so one member is changed and packed again. */
function mutatedMember(bytes: Uint8Array, random: Random) {
  const members = listZip(bytes);
  const chosen = random.pick([...members, members.at(-1), members.at(-1)]);
  const pieces = (member) => [member === chosen ? mutated(member.stored, random) : member.stored];
  return new Uint8Array(Buffer.concat(writeZip(new Map(members.map((member) => [member.name, pieces(member)])))));
}

function arrowFile(options) {
  const { decimal, dictionary, float64, int32, runEndEncoded } = flechette;
  flechette.setCompressionCodec(flechette.CompressionType.LZ4_FRAME, { encode: (bytes) => lz4.compress(bytes) });
  const x = Array.from({ length: 40 }, (_, at) => (at % 9 === 0 ? null : at >> 4));
  const columns = { text: x.map(String), x, flag: x.map(Boolean), coded: x, runs: x, price: x };
  const types = { coded: dictionary(float64()), runs: runEndEncoded(int32(), float64()), price: decimal(20, 2) };
  return flechette.tableToIPC(flechette.tableFromArrays(columns, { types, maxBatchRows: 32 }), options);
}

const vector = (...values: number[]) => ({ dtype: 'int32', shape: [values.length], data: Int32Array.from(values) });
const matFile = () => {
  const z = { dtype: 'complex64', shape: [2, 2], data: Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8) };
  return Buffer.concat(writeMat(new Map(Object.entries({ z, n: vector(1, 2, 3) }))));
};
const compressedMat = () => {
  const file = Buffer.concat(writeMat(new Map([['n', vector(1, 2, 3)]])));
  const packed = deflateSync(file.subarray(128));
  return Buffer.concat([file.subarray(0, 128), new Uint8Array(Uint32Array.of(15, packed.length).buffer), packed]);
};
const sparseMat4 = () =>
  Buffer.concat(
    [Int32Array.of(2, 2, 3, 0, 4, 0x78), Float64Array.of(1, 3, 2, 3, 7, 0)].map(({ buffer }) => Buffer.from(buffer)),
  );
const sparseFile = (format: string, parts: object) =>
  npzOf({ format: { dtype: 'string', shape: [], data: [format] }, shape: vector(2, 3), data: vector(5, 6), ...parts });
const SELECT = 'SELECT i, i % 3 / 2 AS d, nullif(i % 4, 0) = 1 AS b, (i / 4)::DECIMAL(30, 2) AS c FROM range(40) t(i)';
const SHEET = rowsOf([' t="s"><v>0</v>', 'b', 'c'], [' s="1"><v>45000</v>', 1.5, '><f>B2</f><v>2</v>'], [null, 3, 4]);

it.each([
  ['an Arrow stream', openArrow, () => arrowFile({})],
  ['an Arrow file with LZ4', openArrow, () => arrowFile({ format: 'file', codec: 0 })],
  ['plain Parquet', openParquet, () => parquetOf(SELECT, 'COMPRESSION uncompressed, PARQUET_VERSION v2')],
  ['Parquet with Zstandard', openParquet, () => parquetOf(SELECT, 'COMPRESSION zstd')],
  [
    'Parquet with Snappy',
    openParquet,
    () => new Uint8Array(parquetWriteBuffer({ columnData: [{ name: 'x', data: [1, null, 1, 1, 2] }] })),
  ],
  ['MAT 5', openMat, matFile],
  ['MAT 7', openMat, compressedMat],
  ['sparse MAT 4', openMat, sparseMat4],
  ['netCDF', openNetcdf, smallNetcdf],
  [
    'Matrix Market',
    openMatrixMarket,
    () => Buffer.from('%%MatrixMarket matrix coordinate integer symmetric\n3 3 3\n1 1 2\n3 1 -15\n3 2 7\n'),
  ],
  [
    'a sparse .npz by rows',
    openSparseNpz,
    () => sparseFile('csr', { indices: vector(2, 0), indptr: vector(0, 1, 2) }),
    mutatedMember,
  ],
  [
    'a sparse .npz by entries',
    openSparseNpz,
    () => sparseFile('coo', { row: vector(1, 0), col: vector(0, 2) }),
    mutatedMember,
  ],
  ['a workbook', openXlsx, () => workbook({ a: SHEET }, { strings: '<si><t>a&amp;</t></si>' }), mutatedMember],
])(
  '%s with changed bytes is read or refused, and never crashes its reader',
  async (_, open, make, mutate = mutated) => {
    const readAll = async (bytes: Uint8Array) => {
      const context = {
        name: 'x',
        options: { maxBytes: MAX_BYTES },
        inflater: new Inflater(MAX_BYTES),
        heap: new HeapBudget(1e8),
      };
      const contents = await open(bytes, context);
      for (const part of contents.variables?.values() ?? [contents]) part.read();
    };
    const file = await make();
    await readAll(new Uint8Array(file));
    const random = createRandom(file.length);
    let refused = 0;
    for (let round = 0; round < ROUNDS; round++) {
      await readAll(mutate(file, random)).catch((error) => {
        if (!(error instanceof LinalgError)) throw error;
        refused++;
      });
    }
    expect(refused).toBeGreaterThan(ROUNDS / 10);
  },
);
