import * as flechette from '@uwdata/flechette';
import * as arrow from 'apache-arrow';
import lz4 from 'lz4js';
import { describe, expect, it } from 'vitest';
import { expandHadoopLz4, expandLz4Frames } from '../../src/formats/binary/lz4.js';
import { expectProblem, npyOf, useService } from '../helpers/service.js';
import { convert, read } from './helpers.js';

const service = useService({ 'max-body-bytes': 4_000_000 });
const tableOf = (columns) =>
  new arrow.Table(
    Object.fromEntries(
      Object.entries(columns).map(([name, [values, type]]) => [name, arrow.vectorFromArray(values, type)]),
    ),
  );
const typed = (columns, types, options = {}) =>
  flechette.tableToIPC(flechette.tableFromArrays(columns, { types }), options);
flechette.setCompressionCodec(flechette.CompressionType.LZ4_FRAME, { encode: (bytes) => lz4.compress(bytes) });
const LZ4 = { codec: flechette.CompressionType.LZ4_FRAME };

describe('an Arrow table', () => {
  it.each(['stream', 'file'])('is read from the batches of a %s, with NaN for nulls', async (layout) => {
    const table = tableOf({
      site: [['u', 'v', 'u'], new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8())],
      list: [[[1], [], [2, 3]], new arrow.List(new arrow.Field('item', new arrow.Int32()))],
      day: [[new Date(0), null, new Date(864e5)], new arrow.DateDay()],
      byte: [[-128, null, 127], new arrow.Int8()],
      word: [[2 ** 32 - 1, 0, 7], new arrow.Uint32()],
      long: [[-(2n ** 53n), 5n, null], new arrow.Int64()],
      half: [[0.5, -2, 65504], new arrow.Float16()],
      flag: [[true, null, false], new arrow.Bool()],
      coded: [[2.5, null, 2.5], new arrow.Dictionary(new arrow.Float64(), new arrow.Int16())],
    });
    const file = arrow.tableToIPC(table.concat(table.slice(1)), layout);
    const rows = [
      [-128, 2 ** 32 - 1, -(2 ** 53), 0.5, 1, 2.5],
      [NaN, 0, 5, -2, NaN, NaN],
      [127, 7, NaN, 65504, 0, 2.5],
    ];
    expect(await read(service, file)).toEqual({
      dtype: 'float64',
      shape: [5, 6],
      data: [...rows, ...rows.slice(1)].flat(),
    });
    expect((await convert(service, file)).body.skipped_columns).toEqual(['site', 'list', 'day']);
    expect((await read(service, file, 'columns=half,word&missing=7')).data.slice(0, 6)).toEqual([
      0.5,
      2 ** 32 - 1,
      -2,
      0,
      65504,
      NaN,
    ]);
  });

  it('has decimals rounded once, and runs expanded', async () => {
    const { decimal, runEndEncoded, int32, float64 } = flechette;
    const types = { price: decimal(38, 20), level: runEndEncoded(int32(), float64()) };
    const file = typed({ price: [10n ** 19n, -123456789012345678901234567n, null], level: [4, 4, 9] }, types);
    expect((await read(service, file)).data).toEqual([0.1, 4, Number('-1234567.89012345678901234567'), 4, NaN, 9]);
    const { body } = await convert(service, file, 'precision=quad&columns=price&format=plain');
    expect(body.result.slice(0, 2)).toEqual([['0.1'], ['-1234567.89012345678901234567']]);
    const coded = await convert(service, file, 'precision=quad&columns=price&format=plain&missing=0,0.1');
    expect(coded.body.result.slice(0, 2)).toEqual([['NaN'], ['-1234567.89012345678901234567']]);
  });

  it('may be big-endian', async () => {
    const file = Buffer.from(typed({ x: Float64Array.of(1.5, -2) }, {}));
    // No writer here makes one. The schema's first field is pointed at a 1: the length of its list of columns.
    const follow = (at) => at + file.readInt32LE(at);
    const slotOf = (table, field) => table - file.readInt32LE(table) + 4 + 2 * field;
    const fieldOf = (table, field) => follow(table + file.readUInt16LE(slotOf(table, field)));
    const schema = fieldOf(follow(8), 2);
    file.writeUInt16LE(fieldOf(schema, 1) - schema, slotOf(schema, 0));
    file.subarray(-24, -8).swap64();
    expect((await read(service, file)).data).toEqual([1.5, -2]);
  });

  it('never has an integer rounded unasked', async () => {
    const file = arrow.tableToIPC(tableOf({ id: [[1n, 2n ** 60n + 1n], new arrow.Int64()] }));
    expectProblem(await convert(service, file), 400, /row 2, column "id".*dtype/);
    expect((await read(service, file, 'dtype=int64')).data).toEqual([1n, 2n ** 60n + 1n]);
  });

  it('is decompressed, but not past the body limit', async () => {
    const x = Float64Array.from({ length: 20_000 }, (_, at) => at % 7);
    expect((await read(service, typed({ x }, {}, LZ4))).data).toEqual([...x]);
    expectProblem(await convert(service, typed({ x: new Float64Array(600_000) }, {}, LZ4)), 413, '600000 rows');
  });

  it('is refused when it is cut off', async () => {
    const file = typed({ x: new Float64Array(100) }, {});
    expectProblem(await convert(service, file.subarray(0, 500)), 400, 'Arrow file is cut off');
  });
});

describe('an Arrow reply', () => {
  it("keeps the input's names", async () => {
    const { bytes, headers } = await convert(service, 'day,rain,wind\nMon,1,2\nTue,3,5\n', 'format=arrow');
    expect(headers['content-type']).toBe('application/vnd.apache.arrow.stream');
    expect(
      arrow
        .tableFromIPC(bytes)
        .toArray()
        .map((row) => row.toJSON()),
    ).toEqual([
      { rain: 1, wind: 2 },
      { rain: 3, wind: 5 },
    ]);
  });

  it.each([
    ['uint64', BigUint64Array.of(2n ** 64n - 1n, 0n), { 1: [2n ** 64n - 1n, 0n] }],
    ['bool', Uint8Array.of(1, 0), { 1: [true, false] }],
    ['float32', Float32Array.of(NaN, -0.5), { 1: [NaN, -0.5] }],
    ['complex128', Float64Array.of(1, 2, 3, 4), { '1_re': [1, 3], '1_im': [2, 4] }],
  ])('holds %s', async (dtype, data, columns) => {
    const table = arrow.tableFromIPC(
      (await convert(service, npyOf({ dtype, shape: [2], data }), 'format=arrow')).bytes,
    );
    expect(Object.fromEntries(table.schema.fields.map(({ name }) => [name, [...table.getChild(name)]]))).toEqual(
      columns,
    );
  });
});

describe('LZ4', () => {
  const block = [0x1f, 7, 1, 0, 1, 0x10, 8];
  const expected = [...Array(21).fill(7), 8];

  it.each([
    [
      'a frame with checksums, as Polars writes',
      expandLz4Frames,
      [4, 0x22, 0x4d, 0x18, 0x54, 0x40, 0, 7, 0, 0, 0, ...block, 9, 9, 9, 9, 0, 0, 0, 0, 9, 9, 9, 9],
    ],
    ["Hadoop's blocks", expandHadoopLz4, [0, 0, 0, 22, 0, 0, 0, 7, ...block]],
    ['a bare block', expandHadoopLz4, block],
  ])('is expanded from %s', (_, expand, bytes) => {
    const output = new Uint8Array(22);
    expect([expand(Uint8Array.from(bytes), output), [...output]]).toEqual([22, expected]);
  });
});
