import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { FORMATS } from '../../src/formats/formats.js';
import { writeZip } from '../../src/formats/zip.js';
import { arrayOf } from '../helpers/arrays.js';
import { FORM_TYPE, formBody, recordFile } from '../helpers/files.js';
import { expectProblem, NPY, npyOf, npzOf, randomNpy, useService } from '../helpers/service.js';

const service = useService();
const CURL_DEFAULT = 'application/x-www-form-urlencoded';
const BYTES = 'application/octet-stream';
const x = arrayOf([1, 2, 3, 4], [2, 2]);
const bytesOf = (...values) => Buffer.from(Float64Array.from(values).buffer);

describe('the format is recognised from the bytes', () => {
  const bodies = {
    JSON: ['', '\ufeff {"x": [[1, 2], [3, 4]]}'],
    'UTF-16 JSON': ['', Buffer.from('\ufeff{"x": [[1, 2], [3, 4]]}', 'utf16le')],
    npy: ['', npyOf(x)],
    npz: ['', npzOf({ arr_0: x })],
    CSV: ['', '1,2\n3,4\n'],
    'a .gz file': ['', gzipSync('1 2\n3 4\n')],
    'Fortran records': [
      '&dtype=float64',
      recordFile(
        [
          [1, 2],
          [3, 4],
        ],
        { bigEndian: true },
      ),
    ],
    'a Fortran stream': ['&shape=2,2&layout=column_major', bytesOf(1, 3, 2, 4)],
  };

  it.each(Object.keys(bodies))('for %s', async (name) => {
    const [query, body] = bodies[name];
    for (const type of [undefined, CURL_DEFAULT]) {
      expect((await service.send(`io/convert?format=plain${query}`, body, type)).body).toEqual({
        result: [
          [1, 2],
          [3, 4],
        ],
      });
    }
    const zipped = await service.send(`io/convert?format=plain${query}`, gzipSync(body), CURL_DEFAULT, {
      'content-encoding': 'gzip',
    });
    expect(zipped.body).toEqual({
      result: [
        [1, 2],
        [3, 4],
      ],
    });
  });

  it.each([
    [Buffer.concat(writeZip(new Map([['mimetype', [Buffer.from('application/vnd.oasis')]]]))), 'CSV'],
    [Buffer.from('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0', 'latin1'), 'Excel 97'],
    [Buffer.from('%PDF-1.7\n1 0 obj\n'), 'PDF'],
  ])('and a foreign file %# gets a 415 that says what it is', async (body, text) => {
    for (const type of [CURL_DEFAULT, BYTES, 'text/csv'])
      expectProblem(await service.send('stats/mean', body, type), 415, text);
  });

  it('and an unknown type gets a 415 that lists every format', async () => {
    const reply = await service.send('stats/mean', '1', 'image/gif');
    for (const type of FORMATS.flatMap(({ mediaTypes }) => mediaTypes)) expectProblem(reply, 415, type);
  });

  it('but the type of bare values is never guessed', async () => {
    for (const type of [CURL_DEFAULT, BYTES])
      expectProblem(await service.send('stats/mean', bytesOf(1, 2), type), 400, 'dtype');
    expectProblem(
      await service.send('stats/mean?dtype=float64&shape=3', bytesOf(1, 2), BYTES),
      400,
      'needs 24 bytes, but there are 16',
    );
  });
});

describe('a form', () => {
  const post = (route, parts) => service.send(route, formBody(parts), FORM_TYPE);

  it('takes each array in any format, and options as fields', async () => {
    const parts = {
      x: Buffer.from('name,a,b\nu,1,2\nv,3,8\n'),
      mask: Buffer.from('TRUE,TRUE\nTRUE,FALSE\n'),
      dim: '1',
      format: 'plain',
    };
    expect((await post('stats/mean', parts)).body).toEqual({
      result: [2, 2],
      columns: ['a', 'b'],
      skipped_columns: ['name'],
    });
    expect((await post('stats/quantile', { x: '[1, 2, 3]', q: '0,0.25' })).body).toEqual({ result: [1, 1.5] });
  });

  it('takes reading options for one part', async () => {
    const table = Buffer.from('t,y\n1,2\n2,4\n');
    expect(
      (await post('linalg/lstsq?format=plain', { a: table, b: table, 'a.columns': 't', 'b.columns': 'y' })).body.result,
    ).toEqual([[2]]);
  });

  it('passes over what a browser sends for a field that was left empty', async () => {
    expect((await post('stats/mean', { x: '[1, 3]', mask: '', dim: '' })).body).toEqual({ result: 2 });
  });

  it('carries a large file whole', async () => {
    const file = randomNpy(400_000);
    expect((await post('io/convert?format=npy', { x: file })).bytes.equals(file)).toBe(true);
  });

  it('is refused if cut off, or if it has a stray part or too many', async () => {
    expectProblem(
      await service.send('stats/mean', formBody({ x: npyOf(x) }).subarray(0, -20), FORM_TYPE),
      400,
      'cut off',
    );
    expectProblem(await service.send('stats/mean', 'x', 'multipart/form-data'), 400, 'multipart');
    expectProblem(await post('stats/mean', { x: npyOf(x), msk: npyOf(x) }), 400, 'did you mean "mask"');
    expectProblem(
      await post('stats/mean', Object.fromEntries(Array.from({ length: 200 }, (_, at) => [`f${at}`, '1']))),
      413,
      'parts',
    );
  });
});

it('an empty object is an absent array', async () => {
  await service.json('stats/mean', { x: [1, 3], mask: {} }).expect(200, { result: 2 });
});

it('a body of unknown length is gathered whole', async () => {
  const file = randomNpy(300_000);
  const { request, reply } = service.open('io/convert?format=npy');
  for (let at = 0; at < file.length; at += 70_001) request.write(file.subarray(at, at + 70_001));
  request.end();
  expect((await reply).bytes.equals(file)).toBe(true);
});

it('a text body is the string of to_num_from_stream', async () => {
  expect((await service.send('io/to_num_from_stream?dtype=int8&format=plain', '1, 2\n3', 'text/plain')).body).toEqual({
    result: [1, 2, 3],
  });
});

describe('replies', () => {
  it.each([
    ['text/csv', Buffer.from('1,2\n3,4\n')],
    ['text/plain', Buffer.from('1 2\n3 4\n')],
    [NPY, npyOf(x)],
    ['application/x-npz', npzOf({ result: x })],
    [BYTES, bytesOf(1, 2, 3, 4)],
    ['application/x-fortran-unformatted', recordFile([[1, 3, 2, 4]])],
  ])('follow Accept: %s', async (type, expected) => {
    const { headers, bytes } = await service.send('io/convert', 'Title\n\nid,a,b\nu,1,2\nv,3,4\n', 'text/csv', {
      accept: `application/json;q=0.5, ${type}`,
    });
    expect([headers['content-type'].split(';')[0], bytes, headers['x-skipped']]).toEqual([
      type,
      expected,
      'columns=1, lines=1',
    ]);
    if (/octet|fortran/.test(type)) expect([headers['x-dtype'], headers['x-shape']]).toEqual(['float64', '2,2']);
  });

  it('hold the first output, in a format for one array', async () => {
    expect((await service.json('sorting/sort_index?format=csv&outputs=index,result', { x: [30, 10] })).text).toBe(
      '2\n1\n',
    );
  });
});
