// Running out of heap can end the whole process, so whatever becomes JavaScript values is refused from its size.
import { expect, it } from 'vitest';
import { HeapBudget } from '../../src/formats/heap.js';
import { heapBudgetFor } from '../../workers/job/budget.js';
import { FORM_TYPE, formBody, npyFile } from '../helpers/files.js';
import { expectProblem, startService, useService } from '../helpers/service.js';

const SETTING = 'NUMSERVE_WORKER_HEAP_BYTES';
const service = useService({ 'worker-heap-bytes': '64MiB' });
const listOf = (count: number, item: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => item(at)).join();
const oneString = (fill: string, length: number) => npyFile(`|S${length}`, '(1,)', Buffer.alloc(length, fill));

it('8 million strings at 128 MiB get a 413 that names the setting', async () => {
  const small = await startService({ 'worker-heap-bytes': '128MiB' });
  expectProblem(await small.send('sorting/sort', `{"x":[${'"a",'.repeat(8e6)}"a"]}`), 413, SETTING);
  await small.json('sorting/sort', { x: ['b', 'a'] }).expect(200, { result: ['a', 'b'] });
});

/** The first size to try, and the request of a size. */
const KINDS = {
  'strings in JSON': [5e4, (n) => ['sorting/sort_index', `{"x":[${listOf(n, (at) => `"${n - at}"`)}]}`]],
  'wide strings, as CSV': [4e4, (n) => ['sorting/sort?format=csv', `[${listOf(n, (at) => `"€${n - at}"`)}]`]],
  'one long string': [3e6, (n) => ['io/convert', `{"x":{"strings":["${'a'.repeat(n)}"]}}`]],
  'one string of quotes, as CSV': [1e5, (n) => ['io/convert?format=csv', oneString('"', n)]],
  'one string of control characters, as JSON': [1e5, (n) => ['io/convert', oneString('\x01', n)]],
  'strings in a .npy file': [5e4, (n) => ['sorting/sort', npyFile('|S2', `(${n},)`, Buffer.alloc(2 * n, 'abc'))]],
  'a stream of numbers': [1e6, (n) => ['io/to_num_from_stream?format=raw', '12 '.repeat(n), 'text/plain']],
  'special values': [
    2e4,
    (n) => ['stats/mean', `{"x":{"data":[${listOf(n, () => '0')}],"special":{${listOf(n, (at) => `"${at}":"NaN"`)}}}}`],
  ],
  'a list for an option': [5e3, (n) => ['sorting/sort_rows', `{"x":[[1]],"by":[${listOf(n, () => '1')}]}`]],
  'a field of a form': [
    5e3,
    (n) => ['sorting/sort_rows', formBody({ x: '[[1]]', by: listOf(n, () => '1') }), FORM_TYPE],
  ],
  "a record's names": [2e4, (n) => ['stats/mean?dim=1', `[{${listOf(n, (at) => `"c${at}":1`)}}]`]],
  "a table's names": [2e4, (n) => ['stats/mean?dim=1', `${listOf(n, (at) => `c${at}`)}\n${listOf(n, () => '1')}\n`]],
  "a reply's names": [5e4, (n) => ['stats/mean?dim=1&format=table', npyFile('|u1', `(1, ${n})`, Buffer.alloc(n))]],
};

it.each(Object.keys(KINDS))('%s: ever larger, it is answered and then refused, and never fails', async (kind) => {
  const [least, requestOf] = KINDS[kind];
  let size = least;
  let reply = await service.send(...requestOf(size));
  expect(reply.body?.message ?? '').not.toMatch(SETTING);
  while (reply.status < 413 && size < 64 * least) {
    size *= 2;
    reply = await service.send(...requestOf(size));
  }
  expectProblem(reply, 413, SETTING);
});

it('an object of endless members is refused', async () => {
  const body = `{"arrays":{${listOf(5000, (at) => `"a${at}":{}`)}}}`;
  expectProblem(await service.send('pipeline', body), 413, 'members');
});

it('room to work on the longest string stays free', () => {
  const heap = new HeapBudget(1000);
  heap.expect(600, 'a string');
  expect(() => heap.claim(600, 'others')).toThrow(SETTING);
});

it('the default heap has a budget too', () => {
  const heap = () => heapBudgetFor({ limits: { maxHeapBytes: 4 * 2 ** 30 } });
  heap().claimStrings(16e6, 16e6, true, 'x');
  expect(() => heap().claimStrings(64e6, 64e6, true, 'x')).toThrow(SETTING);
});
