import { isComplex, partTypeOf } from '../../array/dtype.js';
import { bytesOf, type NdArray, type NumericArray, ndArray } from '../../array/nd-array.js';
import { transpose } from '../../array/permute.js';
import { quote, valueError } from '../../errors.js';
import type { Pieces } from '../options.js';
import { Flag, NUMBER_TYPES, Tag } from './elements.js';
import { HEADER_BYTES, Version } from './headers.js';

const TEXT_BYTES = 116;
const LONGEST_NAME = 63;

function typeOf(dtype: NdArray['dtype']): (typeof NUMBER_TYPES)[number] {
  const type = NUMBER_TYPES.find((type) => type.dtype === (dtype === 'bool' ? 'uint8' : dtype));
  if (!type) throw new RangeError(`MAT has no type for ${dtype}`);
  return type;
}

function element(tag: number, ...data: Pieces): Pieces {
  const size = data.reduce((sum, piece) => sum + piece.length, 0);
  return [bytesOf(Uint32Array.of(tag, size)), ...data, new Uint8Array(-size & 7)].filter(({ length }) => length > 0);
}

function writeMatrix(name: string, { dtype, shape, data }: NumericArray): Pieces {
  const part = partTypeOf(dtype);
  const type = typeOf(part);
  // Transposing [...shape, parts] gives column order, with all real parts before all imaginary ones.
  const values = bytesOf(transpose(ndArray(part, [...shape, isComplex(dtype) ? 2 : 1], data)).data);
  const parts = isComplex(dtype)
    ? [values.subarray(0, values.length / 2), values.subarray(values.length / 2)]
    : [values];
  const flags = type.class | (isComplex(dtype) ? Flag.complex : 0) | (dtype === 'bool' ? Flag.logical : 0);
  const [rows = 1, columns = 1, ...rest] = shape;
  return element(
    Tag.matrix,
    ...element(typeOf('uint32').tag, bytesOf(Uint32Array.of(flags, 0))),
    ...element(typeOf('int32').tag, bytesOf(Int32Array.of(rows, columns, ...rest))),
    ...element(typeOf('int8').tag, new TextEncoder().encode(name)),
    ...parts.flatMap((bytes) => element(type.tag, bytes)),
  );
}

/** A pipeline's `step.result` becomes `step_result`, which MATLAB can load. */
function identifier(output: string): string {
  return output
    .replace(/\W/g, '_')
    .replace(/^(?![A-Za-z])/, 'x')
    .slice(0, LONGEST_NAME);
}

/** Version 5, with a variable for each output. A vector is a column. */
export function writeMat(outputs: ReadonlyMap<string, NdArray>): Pieces {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write('MATLAB 5.0 MAT-file, written by numserve'.padEnd(TEXT_BYTES));
  header.writeUInt16LE(Version.level5, HEADER_BYTES - 4);
  header.write('IM', HEADER_BYTES - 2);
  const names = new Set<string>();
  const matrices = [...outputs].flatMap(([output, array]) => {
    const name = identifier(output);
    if (names.has(name)) throw valueError(`two outputs would both be ${quote(name)} in MATLAB; rename one`, 'outputs');
    names.add(name);
    return writeMatrix(name, array as NumericArray);
  });
  return [header, ...matrices];
}
