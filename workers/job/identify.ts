import { quote, unsupportedError, valueError } from '../../src/errors.js';
import { hasSignature } from '../../src/formats/bytes.js';
import type { Format } from '../../src/formats/format.js';
import { FORMATS } from '../../src/formats/formats.js';
import { json } from '../../src/formats/json/format.js';
import type { ReadOptions } from '../../src/formats/options.js';
import { raw } from '../../src/formats/raw.js';
import { refuseForeignFile } from '../../src/formats/recognise.js';
import { text } from '../../src/formats/text.js';
import { BODY_FORMATS, essenceOf, FORM_TYPE, REPLY_TYPES, VAGUE_TYPES } from './media-types.js';
import type { Upload } from './upload.js';

/** What clients say whether it is true or not, or when they do not know. */
const IDLE_CHARSET = /^(utf-?8|(us-)?ascii$|binary$|unknown)/;
const MARKS = ['\xef\xbb\xbf', '\xff\xfe', '\xfe\xff'];

/** Bytes that hold the array `name`; or, for a whole body, perhaps all the arguments. */
export interface Source {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly contentType?: string;
  /** For a part of a form: the names of all its parts. */
  readonly form?: readonly string[];
}

function recognised(bytes: Uint8Array): Format | undefined {
  return FORMATS.find((format) => format.recognises?.(bytes));
}

/** The format that the bytes declare, if they do. Throws for a kind of file that is known and not read. */
function declared(bytes: Uint8Array): Format | undefined {
  const format = recognised(bytes);
  if (!format) refuseForeignFile(bytes);
  return format;
}

/** The label decides, unless it says nothing, or the bytes plainly say otherwise. */
export function formatOf({ name, bytes, contentType, form }: Source, upload: Upload): Format {
  const type = essenceOf(contentType);
  const labelled = type.endsWith('+json') ? json : BODY_FORMATS.get(type);
  if (labelled === text) return declared(bytes) ?? (type === REPLY_TYPES.text && json.resembles?.(bytes) ? json : text);
  if (labelled && labelled !== raw) return (labelled.recognises && recognised(bytes)) || labelled;
  const isDescribed = upload.describes(name);
  if (upload.has(name, 'recl') && (labelled || VAGUE_TYPES.has(type))) return raw;
  // Forms label any unknown file so, and there it means nothing.
  if (labelled && !form && isDescribed) return raw;
  if (labelled || VAGUE_TYPES.has(type)) {
    const format = declared(bytes) ?? FORMATS.find((other) => other.resembles?.(bytes));
    if (format || labelled || isDescribed) return format ?? raw;
    const advice = 'for bare values, give dtype, such as dtype=float64';
    throw valueError(`these bytes are in no format that describes itself; ${advice}`, name);
  }
  // Most formats go by several unregistered types.
  const format = declared(bytes);
  if (format) return format;
  const known = `${[...BODY_FORMATS.keys()].join(', ')} or ${FORM_TYPE}`;
  throw unsupportedError(`the Content-Type ${quote(contentType ?? '')} is not read; send one of ${known}`);
}

function parameterOf(contentType: string, name: string): string | undefined {
  return new RegExp(`;\\s*${name}="?([\\w-]+)`, 'i').exec(contentType)?.[1].toLowerCase();
}

/** The reading options that a Content-Type implies. Those that the caller gives win over them. */
export function impliedOptions({ bytes, contentType = '' }: Source): ReadOptions {
  const charset = parameterOf(contentType, 'charset');
  const header = parameterOf(contentType, 'header');
  return {
    // A byte-order mark knows better than a label.
    encoding: IDLE_CHARSET.test(charset ?? '') || MARKS.some((mark) => hasSignature(bytes, mark)) ? undefined : charset,
    header: header === 'present' || (header === 'absent' ? false : undefined),
    delimiter: essenceOf(contentType) === 'text/tab-separated-values' ? 'tab' : undefined,
  };
}
