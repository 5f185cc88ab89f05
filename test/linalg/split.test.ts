import { beforeAll, describe, expect, it } from 'vitest';
import { QR_BLOCK } from '../../src/linalg/backend/backend.js';
import { chooseBackend } from '../../src/linalg/backend/choose.js';
import { copyUpper, newMatrix } from '../../src/linalg/backend/matrix.js';
import { Library } from '../../src/linalg/backend/native/library.js';
import { NativeBackend } from '../../src/linalg/backend/native/native-backend.js';
import { SplitBackend } from '../../src/linalg/backend/native/split-backend.js';
import { lacksOpenBlas } from '../helpers/backends.js';
import { ROOT } from '../helpers/environment.js';
import { createRandom } from '../helpers/random.js';
import { PATIENTLY } from '../helpers/service.js';

const OPS = ['none', 'adjoint'];

/** Each runs one operation on matrices from `draw`, and gives all that it may have written, padding included. */
const OPERATIONS = {
  multiply(backend, draw, { pick }, [m, n, k]) {
    const [opA, opB, c] = [pick(OPS), pick(OPS), draw(m, n)];
    const [a, b] = [opA === 'none' ? draw(m, k) : draw(k, m), opB === 'none' ? draw(k, n) : draw(n, k)];
    backend.multiply(-2, a, opA, b, opB, pick([true, false]), c);
    return c.data;
  },
  addGram(backend, draw, { pick }, [n, k]) {
    const [op, c] = [pick(OPS), draw(n, n)];
    backend.addGram(op === 'none' ? draw(n, k) : draw(k, n), op, c);
    const upper = newMatrix(n, n, c.parts);
    copyUpper(c, upper);
    return upper.data;
  },
  solveTriangular(backend, draw, { pick }, [m, n]) {
    const [side, b] = [pick(['left', 'right']), draw(m, n)];
    const order = side === 'left' ? m : n;
    backend.solveTriangular(side, draw(order, order, 1), pick(['upper', 'unit-lower']), pick(OPS), b);
    return b.data;
  },
  invertUpper(backend, draw, _, [n, more]) {
    const t = draw(n + more, n + more, 1);
    backend.invertUpper(t);
    return t.data;
  },
  lu(backend, draw, { pick, below }, [n, more]) {
    const order = pick([256, 257, n + more]);
    const [a, pivots] = [draw(order, order), new Int32Array(order)];
    const zeroColumn = pick([-1, -1, below(order), order - 1]);
    if (zeroColumn >= 0) a.data.fill(0, zeroColumn * a.stride * a.parts, (zeroColumn + 1) * a.stride * a.parts);
    expect(backend.lu(a, pivots)).toBe(zeroColumn < 0);
    return Float64Array.from([...a.data, ...pivots]);
  },
  applyQ(backend, draw, { pick }, [m, n, k]) {
    const [a, c] = [draw(m, k), draw(m, n)];
    const weights = newMatrix(QR_BLOCK, Math.min(m, k), a.parts);
    backend.qr(a, weights);
    backend.applyQ(a, weights, pick(OPS), c);
    return c.data;
  },
};

function run(name: string, backend, stream: number) {
  const random = createRandom(stream);
  const parts = 1 + (stream % 2);
  const draw = (rows, columns, diagonal = 0) => {
    const stride = rows + 3;
    const data = Float64Array.from({ length: stride * columns * parts }, () => (random.uniform() - 0.5) / rows);
    for (let j = 0; diagonal && j < columns; j++) data[j * (stride + 1) * parts] += diagonal;
    return { rows, columns, stride, parts, data };
  };
  return OPERATIONS[name](backend, draw, random, [
    130 + random.below(150),
    130 + random.below(150),
    1 + random.below(200),
  ]);
}

function greatestDifference(a: Float64Array, b: Float64Array) {
  return a.reduce((most, value, at) => Math.max(most, Math.abs(value - b[at])), 0);
}

describe.skipIf(lacksOpenBlas)('operations cut in two', () => {
  let [plain, alone, helped, helper] = [];
  let taken = 0;

  beforeAll(async () => {
    // The built one, since its thread's file must be JavaScript.
    const { Helper } = await import(`${ROOT}/dist/workers/helper/helper.js`);
    const { path } = chooseBackend('native');
    const library = new Library(path);
    helper = new Helper(path, Int32Array.of(1));
    const counting = {
      isFree: () => helper.isFree(),
      share(calls, own) {
        const isDone = helper.share(calls, own);
        taken += Number(isDone);
        return isDone;
      },
    };
    [plain, alone, helped] = [
      new NativeBackend(library),
      new SplitBackend(library, undefined, 0),
      new SplitBackend(library, counting, 0),
    ];
  });

  it.each(Object.keys(OPERATIONS))('%s agrees with the whole one, and a second core changes no bit', async (name) => {
    for (let stream = 0; stream < 12; stream++)
      expect(greatestDifference(run(name, alone, stream), run(name, plain, stream))).toBeLessThan(1e-10);
    // Whether the helper gets to an offer is up to the system, so this goes on until it has taken some.
    for (let stream = 0, enough = taken + 6; taken < enough && stream < 5000; stream++)
      expect(greatestDifference(run(name, helped, stream), run(name, alone, stream))).toBe(0);
    expect(taken).toBeGreaterThan(0);
    taken = 0;
  });

  it('a call that fails on the second core is an error, and the helper is then done without', async () => {
    const untilTaken = () => {
      while (Atomics.load(helper.word, 0) > 0);
    };
    expect(() => helper.share([['no such routine']], untilTaken)).toThrow('failed on the second core');
    await expect.poll(() => helper.isFree(), PATIENTLY).toBe(false);
    expect(greatestDifference(run('lu', helped, 0), run('lu', alone, 0))).toBe(0);
  });
});
