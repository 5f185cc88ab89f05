// Each buffer that the native library gets is moved to just before pages that cannot be read. A read past its end then
// always kills this test's process, and not only when the allocator happens to leave a hole there.
import koffi from 'koffi';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Library } from '../../src/linalg/backend/native/library.js';
import * as linalg from '../../src/linalg/index.js';
import { BACKENDS, lacksOpenBlas } from '../helpers/backends.js';
import { lacks } from '../helpers/environment.js';
import { Dense, residual, spaced, withSpectrum } from '../helpers/matrices.js';
import { createRandom } from '../helpers/random.js';

const ROOM_BYTES = 8 << 20;
const MOST_BUFFERS = 16;
/** glibc's malloc keeps this much readable after any block. */
const MALLOC_SLACK = 16;

function guardedRooms() {
  const libc = koffi.load('libc.so.6');
  const mmap = libc.func('void *mmap(void *, size_t, int, int, int, long)');
  const mprotect = libc.func('int mprotect(void *, size_t, int)');
  const [NO_ACCESS, READ_WRITE, PRIVATE_ANONYMOUS] = [0, 3, 0x22];
  return Array.from({ length: MOST_BUFFERS }, () => {
    const start = mmap(null, 2 * ROOM_BYTES, NO_ACCESS, PRIVATE_ANONYMOUS, -1, 0);
    expect(mprotect(start, ROOM_BYTES, READ_WRITE)).toBe(0);
    return koffi.view(start, ROOM_BYTES);
  });
}

/** The routine named `failing` runs, but reports that it did not converge. */
function guardEachCall(failing?: string) {
  const rooms = guardedRooms();
  const { call } = Library.prototype;
  const spy = vi.spyOn(Library.prototype, 'call').mockImplementation(function (name, ...args) {
    if (this.recording) return call.call(this, name, ...args);
    const copies = new Map();
    const moved = args.map((argument) => {
      if (typeof argument !== 'object') return argument;
      const { buffer, byteOffset, length } = argument;
      const start = ROOM_BYTES - MALLOC_SLACK - 16 * Math.ceil(buffer.byteLength / 16);
      if (!copies.has(buffer)) copies.set(buffer, new Uint8Array(rooms[copies.size], start, buffer.byteLength));
      copies.get(buffer).set(new Uint8Array(buffer));
      return new argument.constructor(copies.get(buffer).buffer, start + byteOffset, length);
    });
    const info = call.call(this, name, ...moved);
    for (const [buffer, copy] of copies) new Uint8Array(buffer).set(copy);
    return name === failing ? 1 : info;
  });
  onTestFinished(() => spy.mockRestore());
  return spy;
}

const { backend } = BACKENDS.find(({ name }) => name === 'native');
/** Each gives one output that does not depend on the choice of signs or order. */
const ON_ANY_SHAPE = [
  (a, context) => linalg.svd(a, {}, context).s,
  (a, context) => linalg.svd(a, { full_matrices: false }, context).s,
  (a, context) => linalg.svdvals(a, {}, context).s,
  (a, context) => linalg.pinv(a, { rtol: 1e-9 }, context).result,
  (a, context) => linalg.pinv(a, { rtol: 0.6 }, context).result,
  (a, context) => linalg.lstsq(a, a, { cond: 1e-9 }, context).result,
];
const ON_SQUARES = [
  (a, context) => linalg.eigh(a, {}, context).values,
  (a, context) => linalg.inv(a, {}, context).result,
  (a, context) => linalg.norm(linalg.eig(a, {}, context).values).result,
  (a, context) => linalg.norm(linalg.eig(a, { b: a, left: true }, context).values).result,
  (a, context) => linalg.norm(linalg.schur(a, {}, context).values).result,
];

const lacksGlibc = lacks('glibc', Boolean(process.report.getReport().header.glibcVersionRuntime));

describe.skipIf(lacksOpenBlas || lacksGlibc)('OpenBLAS reads nothing past our buffers', () => {
  it.each([
    ['complex128', 'gesdd'],
    ['complex128', 'gesvd'],
    ['float64', 'gesdd'],
  ])('for %s, with the SVD by %s', (dtype, driver) => {
    const random = createRandom();
    const spy = guardEachCall(driver === 'gesvd' ? 'zgesdd' : undefined);
    const compare = (routines, a: Dense) => {
      for (const routine of routines) {
        const [found, expected] = [{ backend }, {}].map((context) => Dense.of(routine(a.toArray(dtype), context)));
        expect(residual(found, expected, dtype), `${routine} ${a.m} x ${a.n}`).toBeLessThan(1000);
      }
    };
    // Kernels take rows four at a time, and LAPACK works in blocks from order 128 on.
    for (const n of [18, 19, 20, 21, 134]) {
      for (const [rows, columns] of [
        [n, n],
        [n + 9, n],
        [n, n + 14],
        [2 * n + 2, n],
      ]) {
        for (const rank of [n, n - 3])
          compare(ON_ANY_SHAPE, withSpectrum(random, rows, columns, spaced(rank, 0.1), dtype).a);
      }
      compare(ON_SQUARES, withSpectrum(random, n, n, spaced(n, 0.1), dtype).a);
    }
    expect(spy.mock.calls.map(([name]) => name.slice(1))).toEqual(
      expect.arrayContaining([driver, 'gebrd', 'geqp3', 'geqr2', 'geevx', 'ggev', 'gees']),
    );
  });
});
