// Slices, masks, stacks, NaN and failures mean the same in both precisions.
import './from-source.js';
import { expect, test } from 'vitest';
import { sizeOf } from '../../src/array/nd-array.js';
import { cast, LinalgError, linalg, ndArray, sorting, stats } from '../../src/index.js';
import { createRandom, type Random } from '../helpers/random.js';

const isArray = (value) => value?.dtype !== undefined;
const mapValues = (object, change) =>
  Object.fromEntries(
    Object.entries(object).flatMap(([name, value]) => (value === undefined ? [] : [[name, change(value)]])),
  );

function draw(random: Random, shape: number[], complex = false, oddShare = random.pick([0, 0, 0.1])) {
  const whole = random.below(2);
  const value = () => (whole ? random.below(7) - 3 : random.normal());
  const data = Float64Array.from({ length: sizeOf(shape) * (complex ? 2 : 1) }, () =>
    random.uniform() < oddShare ? random.pick([NaN, NaN, Infinity, -Infinity, -0]) : value(),
  );
  return ndArray(complex ? 'complex128' : 'float64', shape, data);
}

const widen = (value) =>
  isArray(value) && /float|complex/.test(value.dtype)
    ? cast(value, value.dtype === 'float64' ? 'float128' : 'complex256', 'x')
    : value;

