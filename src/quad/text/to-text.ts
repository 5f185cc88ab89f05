import { isComplex, QUAD_WORDS } from '../../array/dtype.js';
import { isQuadArray, type NdArray, ndArray, type QuadArray } from '../../array/nd-array.js';
import { valueError } from '../../errors.js';
import { showQuad } from './write.js';

/** Each number with the fewest digits that read back the same. Complex values gain a last dimension, of two parts. */
export function quadToText(array: QuadArray): NdArray<'string'> {
  if (!isQuadArray(array)) throw valueError('the element type must be float128 or complex256', 'array');
  const { dtype, shape, data } = array;
  const texts = Array.from({ length: data.length / QUAD_WORDS }, (_, at) => showQuad(data, at));
  return ndArray('string', isComplex(dtype) ? [...shape, 2] : shape, texts);
}
