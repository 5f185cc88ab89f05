import { type ReadOptions, readOptions } from '../../schemas/request-options.js';
import { quote, unsupportedError, valueError } from '../../src/errors.js';
import { readFortranRecords } from '../../src/formats/fortran-records.js';
import type { Inflater } from '../../src/formats/inflate.js';
import { JsonCursor } from '../../src/formats/json/cursor.js';
import { readJsonArray } from '../../src/formats/json/read-array.js';
import { readNpy } from '../../src/formats/npy.js';
import { readNpz } from '../../src/formats/npz.js';
import { readRaw } from '../../src/formats/raw.js';
import { type BodyFormat, formatBySignature, isGzip, recognise } from '../../src/formats/recognise.js';
import { readTable } from '../../src/formats/table/read.js';
import { toUtf8, utf16Of, withoutByteOrderMark } from '../../src/formats/text-encoding.js';
import { BODY_FORMATS, essenceOf, JSON_TYPE, REPLY_TYPES, VAGUE_TYPES } from './media-types.js';
import type { Part } from './multipart.js';
import { arrayFromJson, type Upload } from './upload.js';

type Key = keyof ReadOptions;

const RAW_KEYS: readonly Key[] = ['dtype', 'shape', 'layout', 'endian'];
const FORTRAN_KEYS: readonly Key[] = [...RAW_KEYS, 'record'];
const TABLE_KEYS = (Object.keys(readOptions.shape) as Key[]).filter(
  (key) => key === 'dtype' || key === 'shape' || !FORTRAN_KEYS.includes(key),
);
/** A form's field that is longer than this is an array, or a mistake. */
const MAX_FIELD_BYTES = 2 << 20;

/** Bytes that hold the array `name`; or, for a whole body, perhaps all the arguments. */
interface Source {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly contentType?: string;
  readonly isPart: boolean;
}

function jsonText(bytes: Uint8Array): Uint8Array {
  // A request's first two bytes are ASCII, so only UTF-16 has a zero or a mark there.
  return (bytes[0] === 0 || bytes[1] === 0 || bytes[0] >= 0xfe) && utf16Of(bytes)
    ? toUtf8(bytes)
    : withoutByteOrderMark(bytes);
}

function readJsonBody(bytes: Uint8Array, upload: Upload): void {
  const cursor = new JsonCursor(jsonText(bytes));
  const readArray = (name: string): void => {
    upload.expectArray(name);
    const { array, plain } = readJsonArray(
      cursor,
      name,
      upload.anyArrays ? 'keys' : upload.signature.arrays.get(name)?.quoted,
    );
    upload.addArray(name, array, plain);
  };
  cursor.readFields((name) => {
    if (upload.signature.arrays.has(name)) readArray(name);
    else if (upload.anyArrays && name === 'arrays') cursor.readFields(readArray, name);
    else if (upload.optionFor(name)) upload.addOption(name, cursor.readOption(name));
    else throw upload.unknown(name);
  });
  cursor.expectEnd();
}

/** The label decides, unless it says nothing, or the bytes plainly say otherwise. */
function formatOf({ name, bytes, contentType, isPart }: Source, type: string, upload: Upload): BodyFormat {
  if (type.endsWith('+json')) return 'json';
  const labelled = BODY_FORMATS.get(type);
  if (labelled === 'json' || labelled === 'npy' || labelled === 'npz' || labelled === 'fortran') return labelled;
  const isDescribed = (): boolean => upload.describes(name);
  // Forms label any unknown file so, and there it means nothing.
  if (labelled === 'raw' && !isPart && isDescribed()) return 'raw';
  if (labelled === 'table')
    return formatBySignature(bytes) ?? (type === REPLY_TYPES.text && recognise(bytes) === 'json' ? 'json' : 'table');
  if (labelled || VAGUE_TYPES.has(type)) {
    const format = recognise(bytes);
    if (format || labelled || isDescribed()) return format ?? 'raw';
    throw valueError(
      'these bytes are in no format that describes itself; for bare values, give dtype, such as dtype=float64',
      name,
    );
  }
  // This throws a better message for a kind of file that it knows.
  if (formatBySignature(bytes) === 'npz' && /spreadsheet/.test(type)) return 'npz';
  throw unsupportedError(
    `the Content-Type ${quote(contentType ?? '')} is not read; send one of ${[...BODY_FORMATS.keys()].join(', ')} or multipart/form-data`,
  );
}

