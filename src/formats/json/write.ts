import { partsOf, QUAD_WORDS } from '../../array/dtype.js';
import {
  type BinaryArray,
  bytesOf,
  isQuadArray,
  type NdArray,
  type NumericArray,
  type QuadArray,
  type Shape,
} from '../../array/nd-array.js';
import { showQuad } from '../../quad/text/write.js';
import { asBuffer } from '../bytes.js';
import { type RunWriter, Specials, TextWriter } from '../number-text/text-writer.js';
import type { Pieces } from '../options.js';

export type JsonForm = 'plain' | 'typed' | 'base64';

/** A multiple of 3, so that only the last run is padded. */
const BASE64_RUN_BYTES = 3 << 16;
const EXACT_INTEGERS = 2n ** 53n;

function writeLists(out: TextWriter, shape: Shape, writeRun: RunWriter): void {
  let written = 0;
  const writeList = (depth: number): void => {
    out.text('[');
    if (depth === shape.length - 1) {
      writeRun(written, shape[depth]);
      written += shape[depth];
    } else {
      for (let at = 0; at < shape[depth]; at++) {
        if (at > 0) out.text(',');
        writeList(depth + 1);
      }
    }
    out.text(']');
  };
  if (shape.length === 0) writeRun(0, 1);
  else writeList(0);
}

function stringRuns(out: TextWriter, strings: readonly string[]): RunWriter {
  return (start, count) => {
    for (let at = 0; at < count; at++) out.text((at > 0 ? ',' : '') + JSON.stringify(strings[start + at]));
  };
}

/** In quotes, or a client would round them to doubles. */
function quadRuns(out: TextWriter, { data }: QuadArray, step: number): RunWriter {
  return (start, count) => {
    for (let at = 0; at < count; at++) out.text(`${at > 0 ? ',' : ''}"${showQuad(data, start + at * step)}"`);
  };
}

function writePlain(out: TextWriter, array: NdArray): void {
  if (array.dtype === 'string') {
    writeLists(out, array.shape, stringRuns(out, array.data));
    return;
  }
  const step = partsOf(array.dtype);
  const writeRun = isQuadArray(array)
    ? quadRuns(out, array, step)
    : out.numbers(array, { separator: ',', specials: Specials.quoted, words: true, step });
  if (step === 1) {
    writeLists(out, array.shape, writeRun);
    return;
  }
  out.text('{"re":');
  writeLists(out, array.shape, (start, count) => writeRun(2 * start, count));
  out.text(',"im":');
  writeLists(out, array.shape, (start, count) => writeRun(2 * start + 1, count));
  out.text('}');
}

function writeData(out: TextWriter, array: NumericArray): void {
  const { data } = array;
  out.text('"data":');
  writeLists(out, [data.length], out.numbers(array, { separator: ',', specials: Specials.null }));
  if (out.takeNullCount() === 0) return;
  let before = ',"special":{';
  for (let at = 0; at < data.length; at++) {
    const value = data[at];
    if (typeof value === 'number' ? Number.isFinite(value) : value <= EXACT_INTEGERS && value >= -EXACT_INTEGERS)
      continue;
    out.text(`${before}"${at}":"${value}"`);
    before = ',';
  }
  out.text('}');
}

function writeBase64(out: TextWriter, array: BinaryArray): void {
  const bytes = asBuffer(bytesOf(array.data));
  out.text('"base64":"');
  for (let at = 0; at < bytes.length; at += BASE64_RUN_BYTES) {
    out.text(bytes.toString('base64', at, at + BASE64_RUN_BYTES));
  }
  out.text('"');
}

function writeTyped(out: TextWriter, array: NdArray, form: JsonForm): void {
  out.text(`{"dtype":"${array.dtype}","shape":[${array.shape.join(',')}],`);
  if (array.dtype === 'string') {
    out.text('"strings":');
    writeLists(out, [array.data.length], stringRuns(out, array.data));
  } else if (form === 'base64') {
    writeBase64(out, array);
  } else if (isQuadArray(array)) {
    out.text('"strings":');
    writeLists(out, [array.data.length / QUAD_WORDS], quadRuns(out, array, 1));
  } else {
    writeData(out, array);
  }
  out.text('}');
}

/** One object of strict JSON: the named `arrays` (at least one) in `form`, then the members of `extras`. */
export function writeJson(arrays: ReadonlyMap<string, NdArray>, form: JsonForm, extras?: object): Pieces {
  const out = new TextWriter();
  let before = '{';
  for (const [name, array] of arrays) {
    out.text(`${before}${JSON.stringify(name)}:`);
    if (form === 'plain') writePlain(out, array);
    else writeTyped(out, array, form);
    before = ',';
  }
  for (const [name, value] of Object.entries(extras ?? {})) out.text(`,"${name}":${JSON.stringify(value)}`);
  out.text('}');
  return out.finish();
}
