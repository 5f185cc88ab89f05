// Just enough ZIP for `.npz` and `.xlsx`. Libraries for it copy each member and take its checksum in JavaScript; this hands out views.
import { type LinalgError, limitError, quote, valueError } from '../errors.js';
import { asBuffer, hasSignature } from './bytes.js';
import { checksum } from './checksum.js';
import type { Inflater } from './inflate.js';
import { MAX_ARRAYS, type Pieces } from './options.js';

export const LOCAL_SIGNATURE = 'PK\x03\x04';
export const END_SIGNATURE = 'PK\x05\x06';
const CENTRAL_SIGNATURE = 'PK\x01\x02';
const END64_SIGNATURE = 'PK\x06\x06';
const LOCATOR64_SIGNATURE = 'PK\x06\x07';
const LOCAL_BYTES = 30;
const CENTRAL_BYTES = 46;
const END_BYTES = 22;
const IN_ZIP64 = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;

export interface ZipMember {
  /** The kind of file that holds it, for errors. */
  readonly kind: string;
  readonly name: string;
  readonly method: number;
  readonly crc: number;
  readonly size: number;
  readonly stored: Uint8Array;
}

function damaged(kind: string, what: string): LinalgError {
  return valueError(`the ${kind} file is cut off or damaged: ${what}`);
}

function expectRecord(file: Buffer, kind: string, at: number, signature: string, bytes: number): void {
  if (at + bytes > file.length || !hasSignature(file, signature, at))
    throw damaged(kind, `no ZIP record at byte ${at}`);
}

function findDirectory(file: Buffer, kind: string): { at: number; count: number } {
  const end = file.length < END_BYTES ? -1 : file.lastIndexOf(END_SIGNATURE, file.length - END_BYTES, 'latin1');
  if (end < 0) throw damaged(kind, `its ${file.length} bytes do not end in a ZIP directory`);
  if (end < 20 || !hasSignature(file, LOCATOR64_SIGNATURE, end - 20)) {
    return { at: file.readUInt32LE(end + 16), count: file.readUInt16LE(end + 10) };
  }
  const end64 = Number(file.readBigUInt64LE(end - 12));
  expectRecord(file, kind, end64, END64_SIGNATURE, 56);
  return { at: Number(file.readBigUInt64LE(end64 + 48)), count: Number(file.readBigUInt64LE(end64 + 32)) };
}

/** Replaces each of `fields` that was too large for 32 bits with the next value of the ZIP64 extra field. */
function widen(fields: number[], extra: Buffer, kind: string): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at += 4;
  return fields.map((field) => {
    if (field !== IN_ZIP64) return field;
    at += 8;
    if (at > extra.length) throw damaged(kind, 'a ZIP64 size is missing');
    return Number(extra.readBigUInt64LE(at - 8));
  });
}

/** If `start` begins an archive: how far from an 8-byte boundary to put it, so that its first member lies on one. */
export function alignmentShift(start: Buffer): number {
  if (start.length < LOCAL_BYTES || !hasSignature(start, LOCAL_SIGNATURE)) return 0;
  return -(LOCAL_BYTES + start.readUInt16LE(26) + start.readUInt16LE(28)) & 7;
}

/** Members are changed in place, and shared bytes would also multiply the body. */
function refuseOverlaps(members: readonly ZipMember[]): void {
  let end = 0;
  for (const { kind, name, stored } of members.toSorted((a, b) => a.stored.byteOffset - b.stored.byteOffset)) {
    if (stored.byteOffset < end) throw damaged(kind, `${quote(name)} overlaps another member`);
    end = stored.byteOffset + stored.length;
  }
}

export function isZip(bytes: Uint8Array): boolean {
  return hasSignature(bytes, LOCAL_SIGNATURE) || hasSignature(bytes, END_SIGNATURE);
}

