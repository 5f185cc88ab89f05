import { readFile } from 'node:fs/promises';
import { Socket } from 'node:net';
import type { FastifyReply } from 'fastify';

/**
 * The bytes that Linux still holds for the client, as text; undefined elsewhere. Linux takes megabytes of a reply at
 * once, and asks for more only when a third of them has gone, so to Node a slow reader looks like one that has stopped.
 */
async function unsentBytes({ localPort = 0, remotePort = 0, remoteFamily }: Socket): Promise<string | undefined> {
  const table = await readFile(`/proc/net/${remoteFamily === 'IPv6' ? 'tcp6' : 'tcp'}`, 'latin1').catch(() => '');
  const [local, remote] = [localPort, remotePort].map((port) => port.toString(16).padStart(4, '0'));
  return table.match(new RegExp(`(?<=:${local} \\w+:${remote} \\w+ )\\w+`, 'gi'))?.join();
}

/** Ends the connection if the client takes nothing of the reply for a whole `stallTimeoutMs`. */
export function dropIfStalled({ raw, request }: FastifyReply, stallTimeoutMs: number): void {
  const { socket } = request.raw;
  if (!(socket instanceof Socket)) return;
  let before: string | undefined;
  raw.setTimeout(stallTimeoutMs, async () => {
    const unsent = await unsentBytes(socket);
    if (raw.writableFinished) return;
    const now = unsent && `${unsent} of ${socket.bytesWritten}`;
    if (now === before) raw.destroy();
    else raw.setTimeout(stallTimeoutMs);
    before = now;
  });
  // The limit is this download's, not that of a pipelined request behind it.
  raw.prependOnceListener('finish', () => socket.setTimeout(0));
}
