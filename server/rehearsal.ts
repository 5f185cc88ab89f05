import { once } from 'node:events';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { freeChunk } from '../routes/discard.js';
import { freeBuffer } from '../src/array/buffer-pool.js';

const UPLOADS = 16;
const UPLOAD_BYTES = 8 << 20;
const MOST_MS = 3000;

/**
 * Sends some uploads over loopback to a listener that only drops them. Otherwise V8 compiles Node's part of that path
 * during a new replica's first large requests, and makes them about a quarter slower.
 */
export async function warmUpUploads(): Promise<void> {
  const sink = createServer((upload, reply) =>
    upload.on('data', (chunk) => freeChunk(upload, chunk)).on('end', () => reply.end()),
  );
  const body = new Uint8Array(UPLOAD_BYTES);
  const signal = AbortSignal.timeout(MOST_MS);
  try {
    await once(sink.listen(0, '127.0.0.1'), 'listening');
    const { port } = sink.address() as AddressInfo;
    for (let sent = 0; sent < UPLOADS; sent++) {
      const upload = request({ host: '127.0.0.1', port, method: 'POST', agent: false, signal }).on('error', () => {});
      const [reply] = await once(upload.end(body), 'response');
      reply.resume();
    }
    freeBuffer(body.buffer);
  } finally {
    sink.close().closeAllConnections();
  }
}
