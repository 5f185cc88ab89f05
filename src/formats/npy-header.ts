import type { Shape } from '../array/nd-array.js';
import { quote, valueError } from '../errors.js';
import { checkedShape, hasSignature } from './bytes.js';

export const NPY_SIGNATURE = '\x93NUMPY';
const ALIGNMENT = 64;
/** A header for a plain array of rank 15 is far shorter. */
const MAX_HEADER_BYTES = 64 << 10;
/** A key and its value, as Python writes them, and then a comma or the closing brace. */
const ENTRY = /\s*u?(['"])(\w*)\1\s*:\s*(u?'[^']*'|u?"[^"]*"|\([^()]*\)|\w+)\s*(?:,|(?=\}))/y;

export interface Header {
  readonly code: string;
  readonly bigEndian: boolean;
  readonly columnMajor: boolean;
  readonly shape: Shape;
  readonly end: number;
}

/** The text of each value in a Python dictionary; undefined if `text` is anything else. */
function entriesOf(text: string): Map<string, string> | undefined {
  const entries = new Map<string, string>();
  let at = /^\s*\{/.exec(text)?.[0].length;
  if (at === undefined) return undefined;
  ENTRY.lastIndex = at;
  for (let entry = ENTRY.exec(text); entry; entry = ENTRY.exec(text)) {
    entries.set(entry[2], entry[3]);
    at = ENTRY.lastIndex;
  }
  return text.slice(at).trim() === '}' ? entries : undefined;
}

function shapeOf(tuple: string, name: string): Shape {
  const words = tuple.split(',').map((word) => word.trim());
  if (words.length === 1 && words[0] !== '')
    throw valueError(`the .npy header's shape must be a tuple, such as (3,), not ${quote(`(${tuple})`)}`, name);
  if (words.at(-1) === '') words.pop();
  // Python 2 wrote long integers with an L.
  return checkedShape(
    words.map((word) => (/^(0+|[1-9]\d*)L?$/.test(word) ? Number.parseInt(word, 10) : word)),
    name,
  );
}

export function readHeader(bytes: Buffer, name: string): Header {
  if (!hasSignature(bytes, NPY_SIGNATURE))
    throw valueError('this is not a .npy file: it lacks the NUMPY signature', name);
  const cutOff = (): Error =>
    valueError(`the .npy file is cut off: it ends in its header, at byte ${bytes.length}`, name);
  if (bytes.length < 12) throw cutOff();
  if (bytes[6] < 1 || bytes[6] > 3 || bytes[7] !== 0)
    throw valueError(`.npy version ${bytes[6]}.${bytes[7]} is unknown; 1.0 to 3.0 are read`, name);
  const start = bytes[6] === 1 ? 10 : 12;
  const end = start + bytes.readUIntLE(8, start - 8);
  if (end > bytes.length) throw cutOff();
  const text = bytes.toString('latin1', start, Math.min(end, MAX_HEADER_BYTES));
  if (/['"]descr['"]\s*:\s*\[/.test(text)) throw valueError('structured arrays are not read; send one field', name);
  const entries = entriesOf(text);
  const descr = /^u?['"]([<>|=]?)(.*)['"]$/.exec(entries?.get('descr') ?? '');
  const order = /^(True|False)$/.exec(entries?.get('fortran_order') ?? '');
  const tuple = /^\((.*)\)$/s.exec(entries?.get('shape') ?? '');
  if (!descr || !order || !tuple || entries?.size !== 3) {
    const needs = 'needs descr, fortran_order and shape, between commas and in braces, and nothing else';
    throw valueError(`the .npy header ${needs}, but is ${quote(text)}`, name);
  }
  const shape = shapeOf(tuple[1], name);
  return { code: descr[2], bigEndian: descr[1] === '>', columnMajor: order[1] === 'True', shape, end };
}

export function writeHeader(descr: string, columnMajor: boolean, shape: Shape): Buffer {
  const tuple = shape.join(', ') + (shape.length === 1 ? ',' : '');
  const text = `{'descr': '${descr}', 'fortran_order': ${columnMajor ? 'True' : 'False'}, 'shape': (${tuple}), }`;
  const header = Buffer.alloc(Math.ceil((text.length + 11) / ALIGNMENT) * ALIGNMENT, ' ');
  header.write(`${NPY_SIGNATURE}\x01\x00`, 'latin1');
  header.writeUInt16LE(header.length - 10, 8);
  header.write(text, 10);
  header[header.length - 1] = 0x0a;
  return header;
}
