// Plain complex matrix arithmetic, which shares no code with the library.
import { isComplex, isSingle } from '../../src/array/dtype.js';
import { arrayOf } from './arrays.js';
import type { Random } from './random.js';

export class Dense {
  re: Float64Array;
  im: Float64Array;

  constructor(
    readonly m: number,
    readonly n: number,
    entry: (i: number, j: number) => number | number[] = () => 0,
  ) {
    [this.re, this.im] = [new Float64Array(m * n), new Float64Array(m * n)];
    for (let at = 0; at < m * n; at++) {
      const value = entry(Math.floor(at / n), at % n);
      [this.re[at], this.im[at]] = typeof value === 'number' ? [value, 0] : value;
    }
  }

  /** A vector becomes a column. */
  static of({ dtype, shape: [m = 1, n = 1], data }) {
    return new Dense(m, n, (i, j) =>
      isComplex(dtype) ? [data[2 * (i * n + j)], data[2 * (i * n + j) + 1]] : data[i * n + j],
    );
  }

  static identity(n: number) {
    return new Dense(n, n, (i, j) => Number(i === j));
  }

  static diagonal(values: Dense, m = values.m, n = m) {
    return new Dense(m, n, (i, j) => (i === j && i < values.m ? values.at(i, 0) : 0));
  }

  toArray(dtype) {
    const values = isComplex(dtype) ? [...this.re].flatMap((re, at) => [re, this.im[at]]) : this.re;
    return arrayOf(values, [this.m, this.n], dtype);
  }

  at(i: number, j: number) {
    return [this.re[i * this.n + j], this.im[i * this.n + j]];
  }

  get adjoint() {
    return new Dense(this.n, this.m, (i, j) => [this.re[j * this.n + i], -this.im[j * this.n + i]]);
  }

  get norm() {
    const most = this.re.reduce((size, re, at) => Math.max(size, Math.abs(re), Math.abs(this.im[at])), 0);
    return most === 0
      ? 0
      : most * Math.sqrt(this.re.reduce((total, re, at) => total + (re / most) ** 2 + (this.im[at] / most) ** 2, 0));
  }

  scaled(factor: number | ((i: number, j: number) => number)) {
    return new Dense(this.m, this.n, (i, j) =>
      this.at(i, j).map((part) => part * (typeof factor === 'number' ? factor : factor(i, j))),
    );
  }

  minus(other: Dense) {
    if (other.m !== this.m || other.n !== this.n) throw new Error('the shapes differ');
    const difference = new Dense(this.m, this.n);
    difference.re = this.re.map((re, at) => re - other.re[at]);
    difference.im = this.im.map((im, at) => im - other.im[at]);
    return difference;
  }

  times(other: Dense) {
    if (other.m !== this.n) throw new Error('the shapes do not fit');
    const product = new Dense(this.m, other.n);
    const { n } = other;
    for (let i = 0; i < this.m; i++) {
      for (let l = 0; l < this.n; l++) {
        const [re, im] = this.at(i, l);
        for (let j = 0; j < n; j++) {
          product.re[i * n + j] += re * other.re[l * n + j] - im * other.im[l * n + j];
          product.im[i * n + j] += re * other.im[l * n + j] + im * other.re[l * n + j];
        }
      }
    }
    return product;
  }
}

export const FLOAT_TYPES = ['float64', 'complex128', 'float32', 'complex64'] as const;
export const epsilonOf = (dtype) => (isSingle(dtype) ? 2 ** -23 : Number.EPSILON);

/** LAPACK's measure: the difference over size times norm times epsilon. Below about 10 is as good as it gets. */
export function residual(got: Dense, expected: Dense, dtype, scale = expected.norm) {
  const error = got.minus(expected).norm;
  return error === 0 ? 0 : error / scale / (Math.max(got.m, got.n) * epsilonOf(dtype));
}

export const orthogonality = (q: Dense, dtype) =>
  residual(q.adjoint.times(q), Dense.identity(q.n), dtype, Math.max(1, q.m / q.n));

export function gaussian(random: Random, m: number, n: number, dtype) {
  return new Dense(m, n, () => [random.normal(), isComplex(dtype) ? random.normal() : 0]);
}

/** Whole numbers from -9 to 9, none of them 0. */
export function integers(random: Random, m: number, n: number, dtype) {
  const draw = () => random.pick([-1, 1]) * (1 + random.below(9));
  return new Dense(m, n, () => [draw(), isComplex(dtype) ? draw() : 0]);
}

/** 0 to n - 1 in a random order. */
export function shuffled(random: Random, n: number) {
  const keys = Array.from({ length: n }, random.uniform);
  return [...keys.keys()].sort((i, j) => keys[i] - keys[j]);
}

/** The greatest error of an entry, relative to that entry. */
export function worstEntry(got: Dense, expected: Dense) {
  const { re, im } = got.minus(expected);
  return Math.max(...re.map((value, at) => Math.hypot(value, im[at]) / Math.hypot(expected.re[at], expected.im[at])));
}