function readText({ name, bytes, contentType }: Source, upload: Upload): void {
  // Clients say UTF-8 whether it is true or not.
  const charset = /;\s*charset="?(?!utf-?8)([\w-]+)/i.exec(contentType ?? '')?.[1];
  if (upload.signature.arrays.get(name)?.wholeText) {
    const { encoding = charset } = upload.readOptions(name, ['encoding']);
    upload.addArray(name, { dtype: 'string', shape: [], data: [toUtf8(bytes, encoding).toString()] });
    return;
  }
  const options = upload.readOptions(name, TABLE_KEYS);
  const { array, notes } = readTable(bytes, name, { ...options, encoding: options.encoding ?? charset });
  upload.addArray(name, array);
  upload.addNotes(name, notes);
}

function readSource(given: Source, upload: Upload, inflater: Inflater): void {
  const type = essenceOf(given.contentType);
  const isBare = type === REPLY_TYPES.raw && upload.describes(given.name);
  const source = isGzip(given.bytes) && !isBare ? { ...given, bytes: inflater.gunzip(given.bytes) } : given;
  const { name, bytes, isPart } = source;
  const format = type === JSON_TYPE ? 'json' : formatOf(source, type, upload);
  if (format === 'table') {
    readText(source, upload);
  } else if (format === 'npy') {
    upload.addArray(name, readNpy(bytes, name));
  } else if (format === 'raw') {
    upload.addArray(name, readRaw(bytes, name, upload.readOptions(name, RAW_KEYS)));
  } else if (format === 'fortran') {
    upload.addArray(name, readFortranRecords(bytes, name, upload.readOptions(name, FORTRAN_KEYS)));
  } else if (format === 'npz') {
    const arrays = readNpz(bytes, inflater);
    const order = [...upload.signature.arrays.keys()];
    for (const [member, array] of arrays) {
      upload.addArray(
        isPart && arrays.size === 1 ? name : (order[Number(/^arr_(\d+)$/.exec(member)?.[1])] ?? member),
        array,
      );
    }
  } else if (isPart) {
    const { array, plain } = arrayFromJson(
      jsonText(bytes),
      name,
      upload.anyArrays ? 'keys' : upload.signature.arrays.get(name)?.quoted,
    );
    upload.addArray(name, array, plain);
  } else {
    readJsonBody(bytes, upload);
  }
}

export function decodeBody(
  bytes: Uint8Array,
  contentType: string | undefined,
  upload: Upload,
  inflater: Inflater,
): void {
  if (bytes.length > 0 || essenceOf(contentType) === REPLY_TYPES.raw) {
    readSource({ name: upload.firstName, bytes, contentType, isPart: false }, upload, inflater);
  } else if (upload.arrays.size === 0) {
    throw valueError(`the body is empty; send JSON, such as {"${upload.firstName}": [1, 2, 3]}, or a file`);
  }
}

export function decodeForm(parts: readonly Part[], upload: Upload, inflater: Inflater): void {
  const isOption = ({ name }: Part): boolean => upload.optionFor(name) !== undefined;
  // Options first, wherever they stand, because they say how to read the arrays.
  for (const { name, bytes } of parts.filter(isOption)) {
    if (bytes.length > MAX_FIELD_BYTES) throw valueError(`an option may take ${MAX_FIELD_BYTES} bytes`, name);
    upload.addText(name, [bytes.toString()]);
  }
  for (const { name, bytes, contentType, isFile } of parts.filter((part) => !isOption(part))) {
    upload.expectArray(name);
    const isOneLine =
      !isFile && !upload.anyArrays && bytes.length <= MAX_FIELD_BYTES && /^[\w.,+-]+$/.test(bytes.toString('latin1'));
    // A part with no type of its own is reported as text/plain.
    const type = essenceOf(contentType) === REPLY_TYPES.text ? '' : contentType;
    if (isOneLine) upload.addText(name, [bytes.toString()]);
    else readSource({ name, bytes, contentType: type, isPart: true }, upload, inflater);
  }
}
