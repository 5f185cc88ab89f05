import { EventEmitter, once } from 'node:events';
import { connect } from 'node:net';

/** A request as Latin-1 text, with `lines` as its headers before the length. */
export function requestText(target: string, body: string, lines = ['content-type: application/json']) {
  return [`POST ${target} HTTP/1.1`, 'host: a', ...lines, `content-length: ${body.length}`, '', body].join('\r\n');
}

/** A bare connection, for tests that choose each byte and when it is sent. */
export async function openWire(port: number) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true });
  const changes = new EventEmitter();
  let received = '';
  socket.setEncoding('latin1').on('data', (text) => {
    received += text;
    changes.emit('change');
  });
  socket.on('error', () => {}).on('close', () => changes.emit('change'));
  await once(socket, 'connect');

  const send = (text: string) => socket.write(text, 'latin1');
  /** The next whole reply, or `closed`. */
  const next = async () => {
    for (;;) {
      const headLength = received.indexOf('\r\n\r\n') + 4;
      const length = headLength + Number(/content-length: (\d+)/i.exec(received.slice(0, headLength))?.[1] ?? 0);
      if (headLength > 3 && received.length >= length) {
        const reply = received.slice(0, length);
        received = received.slice(length);
        return reply;
      }
      if (socket.closed) return `${received}closed`;
      await once(changes, 'change');
    }
  };
  const ask = (text: string) => {
    send(text);
    return next();
  };
  return { socket, send, next, ask };
}