/** Orthonormal columns, by Gram-Schmidt done twice. */
export function orthonormal(random: Random, m: number, n: number, dtype) {
  const { re, im } = gaussian(random, n, m, dtype);
  for (let j = 0; j < n * m; j += m) {
    for (let turn = 0; turn < 2 * j; turn += m) {
      const k = turn % j;
      let [dotRe, dotIm] = [0, 0];
      for (let i = 0; i < m; i++) {
        dotRe += re[k + i] * re[j + i] + im[k + i] * im[j + i];
        dotIm += re[k + i] * im[j + i] - im[k + i] * re[j + i];
      }
      for (let i = 0; i < m; i++) {
        re[j + i] -= dotRe * re[k + i] - dotIm * im[k + i];
        im[j + i] -= dotRe * im[k + i] + dotIm * re[k + i];
      }
    }
    const length = Math.hypot(...re.subarray(j, j + m), ...im.subarray(j, j + m));
    for (let i = j; i < j + m; i++) [re[i], im[i]] = [re[i] / length, im[i] / length];
  }
  return new Dense(m, n, (i, j) => [re[j * m + i], im[j * m + i]]);
}

/** A matrix with the singular values `s`, and its pseudo-inverse over the first `rank` of them. */
export function withSpectrum(random: Random, m: number, n: number, s: number[], dtype, rank = s.length) {
  const [u, v] = [m, n].map((size) => orthonormal(random, size, s.length, dtype));
  return {
    a: u.scaled((_, j) => s[j]).times(v.adjoint),
    inverse: v.scaled((_, j) => (j < rank ? 1 / s[j] : 0)).times(u.adjoint),
  };
}

export const spaced = (count: number, last: number) =>
  Array.from({ length: count }, (_, at) => last ** (at / Math.max(count - 1, 1)));

/** Well conditioned, but partial pivoting makes its last column, or after transposing its last row, grow by 2^(n - 1). */
export const growthMatrix = (random: Random, n: number) =>
  new Dense(n, n, (i, j) => (j === n - 1 ? 1 + random.uniform() / 2 : i === j ? 1 : -Number(i > j)));

type Maker = (random: Random, m: number, n: number, dtype) => Dense;

export const KINDS: Record<string, Maker> = {
  zero: (_, m, n) => new Dense(m, n),
  gaussian,
  'rank 1': (random, m, n, dtype) => withSpectrum(random, m, n, [3], dtype).a,
  'rank-deficient': (random, m, n, dtype) =>
    withSpectrum(random, m, n, spaced(Math.ceil(Math.min(m, n) / 2), 0.1), dtype).a,
  'graded down': (random, m, n, dtype) => gaussian(random, m, n, dtype).scaled((i, j) => 1e-12 ** (i / m + j / n)),
  'graded up': (random, m, n, dtype) => gaussian(random, m, n, dtype).scaled((i, j) => 1e12 ** (i / m + j / n - 2)),
  'repeated values': (random, m, n, dtype) => {
    const q = orthonormal(random, Math.max(m, n), Math.max(m, n), dtype);
    const whole = q.scaled((_, j) => (j % 3 ? 2 : -1)).times(q.adjoint);
    return new Dense(m, n, (i, j) => whole.at(i, j));
  },
  defective: (random, m, n, dtype) => {
    const jordan = new Dense(m, n, (i, j) => (i === j ? 2 : Number(j === i + 1)));
    const q = orthonormal(random, m, m, dtype);
    return m === n ? q.times(jordan).times(q.adjoint) : jordan;
  },
  nilpotent: (_, m, n) => new Dense(m, n, (i, j) => Number(i === j + 1)),
  cyclic: (_, m, n) => new Dense(m, n, (i, j) => Number(i === (j + 1) % n)),
  ones: (_, m, n) => new Dense(m, n, () => 1),
  tiny: (random, m, n, dtype) => gaussian(random, m, n, dtype).scaled(isSingle(dtype) ? 1e-25 : 1e-280),
  huge: (random, m, n, dtype) => gaussian(random, m, n, dtype).scaled(isSingle(dtype) ? 1e25 : 1e280),
  'zero rows and columns': (random, m, n, dtype) =>
    gaussian(random, m, n, dtype).scaled((i, j) => Number(i % 3 !== 1 && j % 4 !== 2)),
};

/** On each side of the edges: the multiply's tile (4), the small-matrix loop (16), and a block of reflectors (32, 64). */
export const SQUARE_ORDERS = [1, 2, 3, 5, 16, 17, 32, 33, 65];
export const SHAPES = [
  ...SQUARE_ORDERS.map((n) => [n, n]),
  [1, 7],
  [7, 1],
  [9, 4],
  [4, 9],
  [40, 1],
  [1, 40],
  [70, 31],
  [33, 66],
];
