import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { BufferPool } from '../../src/array/buffer-pool.js';
import { writeNpy } from '../../src/formats/npy.js';
import { writeNpz } from '../../src/formats/npz.js';
import { embeddedBackend } from '../../src/linalg/backend/embedded/embedded-backend.js';
import { runJob } from '../../workers/job/run.js';
import { arrayOf } from '../helpers/arrays.js';
import { ROOT } from '../helpers/environment.js';
import { FORM_TYPE, formBody, recordFile } from '../helpers/files.js';
import { createRandom, type Random } from '../helpers/random.js';

const CONTEXT = {
  backend: embeddedBackend,
  pool: new BufferPool(0),
  limits: { maxBodyBytes: 1 << 20, maxResultBytes: 1 << 20, maxFlops: 1e8 },
};
const x = arrayOf([1, 2.5, -3, 4, 5, 6], [2, 3]);
const npy = Buffer.concat(writeNpy(x));
const table = readFileSync(`${ROOT}/examples/weather.csv`);
const plan = {
  arrays: {
    d: [
      [1, 2],
      [3, 5],
    ],
  },
  steps: [{ name: 'q', routine: 'stats/quantile', inputs: { x: 'd' }, options: { q: [0.5], dim: 1 } }],
  outputs: ['q.result'],
};

const SEEDS = {
  'plain JSON': [
    'stats/var',
    'application/json',
    '{"x": [[1, 2.5e3], ["NaN", null]], "mask": [[true, false], [true, true]], "dim": 1}',
  ],
  'typed JSON': [
    'io/convert',
    'application/json',
    '{"x": {"dtype": "int64", "shape": [1, 2], "data": [1, null], "special": {"1": "9007199254740993"}}}',
  ],
  'base64 and strings': [
    'sorting/sort_index',
    'application/json',
    '{"x": {"strings": ["b", "\\u00e9"]}, "related": {"dtype": "uint8", "base64": "AQI="}}',
  ],
  'JSON records': ['stats/mean', '', '[{"a": 1.5, "b": "x\\"y", "c": [1]}, {"c": {}, "a": null, "b": true}]'],
  'JSON Lines': ['stats/mean', 'application/x-ndjson', '{"a": 1, "b": -2e3}\n{"b": "4", "a": 3}\n'],
  'quadruple JSON': ['io/convert', '', '{"x": {"re": [0.1, "1e4000"], "im": [null, 2]}, "precision": "quad"}'],
  'complex JSON': ['linalg/eig', 'application/json', '{"a": {"re": [[1, 2], [3, 4]], "im": [[0, 1e10], [1, 0]]}}'],
  pipeline: ['pipeline', 'application/json', JSON.stringify(plan)],
  npy: ['linalg/pinv', 'application/x-npy', npy],
  'npy strings': ['sorting/sort', 'application/x-npy', Buffer.concat(writeNpy(arrayOf(['ab', 'c'], [2], 'string')))],
  npz: [
    'linalg/lstsq',
    'application/x-npz',
    Buffer.concat(
      writeNpz(
        new Map([
          ['a', x],
          ['b', arrayOf([1, 2])],
        ]),
      ),
    ),
  ],
  gzip: ['io/convert', '', gzipSync(npy)],
  'Fortran records': [
    'io/convert',
    'application/x-fortran-unformatted',
    recordFile([[1, 2], [], [3, 4]], { longest: 12 }),
    { dtype: 'float64' },
  ],
  CSV: ['stats/describe', 'text/csv', table],
  'European CSV': ['io/convert', '', 'Title\n\n"a";b\r\n1.234,5;"2"\r\n# c\r\n;3,25\r\n'],
  'UTF-16 text': ['io/convert', 'text/plain', Buffer.from('\ufeff1.5D0 -2\n3.0+1 nan\n', 'utf16le')],
  stream: [
    'io/to_num_from_stream',
    'text/plain',
    '1d2, .5; -3q0 1.00000000000000011102230246251565404236316680908203125',
  ],
  form: ['stats/mean', FORM_TYPE, formBody({ x: table, mask: 'true', dim: '1' })],
};

function mutate(seed: Buffer, random: Random) {
  const bytes = [...seed];
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const at = random.below(bytes.length);
    const byte = random.pick([random.below(256), 0, 255, random.pick([...Buffer.from('"[]{},;:-.e9 \n#')])]);
    const [cut, added] = random.pick([
      [1, [byte]],
      [1, [byte]],
      [0, [byte]],
      [1, []],
      [Infinity, []],
      [0, bytes.slice(random.below(at), at)],
      [4, [255, 255, 255, 255]],
    ]);
    bytes.splice(at, cut, ...added);
  }
  return Uint8Array.from(bytes);
}

it.each(Object.keys(SEEDS))("damaged %s gives an answer or the caller's error, never another failure", async (name) => {
  const [route, contentType, seed, query = {}] = SEEDS[name];
  const random = createRandom();
  const run = (body) => runJob({ route, contentType, query, body, gzipped: false }, CONTEXT);
  expect((await run(Uint8Array.from(Buffer.from(seed)))).failure).toBeUndefined();
  for (let turn = 0; turn < 2000; turn++) {
    const body = mutate(Buffer.from(seed), random);
    const shown = JSON.stringify(Buffer.from(body).toString('latin1'));
    expect((await run(body)).failure?.stack, shown).toBeUndefined();
  }
});
