import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Connection } from '../../routes/shortcut/connection.js';
import { Turns } from '../../routes/turns.js';
import { PATIENTLY } from '../helpers/service.js';
import { mean } from '../helpers/tiny-requests.js';
import { openWire } from '../helpers/wire.js';

describe('a connection by itself', () => {
  async function connectTo(reply: string, keepAliveMs: number) {
    const events = [];
    const host = {
      responder: {
        callOf: () => ({}),
        answer: (_call, _body, socket) => () => {
          socket.write(reply);
          events.push('answered');
        },
      },
      turns: new Turns(),
      keepAliveMs,
      isOpen: true,
      giveToNode: () => events.push('given to Node'),
      forget: () => events.push('forgotten'),
    };
    const server = createServer().listen(0, '127.0.0.1');
    await once(server, 'listening');
    const [[socket], wire] = await Promise.all([once(server, 'connection'), openWire(server.address().port)]);
    server.close();
    onTestFinished(() => void socket.destroy());
    wire.send(mean());
    await once(socket, 'readable');
    new Connection(socket, host);
    return { wire, events };
  }

  it('is closed and forgotten if it stays idle', async () => {
    const { wire, events } = await connectTo('done\r\n\r\n', 1);
    expect([await wire.next(), await wire.next()]).toEqual(['done\r\n\r\n', 'closed']);
    await expect.poll(() => events, PATIENTLY).toEqual(['answered', 'forgotten']);
  });

  it('goes to Node if it asks again while a reply is backed up', async () => {
    const { wire, events } = await connectTo('a'.repeat(64 << 20), 60_000);
    wire.socket.pause();
    await expect.poll(() => events, PATIENTLY).toEqual(['answered']);
    wire.send(mean());
    await expect.poll(() => events, PATIENTLY).toEqual(['answered', 'forgotten', 'given to Node']);
  });
});
