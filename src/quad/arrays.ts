/** Between quadruple arrays and the working form. */
import { partsOf, type QuadDType, quadTypeOf } from '../array/dtype.js';
import { type BinaryArray, type NdArray, type QuadArray, zeros } from '../array/nd-array.js';
import { Complex, type Scalar } from './arithmetic/complex.js';
import { Matrix } from './arithmetic/matrix.js';
import { Real } from './arithmetic/real.js';
import { scoped } from './arithmetic/room.js';
import { Vector } from './arithmetic/vector.js';
import { toQuad } from './convert.js';

export type Values = Matrix | Vector | readonly Real[] | Scalar;

/** The same values as a quadruple array: complex if `array` is, or if `dtype` says so. */
export function widened(array: BinaryArray, dtype: QuadDType = quadTypeOf(array.dtype)): QuadArray {
  return toQuad(array, dtype, 'x');
}

export function elementAt({ dtype, data }: QuadArray, at: number): Complex {
  const parts = partsOf(dtype);
  return new Complex(Real.unpack(data, parts * at), parts === 2 ? Real.unpack(data, 2 * at + 1) : Real.ZERO);
}

export function setElement({ dtype, data }: QuadArray, at: number, value: Scalar): void {
  const { re, im } = Complex.from(value);
  re.pack(data, partsOf(dtype) * at);
  if (dtype === 'complex256') im.pack(data, 2 * at + 1);
}

/** Writes `values`, row by row, from element `start` on. */
export function setElements(array: QuadArray, start: number, values: Values): void {
  if (values instanceof Real || values instanceof Complex) setElement(array, start, values);
  else if (values instanceof Vector) setElements(array, start, Matrix.over(values, 1, values.length));
  else if (values instanceof Matrix) {
    scoped(() => {
      const all = Vector.reserve(values.rows * values.columns, values.parts);
      Matrix.over(all, values.rows, values.columns).copy(values);
      all.pack(array.data, start);
    });
  } else for (const [at, value] of values.entries()) setElement(array, start + at, value);
}

export function realArrayOf(values: Exclude<Values, Complex>): NdArray<'float128'> {
  const shape =
    values instanceof Real ? [] : values instanceof Matrix ? [values.rows, values.columns] : [values.length];
  const array = zeros('float128', shape);
  setElements(array, 0, values);
  return array;
}
