import { isUtf8 } from 'node:buffer';
import { quote, unsupportedError, valueError } from '../errors.js';
import { asBuffer, hasSignature } from './bytes.js';

const CHUNK_BYTES = 1 << 20;
const SAMPLE_BYTES = 512;

/** UTF-16 by its byte-order mark or, without one, by the zeros in every other byte of mostly ASCII text. */
export function utf16Of(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (hasSignature(bytes, '\xff\xfe')) return 'utf-16le';
  if (hasSignature(bytes, '\xfe\xff')) return 'utf-16be';
  const pairs = Math.min(bytes.length, SAMPLE_BYTES) >> 1;
  let little = 0;
  let big = 0;
  for (let at = 0; at < 2 * pairs; at += 2) {
    if (bytes[at] >= 0x09 && bytes[at + 1] === 0) little++;
    if (bytes[at + 1] >= 0x09 && bytes[at] === 0) big++;
  }
  if (Math.max(little, big) <= 0.75 * pairs) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

function transcode(bytes: Uint8Array, encoding: string): Buffer {
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(
      encoding
        .toLowerCase()
        .replace(/^latin-1$/, 'latin1')
        .replace(/-sig$/, ''),
      { fatal: true },
    );
  } catch {
    throw valueError(`${quote(encoding)} is unknown; use a name such as utf-8, utf-16le or windows-1252`, 'encoding');
  }
  const pieces: Buffer[] = [];
  try {
    // Streaming also avoids a shortcut in some Node releases that reads Windows-1252 as Latin-1.
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      pieces.push(Buffer.from(decoder.decode(bytes.subarray(at, at + CHUNK_BYTES), { stream: true })));
    }
    decoder.decode();
  } catch {
    throw valueError(`the text is cut off, or is not ${decoder.encoding}; name its encoding with the option encoding`);
  }
  return Buffer.concat(pieces);
}

export function withoutByteOrderMark(bytes: Uint8Array): Buffer {
  return asBuffer(hasSignature(bytes, '\xef\xbb\xbf') ? bytes.subarray(3) : bytes);
}

/** The text as UTF-8, uncopied if it is that already. Text that is neither UTF-8 nor UTF-16 is taken as Windows-1252. */
export function toUtf8(bytes: Uint8Array, encoding?: string): Buffer {
  if (hasSignature(bytes, '\xff\xfe\0\0') || hasSignature(bytes, '\0\0\xfe\xff')) {
    throw unsupportedError('this is UTF-32 text, which is not read; save it with the encoding UTF-8');
  }
  const wide = utf16Of(bytes);
  const chosen = encoding && !/^utf-?16$/i.test(encoding) ? encoding : (wide ?? encoding);
  if (chosen) return transcode(bytes, chosen);
  const text = withoutByteOrderMark(bytes);
  return isUtf8(text) ? text : transcode(text, 'windows-1252');
}
