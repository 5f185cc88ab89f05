// Plain complex matrix arithmetic, which shares no code with the library.
import { isComplex, isSingle } from '../../src/array/dtype.js';
import { zeros } from '../../src/array/nd-array.js';
import type { Random } from './random.js';

export class Dense {
  re: Float64Array;
  im: Float64Array;

  constructor(
    readonly m: number,
    readonly n: number,
    entry?: (i: number, j: number) => number | number[],
  ) {
    const both = new Float64Array(2 * m * n);
    [this.re, this.im] = [both.subarray(0, m * n), both.subarray(m * n)];
    for (let at = 0; entry && at < m * n; at++) {
      const value = entry(Math.floor(at / n), at % n);
      this.re[at] = typeof value === 'number' ? value : value[0];
      this.im[at] = typeof value === 'number' ? 0 : value[1];
    }
  }

  /** A vector becomes a column. */
  static of({ dtype, shape: [m = 1, n = 1], data }) {
    const [made, parts] = [new Dense(m, n), isComplex(dtype) ? 2 : 1];
    for (let at = 0; at < m * n; at++) {
      made.re[at] = data[parts * at];
      if (parts === 2) made.im[at] = data[2 * at + 1];
    }
    return made;
  }

  static identity(n: number) {
    return new Dense(n, n, (i, j) => Number(i === j));
  }

  static diagonal(values: Dense, m = values.m, n = m) {
    return new Dense(m, n, (i, j) => (i === j && i < values.m ? values.at(i, 0) : 0));
  }

  toArray(dtype) {
    const [array, parts] = [zeros(dtype, [this.m, this.n]), isComplex(dtype) ? 2 : 1];
    for (let at = 0; at < this.re.length; at++) {
      array.data[parts * at] = this.re[at];
      if (parts === 2) array.data[2 * at + 1] = this.im[at];
    }
    return array;
  }

  at(i: number, j: number) {
    return [this.re[i * this.n + j], this.im[i * this.n + j]];
  }

  get adjoint() {
    return new Dense(this.n, this.m, (i, j) => [this.re[j * this.n + i], -this.im[j * this.n + i]]);
  }

  get norm() {
    const { re, im } = this;
    let [most, square] = [0, 0];
    for (let at = 0; at < re.length; at++) most = Math.max(most, Math.abs(re[at]), Math.abs(im[at]));
    for (let at = 0; most !== 0 && at < re.length; at++) square += (re[at] / most) ** 2 + (im[at] / most) ** 2;
    return most * Math.sqrt(square);
  }

  scaled(factor: number | ((i: number, j: number) => number)) {
    const { m, n, re, im } = this;
    const made = new Dense(m, n);
    for (let at = 0; at < m * n; at++) {
      const by = typeof factor === 'number' ? factor : factor(Math.floor(at / n), at % n);
      made.re[at] = re[at] * by;
      made.im[at] = im[at] * by;
    }
    return made;
  }

  minus(other: Dense) {
    if (other.m !== this.m || other.n !== this.n) throw new Error('the shapes differ');
    const difference = new Dense(this.m, this.n);
    for (let at = 0; at < this.re.length; at++) {
      difference.re[at] = this.re[at] - other.re[at];
      difference.im[at] = this.im[at] - other.im[at];
    }
    return difference;
  }

  times(other: Dense) {
    if (other.m !== this.n) throw new Error('the shapes do not fit');
    const product = new Dense(this.m, other.n);
    const [hasIm, otherHasIm] = [this, other].map(({ im }) => im.some((value) => value !== 0));
    addProduct(1, this.re, other.re, product.re, this.n);
    if (hasIm) addProduct(1, this.im, other.re, product.im, this.n);
    if (otherHasIm) addProduct(1, this.re, other.im, product.im, this.n);
    if (hasIm && otherHasIm) addProduct(-1, this.im, other.im, product.re, this.n);
    return product;
  }
}

/** c += sign a b, for row-major real matrices. */
function addProduct(sign: number, a: Float64Array, b: Float64Array, c: Float64Array, depth: number) {
  const n = b.length / depth;
  for (let i = 0; i * depth < a.length; i++) {
    for (let j = 0; j < n; j++) {
      let sum = 0;
      for (let left = i * depth, right = j; right < b.length; left++, right += n) sum += a[left] * b[right];
      c[i * n + j] += sign * sum;
    }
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

/** On each side of the edges: the stack kernel's orders (5, 10, 48), the embedded backend's (16), and a block of reflectors (32). */
export const SQUARE_ORDERS = [1, 2, 3, 5, 7, 10, 16, 17, 32, 33, 65];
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
  [70, 50],
  [50, 70],
];

/** The shapes for the kind of matrix at `place`: all that are small, and the large in one type each, by turns. */
export const shareOf = (shapes: number[][], place: number, dtype) =>
  shapes.filter(([m, n], at) => m * n < 300 || FLOAT_TYPES[(at + place) % 4] === dtype);
