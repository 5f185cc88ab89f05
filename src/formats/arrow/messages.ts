import { Cursor } from '../binary/cursor.js';
import { Damage, Unread } from '../binary/faults.js';
import { hasSignature } from '../bytes.js';
import { FlatTable } from './flatbuffer.js';

export const FILE_SIGNATURE = 'ARROW1';
export const FEATHER_1_SIGNATURE = 'FEA1';
export const Kind = { schema: 1, dictionary: 2, batch: 3 } as const;
/** The values of `MetadataVersion`. */
export const Version = { v4: 3, v5: 4 } as const;

const CONTINUATION = -1;

export interface Message {
  readonly version: number;
  readonly kind: number;
  readonly header: FlatTable;
  readonly body: Uint8Array;
}

/** A table's schema, and the places of its messages in the order in which they apply. */
export interface Layout {
  readonly version: number;
  readonly schema: FlatTable;
  readonly places: number[];
}

/** Reads up to a message's body. Undefined at the mark that ends a stream. */
export function readMetadata(file: Cursor): FlatTable | undefined {
  const first = file.int(4);
  // Before version 0.15 the length came first.
  const length = first === CONTINUATION ? file.int(4) : first;
  return length === 0 ? undefined : new FlatTable(new Cursor(file.take(length)), 0);
}

function readMessage(file: Cursor): Message | undefined {
  const message = readMetadata(file);
  if (!message) return undefined;
  const version = message.int(0, 2);
  if (version < Version.v4) throw new Unread('the metadata of an Arrow before 0.8');
  return { version, kind: message.int(1, 1), header: message.required(2), body: file.take(message.int(3, 8)) };
}

export function messageAt(file: Cursor, place: number): Message {
  const message = readMessage(file.seek(place));
  if (!message) throw new Damage(`there is no message at byte ${place}`);
  return message;
}

function streamLayout(file: Cursor): Layout {
  const { version, kind, header } = messageAt(file, 0);
  if (kind !== Kind.schema) throw new Damage('it does not begin with a schema');
  const places: number[] = [];
  for (let place = file.at; file.left > 0 && readMessage(file); place = file.at) places.push(place);
  if (file.take(file.left).some((byte) => byte !== 0)) throw new Damage('more data follows the end of the stream');
  return { version, schema: header, places };
}

function fileLayout(file: Cursor): Layout {
  const end = file.bytes.length - FILE_SIGNATURE.length - 4;
  if (end < 0 || !hasSignature(file.bytes, FILE_SIGNATURE, end + 4)) throw new Damage('it does not end in a footer');
  const length = file.seek(end).int(4);
  const footer = new FlatTable(new Cursor(file.seek(end - length).take(length)), 0);
  const places: number[] = [];
  let unlisted = end;
  // The dictionaries, and then the batches.
  for (const field of [2, 3]) {
    for (let block = 0, count = footer.count(field, 24); block < count; block++) {
      const place = footer.word(field, 3, block, 0);
      messageAt(file, place);
      unlisted -= file.at - place;
      if (unlisted < 0) throw new Damage('its batches overlap');
      places.push(place);
    }
  }
  // Some writers leave the footer's version out.
  const version = places.length > 0 ? messageAt(file, places[0]).version : Version.v5;
  return { version, schema: footer.required(1), places };
}

export function readLayout(file: Cursor): Layout {
  if (hasSignature(file.bytes, FEATHER_1_SIGNATURE)) throw new Unread('the layout of Feather version 1');
  return hasSignature(file.bytes, FILE_SIGNATURE) ? fileLayout(file) : streamLayout(file);
}
