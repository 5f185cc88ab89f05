// Sequential unformatted files. Each record lies between two markers that hold its length. A long one is split into
// subrecords: a negative leading marker says that more follow, and a negative trailing one that some came before.
import { type BinaryArray, bytesOf } from '../array/nd-array.js';
import { transpose } from '../array/permute.js';
import { valueError } from '../errors.js';
import { type Format, writerOfFirst } from './format.js';
import type { BinaryOptions, Pieces } from './options.js';
import { readRaw } from './raw.js';

/** gfortran's longest subrecord. */
const MAX_SUBRECORD_BYTES = 2_147_483_639;

interface Framing {
  readonly markerBytes: 4 | 8;
  readonly bigEndian: boolean;
}

const FRAMINGS: readonly Framing[] = [
  { markerBytes: 4, bigEndian: false },
  { markerBytes: 4, bigEndian: true },
  { markerBytes: 8, bigEndian: false },
  { markerBytes: 8, bigEndian: true },
];

/** How far a framing holds. */
interface Survey {
  readonly framing: Framing;
  readonly records: number;
  /** Subrecords that are not empty. */
  readonly filled: number;
  readonly fault?: string;
}

type Visit = (record: number, start: number, end: number, isLast: boolean) => void;

/** Calls `visit` for each subrecord; records count from 1. */
function walk(file: Uint8Array, framing: Framing, visit?: Visit): Survey {
  const { markerBytes, bigEndian } = framing;
  const view = new DataView(file.buffer, file.byteOffset, file.length);
  const marker = (at: number): number =>
    markerBytes === 4 ? view.getInt32(at, !bigEndian) : Number(view.getBigInt64(at, !bigEndian));
  let at = 0;
  let records = 0;
  let filled = 0;
  let continued = false;
  const stop = (fault?: string): Survey => ({
    framing,
    records,
    filled,
    fault: fault && `record ${records + 1}, at byte ${at}: ${fault}`,
  });
  while (at < file.length || continued) {
    if (at + 2 * markerBytes > file.length) return stop(`the file is cut off at byte ${file.length}`);
    const leading = marker(at);
    const end = at + markerBytes + Math.abs(leading);
    if (end + markerBytes > file.length) {
      return stop(`its marker claims ${Math.abs(leading)} bytes, but the file is cut off at byte ${file.length}`);
    }
    if (marker(end) !== (continued ? -1 : 1) * Math.abs(leading)) {
      return stop(`its markers disagree: ${leading} before it and ${marker(end)} after`);
    }
    continued = leading < 0;
    if (leading !== 0) filled++;
    visit?.(records + 1, at + markerBytes, end, !continued);
    if (!continued) records++;
    at = end + markerBytes;
  }
  return stop();
}

/** The framing that holds to the end, with the fewest records, since zeros read as empty ones; or else the furthest. */
function survey(file: Uint8Array, endian?: BinaryOptions['endian']): Survey {
  return FRAMINGS.filter(({ bigEndian }) => !endian || bigEndian === (endian === 'big'))
    .map((framing) => walk(file, framing))
    .reduce((best, next) => {
      if (next.fault) return best.fault && next.filled > best.filled ? next : best;
      return best.fault || next.records < best.records ? next : best;
    });
}

/** Whether the file starts with a whole subrecord that is not empty, which bare values hardly ever do by chance. */
export function startsWithRecord(file: Uint8Array): boolean {
  return survey(file).filled > 0;
}

/** Reads the file's records as `options` say. The array may share, and change, `file`'s bytes. */
export function readFortranRecords(file: Uint8Array, name: string, options: BinaryOptions): BinaryArray {
  const { record: chosen } = options;
  const { framing, records, fault } = survey(file, options.endian);
  if (fault) throw valueError(`${fault}; a stream file, which has no markers, is application/octet-stream`, name);
  if (records === 0) throw valueError('the file is empty: it has no record', name);
  if (chosen !== undefined && chosen > records)
    throw valueError(`the file has ${records} records, not ${chosen}`, 'record');

  // The values are moved together over the markers.
  let filled = -1;
  let first = 0;
  let recordStart = 0;
  let rows = 0;
  let rowBytes = 0;
  walk(file, framing, (record, start, end, isLast) => {
    if (chosen !== undefined && record !== chosen) return;
    if (filled < 0) filled = first = recordStart = Math.max(start - ((file.byteOffset + start) % 8), 0);
    if (filled !== start) file.copyWithin(filled, start, end);
    filled += end - start;
    if (!isLast || filled === recordStart) return;
    if (rows++ === 0) rowBytes = filled - recordStart;
    if (filled - recordStart !== rowBytes) {
      const sizes = `record ${record} has ${filled - recordStart} bytes where the first has ${rowBytes}`;
      throw valueError(`${sizes}, so they are not rows of a matrix; pick one with record=k`, name);
    }
    recordStart = filled;
  });

  const layout = options.layout ?? 'column_major';
  const bare = { ...options, layout, endian: framing.bigEndian ? 'big' : 'little', record: undefined } as const;
  return readRaw(file.subarray(first, filled), name, { ...bare, recl: rows > 1 ? rowBytes : undefined });
}

/** One record of column-major values, little-endian, with 4-byte markers. */
export function writeFortranRecord(array: BinaryArray): Pieces {
  const bytes = bytesOf(transpose(array).data);
  const marker = (length: number): Uint8Array => bytesOf(Int32Array.of(length));
  const pieces: Pieces = [];
  let at = 0;
  do {
    const part = bytes.subarray(at, at + MAX_SUBRECORD_BYTES);
    const more = at + part.length < bytes.length;
    pieces.push(marker(more ? -part.length : part.length), part, marker(at > 0 ? -part.length : part.length));
    at += part.length;
  } while (at < bytes.length);
  return pieces;
}

export const fortranRecords: Format = {
  name: 'Fortran sequential records',
  holds: 'One array',
  mediaTypes: ['application/x-fortran-unformatted'],
  resembles: startsWithRecord,
  quad: 'widened',
  options: ['dtype', 'shape', 'layout', 'endian', 'record', 'offset'],
  read: (bytes, { name, options }) => ({ read: () => ({ array: readFortranRecords(bytes, name, options) }) }),
  replies: {
    fortran: {
      gives: 'One record of column-major, little-endian values with 4-byte markers, described as `raw` is',
      outputs: 'first',
      holds: ['quad'],
      bare: true,
      write: writerOfFirst((array) => writeFortranRecord(array as BinaryArray)),
    },
  },
};
