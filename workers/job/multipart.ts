import { Busboy } from '@fastify/busboy';
import { limitError, valueError } from '../../src/errors.js';
import { asBuffer } from '../../src/formats/bytes.js';
import { MAX_ARRAYS } from '../../src/formats/options.js';

/** Room for as many fields as there may be arrays. */
const MAX_PARTS = 2 * MAX_ARRAYS;
const MAX_HEAD_BYTES = 4096;

export interface Part {
  readonly name: string;
  readonly isFile: boolean;
  readonly contentType: string;
  readonly bytes: Buffer;
}

/** Busboy drops a part's type's parameters, such as `header=present`. They stand in the head before its first bytes. */
function typeWithParameters(body: Buffer, first: Buffer | undefined): string | undefined {
  if (first?.buffer !== body.buffer) return undefined;
  const end = first.byteOffset - body.byteOffset;
  const head = body.toString('latin1', Math.max(body.lastIndexOf('\n--', end - 1), end - MAX_HEAD_BYTES, 0), end);
  return /^content-type:[ \t]*(.*;.*)$/im.exec(head)?.[1];
}

/** Splits a `multipart/form-data` body. The parts are views of it, wherever busboy hands them over in one piece. */
export function splitForm(body: Uint8Array, contentType: string): Promise<Part[]> {
  return new Promise((resolve, reject) => {
    const fail = (error: unknown): void =>
      reject(valueError(`the multipart body is cut off or malformed: ${(error as Error).message}`));
    const found: (Omit<Part, 'bytes'> & { chunks: Buffer[] })[] = [];
    try {
      // Fields are taken as files too, so that their bytes are not decoded or cut short.
      const parser = Busboy({
        headers: { 'content-type': contentType },
        isPartAFile: () => true,
        limits: { parts: MAX_PARTS },
      });
      parser.on('file', (name, stream, filename, _, type) => {
        const chunks: Buffer[] = [];
        found.push({ name: name ?? '', isFile: !!filename, contentType: type, chunks });
        stream.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', fail);
      });
      parser.on('partsLimit', () => reject(limitError(`a form may have ${MAX_PARTS} parts`)));
      parser.on('error', fail);
      parser.on('finish', () =>
        resolve(
          found.map(({ chunks, ...part }) => ({
            ...part,
            contentType: typeWithParameters(asBuffer(body), chunks[0]) ?? part.contentType,
            bytes: chunks.length === 1 ? chunks[0] : Buffer.concat(chunks),
          })),
        ),
      );
      parser.end(asBuffer(body));
      // All the input is in memory, so the parser needs only the microtask and tick queues. Some bad forms leave it waiting.
      setImmediate(() => setImmediate(fail, new Error('it has no closing boundary')));
    } catch (error) {
      fail(error);
    }
  });
}
