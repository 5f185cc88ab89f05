import type { Socket } from 'node:net';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import type { Service } from '../service.js';
import type { Turns } from '../turns.js';
import { Connection, type ConnectionHost } from './connection.js';
import { Responder } from './responder.js';

/**
 * Answers tiny jobs straight from the socket, since Node's request and response objects and Fastify's cost more than
 * such a job. It is right because it only ever succeeds or steps aside: Node and Fastify get, byte for byte, every request
 * that is unusual, refused, large or failing. `test/service/shortcut.test.ts` holds the two ways to the same replies.
 *
 * It runs no Fastify hook, so it is only for an app that has none but the project's own, and no rate limit.
 */
export class Shortcut implements ConnectionHost {
  readonly responder: Responder;
  readonly turns: Turns;
  readonly keepAliveMs: number;
  readonly giveToNode: (socket: Socket) => void;
  isOpen = true;
  private readonly connections = new Set<Connection>();

  constructor(app: FastifyInstance, service: Service) {
    const { server } = app;
    const listeners = server.listeners('connection');
    this.responder = new Responder(app, service);
    this.turns = service.turns;
    this.keepAliveMs = server.keepAliveTimeout;
    this.giveToNode = (socket) => {
      for (const listener of listeners) listener.call(server, socket);
    };
    server.removeAllListeners('connection').on('connection', (socket) => {
      if (this.isOpen) this.connections.add(new Connection(socket, this));
      else this.giveToNode(socket);
    });
  }

  forget(connection: Connection): void {
    this.connections.delete(connection);
  }

  /** Leaves all later requests to Node, and resolves once those that had begun have been admitted. */
  async stop(): Promise<void> {
    this.isOpen = false;
    for (const connection of this.connections) if (connection.isMidRequest) connection.handOver();
    await nextTurn();
  }

  /** Node's server cannot close those that it was never given. */
  closeConnections(): void {
    for (const connection of this.connections) connection.destroy();
  }
}
