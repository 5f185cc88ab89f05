import { IncomingMessage } from 'node:http';
import type { Readable } from 'node:stream';
import { freeBuffer } from '../../src/array/buffer-pool.js';

// A refused upload is read to its end within these bounds, and then its connection is dropped.
const DISCARD_BYTES = 1 << 30;
const DISCARD_MS = 30_000;
const DISCARD_STALL_MS = 5000;
/** Smaller chunks are not worth a call to free. */
const FREED_CHUNK_BYTES = 16 << 10;

export function isStillUploading(request: IncomingMessage): boolean {
  const { headers } = request;
  const hasBody = headers['transfer-encoding'] !== undefined || Number(headers['content-length']) > 0;
  return hasBody && request instanceof IncomingMessage && !request.complete && !request.destroyed;
}

/**
 * Node copies each chunk of an upload into memory of its own. Freed at once, the same few pages serve every chunk;
 * left to the collector, they pile up to the size of the body, each one fresh.
 */
export function freeChunk(source: Readable, chunk: Buffer): void {
  const isOursAlone = source instanceof IncomingMessage && source.listenerCount('data') === 1;
  if (isOursAlone && chunk.length >= FREED_CHUNK_BYTES && chunk.length === chunk.buffer.byteLength)
    freeBuffer(chunk.buffer as ArrayBuffer);
}

export function discardUpload(request: IncomingMessage, onEnd: () => void): void {
  const drop = (): void => void request.socket.destroy();
  const [whole, stall] = [DISCARD_MS, DISCARD_STALL_MS].map((ms) => setTimeout(drop, ms).unref());
  let discarded = 0;
  request.on('data', (chunk: Buffer) => {
    discarded += chunk.length;
    freeChunk(request, chunk);
    if (discarded > DISCARD_BYTES) drop();
    else stall.refresh();
  });
  request.once('end', onEnd).once('close', () => {
    clearTimeout(whole);
    clearTimeout(stall);
  });
}
