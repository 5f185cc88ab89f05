import { fromDoubles } from '../src/array/doubles.js';
import { type FloatDType, partsOf } from '../src/array/dtype.js';
import { type NdArray, ndArray, sizeOf } from '../src/array/nd-array.js';
import { writeJson } from '../src/formats/json/write.js';
import { writeNpy } from '../src/formats/npy.js';
import { writeNpz } from '../src/formats/npz.js';
import { REPLY_TYPES } from '../workers/job/media-types.js';

export interface Body {
  readonly type: string;
  readonly bytes: Buffer;
}

export type Doubles = NdArray<'float64'>;

let state = 1;

/** Marsaglia's xorshift, so that every run has the same data. */
export function uniform(): number {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return (state >>> 0) / 2 ** 32;
}

export function normals(...shape: number[]): Doubles {
  const data = new Float64Array(sizeOf(shape));
  for (let at = 0; at < data.length; at++)
    data[at] = Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return ndArray('float64', shape, data);
}

export type Floats = NdArray<FloatDType>;

export function normalsOf(dtype: FloatDType, ...shape: number[]): Floats {
  return fromDoubles(dtype, shape, normals(sizeOf(shape) * partsOf(dtype)).data);
}

export function positives(dtype: FloatDType, ...shape: number[]): Floats {
  return fromDoubles(
    dtype,
    shape,
    new Float64Array(sizeOf(shape) * partsOf(dtype)).map(() => 0.5 + uniform()),
  );
}

/** Hermitian matrices of order `n`, stacked in `batch`, with `diagonal` added to each diagonal entry. */
export function hermitian(dtype: FloatDType, batch: readonly number[], n: number, diagonal = 0): Floats {
  const a = normalsOf(dtype, ...batch, n, n);
  const [{ data }, parts] = [a, partsOf(dtype)];
  for (let at = 0; at < data.length; at += parts) {
    const [i, j] = [Math.floor(at / parts / n) % n, (at / parts) % n];
    const mirror = at + (j - i) * (n - 1) * parts;
    if (j <= i) data[at] = data[mirror] + (i === j ? diagonal : 0);
    if (j <= i && parts === 2) data[at + 1] = i === j ? 0 : -data[mirror + 1];
  }
  return a;
}

/** The diagonal outweighs the rest, which makes them positive definite. */
export function definite(dtype: FloatDType, batch: readonly number[], n: number): Floats {
  return hermitian(dtype, batch, n, 2 * n + 10);
}

export function coinFlips(...shape: number[]): NdArray<'bool'> {
  return ndArray(
    'bool',
    shape,
    new Uint8Array(sizeOf(shape)).map(() => Number(uniform() < 0.5)),
  );
}

export function npy(array: NdArray): Body {
  return { type: REPLY_TYPES.npy, bytes: Buffer.concat(writeNpy(array)) };
}

export function npz(arrays: Record<string, NdArray>): Body {
  return { type: REPLY_TYPES.npz, bytes: Buffer.concat(writeNpz(new Map(Object.entries(arrays)))) };
}

export function json(x: NdArray): Body {
  return { type: REPLY_TYPES.plain, bytes: Buffer.concat(writeJson(new Map([['x', x]]), 'plain')) };
}

/** With nine digits, as measurements are often saved. */
export function csv({ data, shape: [rows, columns] }: Doubles): Body {
  const line = (row: number): string =>
    Array.from(data.subarray(row * columns, (row + 1) * columns), (value) => value.toPrecision(9)).join();
  return {
    type: REPLY_TYPES.csv,
    bytes: Buffer.from(Array.from({ length: rows }, (_, row) => `${line(row)}\n`).join('')),
  };
}