export function listZip(bytes: Uint8Array, kind = '.npz', most = MAX_ARRAYS): ZipMember[] {
  const file = asBuffer(bytes);
  let { at, count } = findDirectory(file, kind);
  if (count > most) throw limitError(`the archive has ${count} members; it may have ${most}`);
  const members: ZipMember[] = [];
  for (; count > 0; count--) {
    expectRecord(file, kind, at, CENTRAL_SIGNATURE, CENTRAL_BYTES);
    const nameEnd = at + CENTRAL_BYTES + file.readUInt16LE(at + 28);
    const extraEnd = nameEnd + file.readUInt16LE(at + 30);
    const name = file.toString('utf8', at + CENTRAL_BYTES, nameEnd);
    if (file.readUInt16LE(at + 8) & 1) throw valueError(`the member ${quote(name)} is encrypted; send it unencrypted`);
    const fields = [24, 20, 42].map((offset) => file.readUInt32LE(at + offset));
    const [size, storedSize, local] = widen(fields, file.subarray(nameEnd, extraEnd), kind);
    expectRecord(file, kind, local, LOCAL_SIGNATURE, LOCAL_BYTES);
    const start = local + LOCAL_BYTES + file.readUInt16LE(local + 26) + file.readUInt16LE(local + 28);
    const end = start + storedSize;
    if (end > file.length) throw damaged(kind, `${quote(name)} runs to byte ${end} of ${file.length}`);
    members.push({
      kind,
      name,
      size,
      method: file.readUInt16LE(at + 10),
      crc: file.readUInt32LE(at + 16),
      stored: file.subarray(start, end),
    });
    at = extraEnd + file.readUInt16LE(at + 32);
  }
  refuseOverlaps(members);
  return members;
}

export function extract({ kind, name, method, crc, size, stored }: ZipMember, inflater: Inflater): Uint8Array {
  if (method !== STORED && method !== DEFLATED) {
    throw valueError(`the member ${quote(name)} uses compression method ${method}; store or deflate it`);
  }
  const bytes = method === STORED ? stored : inflater.inflate(stored, size, `the ${kind} file's member ${quote(name)}`);
  if (bytes.length !== size) throw damaged(kind, `${quote(name)} has ${bytes.length} bytes, and claims ${size}`);
  if (checksum(bytes) !== crc) throw damaged(kind, `the checksum of ${quote(name)} is wrong`);
  return bytes;
}

/** The 26 bytes that a member's local and central records share. */
function describeMember(name: Buffer, pieces: Pieces): { fields: Buffer; size: number } {
  const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
  const fields = Buffer.alloc(26);
  fields.writeUInt16LE(20, 0);
  // UTF-8 names, and the date 1980-01-01.
  fields.writeUInt16LE(0x800, 2);
  fields.writeUInt16LE(0x21, 8);
  fields.writeUInt32LE(
    pieces.reduce((crc, piece) => checksum(piece, crc), 0),
    10,
  );
  fields.writeUInt32LE(size % 2 ** 32, 14);
  fields.writeUInt32LE(size % 2 ** 32, 18);
  fields.writeUInt16LE(name.length, 22);
  return { fields, size };
}

/** An archive of stored members. */
export function writeZip(members: ReadonlyMap<string, Pieces>): Pieces {
  const out: Pieces = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [text, pieces] of members) {
    const name = Buffer.from(text);
    const { fields, size } = describeMember(name, pieces);
    out.push(Buffer.concat([Buffer.from(LOCAL_SIGNATURE), fields, name]), ...pieces);
    const rest = Buffer.alloc(14);
    rest.writeUInt32LE(offset, 10);
    directory.push(Buffer.from(`${CENTRAL_SIGNATURE}\x14\x00`), fields, rest, name);
    offset += LOCAL_BYTES + name.length + size;
    if (offset >= IN_ZIP64) throw limitError('an .npz reply may hold 4 GiB; ask for one output at a time, as npy');
  }
  const listing = Buffer.concat(directory);
  const end = Buffer.alloc(END_BYTES);
  end.write(END_SIGNATURE);
  end.writeUInt16LE(members.size, 8);
  end.writeUInt16LE(members.size, 10);
  end.writeUInt32LE(listing.length, 12);
  end.writeUInt32LE(offset, 16);
  return [...out, listing, end];
}
