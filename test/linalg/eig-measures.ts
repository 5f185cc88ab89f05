import { Dense, epsilonOf } from '../helpers/matrices.js';

export const column = (a: Dense, k: number) => new Dense(a.m, 1, (i) => a.at(i, k));
export const listOf = (values: Dense) => Array.from({ length: values.m }, (_, k) => values.at(k, 0));

/** The worst backward error of an eigenpair, or error in a vector's length, in units of (n + 4) epsilons. */
export function pairError(a: Dense, b: Dense | undefined, found, dtype) {
  const [aNorm, bNorm] = [a.norm || 1, b?.norm || 1];
  const shrunk = (matrix: Dense, norm: number) => matrix.scaled(1 / Math.sqrt(norm)).scaled(1 / Math.sqrt(norm));
  const [aUnit, bUnit] = [shrunk(a, aNorm), b ? shrunk(b, bNorm) : Dense.identity(a.n)];
  let worst = 0;
  for (const sign of found.left_vectors ? [1, -1] : [1]) {
    const vectors = Dense.of(sign > 0 ? found.vectors : found.left_vectors);
    const [av, bv] = [aUnit, bUnit].map((matrix) => (sign > 0 ? matrix : matrix.adjoint).times(vectors));
    for (const [k, value] of listOf(Dense.of(found.values)).entries()) {
      const [re, im] = value.map((part) => (part / aNorm) * bNorm);
      const size = Math.hypot(re, im);
      const error =
        size === Infinity
          ? column(bv, k).norm
          : column(av, k).minus(column(bv, k).times(new Dense(1, 1, () => [re, sign * im]))).norm / (1 + size);
      worst = Math.max(worst, error, Math.abs(column(vectors, k).norm - 1));
    }
  }
  return worst / ((a.n + 4) * epsilonOf(dtype));
}

/** The farthest that a value of either list is from the other list. */
export function distance(one: number[][], other: number[][]) {
  const gaps = (from, to) => from.map(([re, im]) => Math.min(...to.map(([x, y]) => Math.hypot(re - x, im - y))));
  return Math.max(...gaps(one, other), ...gaps(other, one));
}

export const conjugates = (values: number[][]) => values.map(([re, im]) => [re, -im]);
