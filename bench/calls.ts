// Arguments for every routine, at any size and type.
import type { FloatDType } from '../src/array/dtype.js';
import { ndArray } from '../src/array/nd-array.js';
import { definite, hermitian, normals, normalsOf, positives } from './data.js';
import type { Call } from './side-by-side.js';

export interface Size {
  /** The leading dimensions of a stack; none for a matrix or a vector alone. */
  readonly batch: readonly number[];
  /** A matrix's order. Routines on vectors and tables get about as many elements as it has. */
  readonly n: number;
}

type Arguments = Omit<Call, 'id'>;
/** Undefined where the routine has no such use. */
type Maker = (dtype: FloatDType, size: Size) => Arguments | undefined;

/** A vector, or in a stack, a row to reduce for each matrix. */
function lanes(options: Call['options'] = {}, draw = normalsOf): Maker {
  return (dtype, { batch, n }) => ({
    arrays: { x: draw(dtype, ...batch, n * n) },
    options: { ...options, ...(batch.length > 0 && { dim: 2 }) },
  });
}

function alone(make: (dtype: FloatDType, n: number) => Arguments | undefined): Maker {
  return (dtype, { batch, n }) => (batch.length > 0 ? undefined : make(dtype, n));
}

function real(make: Maker): Maker {
  return (dtype, size) => (dtype === 'complex128' ? undefined : make(dtype, size));
}

function withNumbers(make: (words: string[]) => Arguments): Maker {
  return alone((dtype, n) => (dtype === 'float64' ? make(Array.from(normals(n * n).data, String)) : undefined));
}

/** Sixteen observations for each variable, except in a small table. */
const tall = (n: number): [number, number] => [4 * n, Math.max(2, n >> 2)];
const table = alone((dtype, n) => ({ arrays: { x: normalsOf(dtype, ...tall(n)) } }));
const square: Maker = (dtype, { batch, n }) => ({ arrays: { a: normalsOf(dtype, ...batch, n, n) } });

function fitting(more: (dtype: FloatDType, batch: readonly number[], m: number, n: number) => Call['arrays']): Maker {
  return (dtype, { batch, n: order }) => {
    const [m, n] = tall(order);
    const [a, b] = [normalsOf(dtype, ...batch, m, n), normalsOf(dtype, ...batch, m)];
    return { arrays: { a, b, ...more(dtype, batch, m, n) } };
  };
}

const system: Maker = (dtype, { batch, n }) => ({
  arrays: { a: definite(dtype, batch, n), b: normalsOf(dtype, ...batch, n) },
});
const conditioned: Maker = (dtype, { batch, n }) => ({ arrays: { a: definite(dtype, batch, n) } });

/** By the routine's name. */
export const MAKERS: Readonly<Record<string, Maker>> = {
  ...Object.fromEntries(['sum', 'mean', 'var', 'std', 'cumsum', 'norm'].map((name) => [name, lanes()])),
  ...Object.fromEntries(
    ['median', 'mode', 'describe', 'sort', 'ord_sort', 'sort_index'].map((name) => [name, real(lanes())]),
  ),
  ...Object.fromEntries(
    ['pinv', 'det', 'svd', 'svdvals', 'qr', 'eig', 'schur', 'expm', 'mnorm'].map((name) => [name, square]),
  ),
  moment: lanes({ order: 3 }),
  geometric_mean: lanes({}, positives),
  quantile: real((dtype, size) => {
    const made = lanes()(dtype, size);
    return { ...made, arrays: { ...made?.arrays, q: ndArray('float64', [3], Float64Array.of(0.1, 0.5, 0.9)) } };
  }),
  select: real((dtype, size) => lanes({ k: (size.n ** 2) >> 1 })(dtype, size)),
  cov: table,
  corr: table,
  pca: real(table),
  sort_rows: real(table),
  regress: real(alone((dtype, n) => ({ arrays: { x: normalsOf(dtype, ...tall(n)), y: normalsOf(dtype, 4 * n) } }))),
  inv: conditioned,
  cholesky: conditioned,
  solve: system,
  solve_chol: system,
  lstsq: fitting(() => ({})),
  weighted_lstsq: fitting((dtype, batch, m) => ({
    w: positives(dtype === 'float32' ? dtype : 'float64', ...batch, m),
  })),
  constrained_lstsq: fitting((dtype, batch, _, n) => {
    const p = Math.ceil(n / 10);
    return { c: normalsOf(dtype, ...batch, p, n), d: normalsOf(dtype, ...batch, p) };
  }),
  eigh: (dtype, { batch, n }) => ({ arrays: { a: hermitian(dtype, batch, n) } }),
  matmul: (dtype, { batch, n }) => ({
    arrays: { a: normalsOf(dtype, ...batch, n, n), b: normalsOf(dtype, ...batch, n, n) },
  }),
  outer_product: (dtype, { batch, n }) => ({
    arrays: { a: normalsOf(dtype, ...batch, n), b: normalsOf(dtype, ...batch, n) },
  }),
  convert: alone((dtype, n) => ({ arrays: { x: normalsOf(dtype, n, n) }, options: { transpose: true } })),
  to_num: withNumbers((words) => ({ arrays: { text: ndArray('string', [words.length], words) } })),
  to_num_from_stream: withNumbers((words) => ({ arrays: { text: ndArray('string', [], [words.join(' ')]) } })),
};
