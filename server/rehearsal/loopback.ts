import { once } from 'node:events';
import type { Server } from 'node:http';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

/** Sends one whole request, and gives the reply's status. It rejects if the connection ends first. */
export type Post = (head: string, body: Uint8Array) => Promise<number>;

export function headOf(path: string, body: Uint8Array, headers = ''): string {
  return `POST ${path} HTTP/1.1\r\nhost: rehearsal\r\n${headers}content-length: ${body.length}\r\n\r\n`;
}

/** By bare sockets: Node's HTTP client shares code with its server, which V8 would then compile for both. */
function postOver(socket: Socket): Post {
  let settle: (status?: number) => void = () => {};
  let [status, missing] = [0, 0];
  socket.on('close', () => settle());
  socket.on('data', (chunk: Buffer) => {
    if (missing === 0) {
      const head = chunk.toString('latin1', 0, chunk.indexOf('\r\n\r\n') + 4);
      status = Number(head.slice(9, 12));
      missing = head.length + Number(/content-length: (\d+)/i.exec(head)?.[1]);
    }
    missing -= chunk.length;
    if (missing === 0) settle(status);
  });
  return (head, body) =>
    new Promise((resolve, reject) => {
      settle = (found) => (found ? resolve(found) : reject(new Error('no reply came')));
      if (socket.destroyed) settle();
      socket.cork();
      socket.write(head, 'latin1');
      socket.write(body);
      socket.uncork();
    });
}

/** Runs `use` on each of some connections to `server`, through a loopback port that is open for `mostMs` at the most. */
export async function overLoopback(
  server: Server,
  connections: number,
  mostMs: number,
  use: (post: Post, connection: number) => Promise<void>,
): Promise<void> {
  const sockets: Socket[] = [];
  const closings: Promise<unknown>[] = [];
  const keep = (socket: Socket): Socket => {
    sockets.push(socket.on('error', () => {}));
    closings.push(new Promise((closed) => socket.on('close', closed)));
    return socket;
  };
  const door = createServer({ noDelay: true, allowHalfOpen: true }, (socket) =>
    server.emit('connection', keep(socket)),
  );
  const shut = (): void => {
    door.close();
    for (const socket of sockets) socket.destroy();
  };
  const timer = setTimeout(shut, mostMs);
  try {
    await once(door.listen(0, '127.0.0.1'), 'listening');
    const { port } = door.address() as AddressInfo;
    await Promise.all(
      Array.from({ length: connections }, (_, at) => use(postOver(keep(connect(port, '127.0.0.1'))), at)),
    );
  } finally {
    clearTimeout(timer);
    shut();
    await Promise.all(closings);
  }
}
