// Requests as bytes, by what the shortcut must do with them.
import { gzipSync } from 'node:zlib';
import { PIPELINE } from '../../schemas/pipeline.js';
import { ROUTINES } from '../../schemas/routines/index.js';
import { randomNpy } from './service.js';
import { requestText } from './wire.js';

export const JSON_LINE = 'content-type: application/json';
export const mean = (lines = [JSON_LINE], query = '') =>
  requestText(`/v1/stats/mean${query}`, '{"x": [1, 2, 6]}', lines);
export const plus = (...lines: string[]) => mean([JSON_LINE, ...lines]);
export const list = (length: number) => JSON.stringify({ x: Array.from({ length }, (_, at) => (at * 7919) % 1000) });
export const ANSWER = /^HTTP\/1.1 200 .*\{"result":3\}$/s;

export const TAKEN = [
  ...[...ROUTINES.values(), PIPELINE].map(({ id, example }) => requestText(`/v1/${id}`, JSON.stringify(example))),
  ...['npy', 'npz', 'raw', 'csv', 'fortran', 'base64'].map((format) => mean(undefined, `?format=${format}`)),
  ...['?', '?dim=%31&timeout_ms=5000', '?mask=true&mask=false&mask=true'].map((query) => mean(undefined, query)),
  ...[[], ['Content-Type: Application/JSON; charset=UTF-8'], ['content-type: application/x-www-form-urlencoded']].map(
    (lines) => mean(lines),
  ),
  plus('Connection: Keep-Alive', 'User-Agent: a/1 (b; c)', 'Accept: */*', 'cookie: a', 'cookie: b', '__proto__: x'),
  plus('accept: text/csv;q=0.9, application/x-npy'),
  plus('x-request-id: mine'),
  plus('x-request-id: <not sane>'),
  requestText('/v1/sorting/sort', list(1500)),
  requestText('/v1/stats/var', randomNpy(5, 7).toString('latin1'), ['content-type: application/x-npy']),
  requestText('/v1/stats/mean?format=raw', 'n,a\nx,1\ny,2\n', ['content-type: text/csv']),
  requestText('/v1/stats/var', gzipSync(list(50)).toString('latin1'), [JSON_LINE, 'content-encoding: gzip']),
];

/** Left to Node only once the job has been tried. */
export const TRIED = [
  requestText('/v1/stats/mean', '{"x": [1, "a"]}'),
  requestText('/v1/linalg/inv', '{"a": [[0]]}'),
  requestText('/v1/linalg/outer_product', JSON.stringify({ a: Array(90).fill(1), b: Array(90).fill(2) })),
  requestText('/v1/stats/mean?dtype=int16&endian=big&dim=9', '\0\x01\0\x02', [
    'content-type: application/octet-stream',
  ]),
  mean(undefined, '?dim=%'),
  plus('accept: image/png'),
];

export const LEFT = [
  ...TRIED,
  'GET /healthz HTTP/1.1\r\nhost: a\r\n\r\n',
  requestText('/v1/stats/var', list(2500)),
  requestText('/v1/stats/mean', ''),
  ...['/v1/stats/%6dean', '/v1/stats/mean/', '/v1/stats/mean#a', 'http://a/v1/stats/mean'].map((target) =>
    requestText(target, list(3)),
  ),
  mean(undefined, '?timeout_ms=soon'),
  mean().replace('1.1', '1.0'),
  mean(['content-type: not a/type+json']),
  mean(['content-type: multipart/form-data; boundary=a']),
  plus('content-type: text/csv'),
  plus('content-encoding: br'),
  plus('x-request-id: a', 'x-request-id: b'),
  plus('x-request-id:  padded '),
  plus('x-note: caf\xe9'),
  plus(`x-note: ${'a'.repeat(5000)}`),
  plus('expect: 100-continue'),
  plus('connection: close'),
  plus('proxy-connection: close'),
  plus('connection: upgrade', 'upgrade: h2c'),
];

/** Heads that two parsers might frame differently. */
export const AMBIGUOUS = [
  plus('transfer-encoding: chunked'),
  plus('Transfer-Encoding : chunked'),
  plus('x: a\ntransfer-encoding: chunked'),
  plus('x: a\rtransfer-encoding: chunked'),
  plus('x: a', ' folded: b'),
  plus('content-length: 16'),
  plus('Content-Length: 3'),
  ...['+16', '016', '16, 16', '0x10', '16.0', '1.6e1', '15'].map((length) => mean().replace(': 16', `: ${length}`)),
  mean().replace('POST ', 'POST  '),
  `\r\n${mean()}`,
];