function outcome(call: () => object) {
  try {
    const result = call();
    return mapValues(isArray(result) ? { result } : result, (array) => array);
  } catch (error) {
    if (!(error instanceof LinalgError)) throw error;
    // A double shows more digits once it is widened, and an algebra error may give a condition number.
    const said =
      error.reason === 'value' ? error.message.replace(/(\.\d{8})\d+/, '$1') : /^a\[.*?:/.exec(error.message);
    return { failure: `${error.reason}: ${said}` };
  }
}

/** `compared` names the outputs whose values are unique; by default all. */
function expectParity(routine, arrays: object[], options: object, compared?: string[]) {
  const double = outcome(() => routine(...arrays, options));
  const quad = outcome(() => routine(...arrays.map(widen), mapValues(options, widen)));
  const what = JSON.stringify([arrays, options], (_, v) => (ArrayBuffer.isView(v) ? v.join() : v));
  const outline = (array) => (isArray(array) ? `${array.dtype}[${array.shape}]` : array);
  expect(mapValues(quad, outline), what).toEqual(mapValues(double, (array) => outline(widen(array))));
  for (const name of double.failure ? [] : Object.keys(double)) {
    if (compared && name !== 'state' && !compared.includes(name)) continue;
    const [wanted, got] = [double[name].data, cast(quad[name], double[name].dtype, name).data];
    const room = 1e-9 * Math.max(1, ...wanted.filter(Number.isFinite).map(Math.abs));
    // Which parts of a complex result are NaN and which infinite is not defined.
    const blurs = double[name].dtype === 'complex128';
    const isLost = (values, at: number) => !Number.isFinite(values[at] + values[at ^ 1]);
    const agrees = (value: number, at: number) =>
      Object.is(value, wanted[at]) ||
      Math.abs(value - wanted[at]) <= room ||
      (blurs && isLost(got, at) && isLost(wanted, at));
    expect(got.every(agrees), `${name}: ${got} for ${wanted} from ${what}`).toBe(true);
  }
}

function slicesOf(random: Random, complex: boolean, rank = random.below(4), lists = true) {
  const shape = Array.from({ length: rank }, () => random.pick([0, 1, 2, 3, 3, 4, 4, 5]));
  const dims = shape.map((_, axis) => axis + 1).filter(() => random.below(2));
  const flags = Uint8Array.from({ length: sizeOf(shape) }, () => +(random.below(4) > 0));
  const options = {
    dim: lists && dims.length > 0 ? dims.reverse() : dims.at(-1),
    mask: random.pick([undefined, ndArray('bool', shape, flags), ndArray('bool', [], Uint8Array.of(random.below(2)))]),
    skip_nan: random.below(2) === 1,
    keepdims: lists && random.below(2) === 1,
  };
  return { x: draw(random, shape, complex && random.below(3) === 0), options };
}

const corrected = (random: Random) => ({ corrected: random.below(2) === 1 });
const none = () => ({});

test.each([
  ['sum', true, none],
  ['mean', true, none],
  ['variance', true, corrected],
  ['standardDeviation', true, corrected],
  ['moment', true, (random) => ({ order: random.below(6) - 1, center: random.pick([undefined, draw(random, [])]) })],
  ['geometricMean', true, none],
  ['median', false, none],
  ['quantile', false, (random) => ({ q: ndArray('float64', [3], Float64Array.of(0, random.below(10) / 8, 1)) })],
  ['mode', false, none],
  ['describe', false, none],
])('%s', (name, complex, more) => {
  const random = createRandom(1);
  for (let round = 0; round < 150; round++) {
    const { x, options } = slicesOf(random, complex);
    expectParity(stats[name], [x], { ...options, ...more(random) });
  }
});

test.each(['cumsum', 'cov', 'corr'])('%s', (name) => {
  const random = createRandom(2);
  for (let round = 0; round < 150; round++) {
    const { x, options } = slicesOf(random, true, random.pick([1, 2, 2, 3]), false);
    expectParity(stats[name], [x], { ...options, ...corrected(random) });
  }
});

test.each(['sort', 'sortIndex', 'select', 'sortRows'])('%s', (name) => {
  const random = createRandom(3);
  for (let round = 0; round < 150; round++) {
    const { x, options } = slicesOf(random, false, name === 'sortRows' ? 2 : random.below(4), false);
    expectParity(sorting[name], [x], {
      dim: options.dim,
      reverse: random.below(2) === 1,
      keepdims: random.below(2) === 1,
      base: random.below(2),
      k: 1 + random.below(3),
      by: random.pick([undefined, [2], [2, 1, 2]]),
      related: name === 'sortIndex' && x.shape.length === 1 ? draw(random, [x.shape[0], 2], true) : undefined,
    });
  }
});

test('pca and regress', () => {
  const random = createRandom(4);
  for (let round = 0; round < 150; round++) {
    const [m, n] = [1 + random.below(9), 1 + random.below(3)];
    const [x, y] = [draw(random, [m, n]), draw(random, [m])];
    const [skip_nan, flag] = [random.below(2) === 1, random.below(2) === 1];
    const measures = ['explained_variance', 'explained_ratio', 'mean'];
    expectParity(stats.pca, [x], { skip_nan, scale: flag, k: random.pick([undefined, 1, 3]) }, measures);
    expectParity(stats.regress, [x, y], { skip_nan, intercept: flag });
  }
});

/** Each routine's core shapes, its options, and the outputs to compare. */
const STACKED = {
  inv: ['nn', {}, ['result']],
  det: ['nn', {}, ['result']],
  solve: ['nn nk', {}, ['result']],
  solveChol: ['hh n', { lower: [true, false] }],
  cholesky: ['hh', { lower: [true, false] }],
  pinv: ['mn', { rtol: [undefined, 0.31, -1] }],
  lstsq: ['mn mk', { cond: [undefined, 0.31, -1] }],
  weightedLstsq: ['mn m w', {}],
  constrainedLstsq: ['mn m kn k', {}],
  matmul: ['mn nk', {}],
  outerProduct: ['m n', {}],
  qr: ['mn', { mode: ['full', 'reduced'], pivot: [true, false] }, []],
  svd: ['mn', { full_matrices: [true, false] }, ['s']],
  svdvals: ['mn', {}],
  eigh: ['nn', { upper: [true, false] }, ['values']],
  eig: ['nn', {}, []],
  norm: ['mn', { order: [1, 2, 2.5, 3, Infinity, -Infinity, 0], dim: [undefined, 1, [2, 1]], keepdims: [true, false] }],
  mnorm: ['mn', { order: ['fro', '1', '2', 'inf'], dim: [undefined, [2, 1], [3, 1]], keepdims: [true, false] }],
};

test.each(Object.keys(STACKED))('%s', (name) => {
  const [cores, choices, compared] = STACKED[name];
  const random = createRandom(5);
  for (let round = 0; round < 60; round++) {
    const [m, n, k] = [4, 4, 2].map((most) => 1 + random.below(most));
    const batch = random.pick([[], [], [3], [2, 1], [0]]);
    const arrays = cores.split(' ').map((core: string, at: number) => {
      const shape = [
        ...(at === 0 || random.below(2) ? batch : []),
        ...[...core].map((l) => ({ m, n, k, h: n, w: m })[l]),
      ];
      const array = draw(random, shape, core !== 'w' && random.below(4) === 0, random.pick([0, 0, 0, 0.03]));
      const parts = array.data.length / sizeOf(shape);
      for (let each = 0; each < sizeOf(shape); each++) {
        if (core === 'w' || (core === 'hh' && (each % n ** 2) % (n + 1) === 0)) array.data[each * parts] += Math.E;
      }
      return array;
    });
    const options = mapValues({ ...choices, on_error: ['raise', 'nan'] }, random.pick);
    expectParity(linalg[name], arrays, options, compared);
  }
});

test('one quadruple array makes a call quadruple, and none falls back to doubles', () => {
  const a = ndArray('float64', [1, 1], Float64Array.of(2));
  expect(linalg.solve(a, widen(a)).result.dtype).toBe('float128');
  expect(stats.moment(a, { order: 1, center: widen({ ...a, shape: [] }) }).dtype).toBe('float128');
  expect(stats.mean(a, { mask: widen(ndArray('float64', [], Float64Array.of(1))) }).dtype).toBe('float64');
  for (const call of [
    () => linalg.expm(widen(a)),
    () => linalg.schur(widen(a)),
    () => linalg.eig(a, { b: widen(a) }),
    () => linalg.eig(widen(a), { left: true }),
    () => linalg.eigh(widen(a), { b: a }),
  ])
    expect(call).toThrow(/has no quadruple precision/);
});
