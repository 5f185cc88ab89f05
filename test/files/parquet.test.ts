import { writeFileSync } from 'node:fs';
import * as flechette from '@uwdata/flechette';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, it } from 'vitest';
import { scratchFolder } from '../helpers/programs.js';
import { expectProblem, npyOf, useService } from '../helpers/service.js';
import { convert, duckdb, parquetOf, read } from './helpers.js';

const service = useService({ 'max-body-bytes': 4_000_000 });
const NUMBERS = {
  small: '(i % 200 - 100)::TINYINT',
  unsigned: '(4294967295 - i)::UINTEGER',
  long: 'CASE WHEN i % 5 > 0 THEN (i * i * 1234567 - 99)::BIGINT END',
  single: '(i / 8)::FLOAT',
  double: 'sin(i)',
  coded: 'CASE WHEN i % 3 > 0 THEN i % 7 / 4 END',
  flag: 'CASE WHEN i % 11 > 0 THEN i % 2 = 0 END',
  cents: '((i - 50) / 100)::DECIMAL(9, 2)',
  wide: "(i - 9 || '.1234567890123456789012')::DECIMAL(38, 22)",
};
const OTHERS = "'n' || i AS name, DATE '2020-01-01' + i::INT AS day, [i, 2] AS list, {'a': i, 'b': 1} AS nested";

describe('a Parquet table', () => {
  it.each([
    'COMPRESSION uncompressed',
    'COMPRESSION snappy, PARQUET_VERSION v2',
    'COMPRESSION gzip',
    'COMPRESSION zstd, PARQUET_VERSION v2',
    'COMPRESSION brotli',
    'COMPRESSION lz4',
  ])('from DuckDB with %s gives its numbers, across row groups', async (options) => {
    const numbers = Object.entries(NUMBERS).map(([name, sql]) => `${sql} AS "${name}"`);
    const file = await parquetOf(
      `SELECT ${OTHERS}, ${numbers} FROM range(4500) t(i)`,
      `${options}, ROW_GROUP_SIZE 2048`,
    );
    const { rows } = await duckdb(`SELECT ${numbers} FROM range(4500) t(i)`);
    const data = rows
      .flat()
      .map((value) => (value === null ? NaN : Number(typeof value === 'object' ? `${value}` : value)));
    const { shape, data: found } = await read(service, file);
    expect([shape, found.findIndex((value, at) => !Object.is(value, data[at]))]).toEqual([[4500, 9], -1]);
    const { body } = await service.send('stats/mean', file);
    expect(body.skipped_columns).toEqual(['name', 'day', 'list', 'nested']);
  });

  it("is read from pages of version 2, without pandas's index and Arrow's durations", async () => {
    const columns = { __index_level_0__: [5n, 3n], wait: [1n, 2n], x: [1.5, null] };
    const types = { __index_level_0__: flechette.int64(), wait: flechette.duration(), x: flechette.float64() };
    const schema = Buffer.from(flechette.tableToIPC(flechette.tableFromArrays(columns, { types }), {}));
    const file = parquetWriteBuffer({
      columnData: Object.entries(columns).map(([name, data]) => ({ name, data })),
      kvMetadata: [{ key: 'ARROW:schema', value: schema.toString('base64') }],
    });
    expect(await read(service, new Uint8Array(file))).toMatchObject({ shape: [2, 1], data: [1.5, NaN] });
  });

  it.each(['BIGINT', 'DECIMAL(30, 0)'])('never has a %s rounded unasked', async (type) => {
    const file = await parquetOf(`SELECT 9007199254740993::${type} AS id`);
    expectProblem(await convert(service, file), 400, /"id".*dtype/);
    expect((await read(service, file, 'dtype=int64')).data).toEqual([9007199254740993n]);
  });

  it('is held to the body limit by the columns that are kept', async () => {
    const file = await parquetOf('SELECT 1 AS a, 2 AS b FROM range(300000)');
    expectProblem(await convert(service, file), 413, '300000 rows and 2 columns');
    expect((await service.send('stats/mean?columns=b&format=plain', file)).body.result).toBe(2);
  });

  it('is refused when it is cut off, encrypted, or states a list that it does not hold', async () => {
    const file = await parquetOf('SELECT i FROM range(100) t(i)');
    expectProblem(await convert(service, file.subarray(0, -20)), 400, 'Parquet file is cut off');
    const framed = (footer: string, mark = 'PAR1') =>
      Buffer.from(`${mark}${footer}${String.fromCharCode(footer.length)}\0\0\0${mark}`, 'latin1');
    expectProblem(await convert(service, framed('secret', 'PARE')), 400, 'encryption, which is not read');
    expectProblem(await convert(service, framed(`\x19${'\xf9\xff\xff\xff\x0e'.repeat(20)}`)), 400, 'Parquet');
  });
});

describe('a Parquet reply', () => {
  const readBack = async (body) => {
    const path = `${scratchFolder()}/reply.parquet`;
    writeFileSync(path, (await convert(service, body, 'format=parquet')).bytes);
    return duckdb(`SELECT * FROM '${path}'`);
  };

  it("keeps the input's names, made distinct", async () => {
    expect(await readBack('day,rain,Rain\nMon,1,2\nTue,3,\n')).toMatchObject({
      names: ['rain', 'Rain_2'],
      rows: [
        [1, 2],
        [3, NaN],
      ],
    });
  });

  it.each([
    ['bool', 'BOOLEAN', Uint8Array.of(1, 0), [true, false]],
    ['int8', 'TINYINT', Int8Array.of(-128, 127)],
    ['uint32', 'UINTEGER', Uint32Array.of(2 ** 32 - 1, 0)],
    ['uint64', 'UBIGINT', BigUint64Array.of(2n ** 64n - 1n, 0n)],
    ['float32', 'FLOAT', Float32Array.of(-Infinity, 0.5)],
  ])('holds %s as %s', async (dtype, type, data, values = [...data]) => {
    const { types, rows } = await readBack(npyOf({ dtype, shape: [2], data }));
    expect([types, rows.flat()]).toEqual([[type], values]);
  });
});
