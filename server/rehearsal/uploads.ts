import { createServer, type RequestListener } from 'node:http';
import { BodyReceiver } from '../../routes/receive.js';
import { freeBuffer } from '../../src/array/buffer-pool.js';
import { Admission, Ticket } from '../../workers/admission.js';
import { Buffers } from '../../workers/buffers.js';
import { resolveSettings } from '../settings.js';
import { headOf, overLoopback } from './loopback.js';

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
        reply.writeHead(expected.equals(body) ? 200 : 400, { 'content-length': 0 }).end();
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
  try {
    await overLoopback(createServer(checkingListener(body, buffers)), 1, MOST_MS, async (post) => {
      for (let sent = 0; sent < UPLOADS; sent++)
        if ((await post(headOf('/', body), body)) !== 200) throw new Error('a direct read changed an upload');
    });
    freeBuffer(body.buffer);
  } finally {
    buffers.clear();
  }
}
