import { once } from 'node:events';
import { Agent, createServer, type RequestListener, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { BodyReceiver } from '../routes/receive.js';
import { freeBuffer } from '../src/array/buffer-pool.js';
import { Admission, Ticket } from '../workers/admission.js';
import { Buffers } from '../workers/buffers.js';
import { resolveSettings } from './settings.js';

/** The newest Node whose insides `routes/direct-read.ts` has been tested against. */
const NEWEST_NODE = 24;
const UPLOADS = 12;
const UPLOAD_BYTES = 8 << 20;
const MOST_MS = 5000;

/** Answers 200 if the body is `expected`. */
function checkingListener(expected: Buffer, buffers: Buffers): RequestListener {
  const settings = resolveSettings({});
  const ticket = new Ticket(new Admission(settings));
  const service = { settings, buffers, readsDirectly: true };
  return (upload, reply) => {
    const receiver: BodyReceiver = new BodyReceiver(upload, expected.length, ticket, service, {
      onBody(body) {
        reply.writeHead(expected.equals(body) ? 200 : 400).end();
        buffers.returnBody(body.buffer);
      },
      onRefusal: () => reply.destroy(),
    });
    reply.on('close', () => receiver.abandon());
  };
}

/**
 * Sends uploads to a listener of its own, over one loopback connection, and throws unless direct reads bring each one
 * whole. It also has V8 compile that path now, and not during a new replica's first large requests.
 */
export async function rehearseUploads(): Promise<void> {
  if (Number.parseInt(process.versions.node, 10) > NEWEST_NODE)
    throw new Error(`direct reads are not tested past Node ${NEWEST_NODE}`);
  // The pattern's length is odd, so a chunk that is lost or repeated shifts all the rest.
  const body = Buffer.alloc(UPLOAD_BYTES, 'abcdefghijklmnopqrstuvw');
  const buffers = new Buffers();
  const sink = createServer(checkingListener(body, buffers));
  const [agent, signal] = [new Agent({ keepAlive: true, maxSockets: 1 }), AbortSignal.timeout(MOST_MS)];
  try {
    await once(sink.listen(0, '127.0.0.1'), 'listening');
    const { port } = sink.address() as AddressInfo;
    for (let sent = 0; sent < UPLOADS; sent++) {
      const upload = request({ host: '127.0.0.1', port, method: 'POST', agent, signal }).on('error', () => {});
      const [reply] = await once(upload.end(body), 'response');
      if (reply.resume().statusCode !== 200) throw new Error('a direct read changed an upload');
    }
    freeBuffer(body.buffer);
  } finally {
    agent.destroy();
    sink.close().closeAllConnections();
    buffers.clear();
  }
}
