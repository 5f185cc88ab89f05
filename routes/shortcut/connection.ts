import type { Socket } from 'node:net';
import { TINY_BODY_BYTES } from '../../workers/inline.js';
import type { Turn, Turns } from '../turns.js';
import { MOST_HEAD_BYTES, readHead } from './head.js';
import type { Responder } from './responder.js';

/** For a first request to begin, or a body to follow its head. Node's timeouts take over from there. */
const PATIENCE_MS = 100;
/** As Node does, stay a little past the time that replies promise, for a request that is on its way. */
const IDLE_MARGIN_MS = 1000;

export interface ConnectionHost {
  readonly responder: Responder;
  readonly turns: Turns;
  readonly keepAliveMs: number;
  readonly isOpen: boolean;
  /** Has Node's HTTP server take `socket` as a new connection. */
  giveToNode(socket: Socket): void;
  forget(connection: Connection): void;
}

function ignore(): void {}

/** A connection whose every request so far was a tiny job. At the first that is not, it goes to Node for good. */
export class Connection {
  /** All that has come since the last answered request. */
  private unanswered?: Buffer;
  private patience?: NodeJS.Timeout;
  private hasTurn = false;
  private isOurs = true;

  constructor(
    private readonly socket: Socket,
    private readonly host: ConnectionHost,
  ) {
    // A socket that fails also closes.
    socket.on('data', this.onData).once('end', this.onEnd).on('error', ignore).on('close', this.leave);
    socket.setTimeout(host.keepAliveMs + IDLE_MARGIN_MS).on('timeout', this.destroy);
    this.wait();
  }

  get isMidRequest(): boolean {
    return this.unanswered !== undefined;
  }

  readonly destroy = (): void => void this.socket.destroy();

  /** Node then reads the unanswered bytes as if they had just come. Its replies queue behind any of ours. */
  readonly handOver = (): void => {
    const { socket, unanswered } = this;
    if (!this.isOurs || socket.destroyed) return;
    this.leave();
    socket.off('data', this.onData).off('end', this.onEnd).off('error', ignore).off('close', this.leave);
    socket.setTimeout(0).off('timeout', this.destroy);
    this.host.giveToNode(socket);
    if (unanswered) socket.emit('data', unanswered);
  };

  private readonly onData = (chunk: Buffer): void => {
    this.unanswered = this.unanswered ? Buffer.concat([this.unanswered, chunk]) : chunk;
    // Before the next read, but after the stream has asked for more, which would undo a pause by Node's server.
    if (this.unanswered.length > MOST_HEAD_BYTES + TINY_BODY_BYTES) queueMicrotask(this.handOver);
    else if (!this.hasTurn) this.host.turns.add(this.takeTurn);
    this.hasTurn = true;
  };

  private readonly onEnd = (): void => {
    if (this.unanswered) {
      this.handOver();
      this.socket.emit('end');
    } else {
      this.socket.end();
    }
  };

  private readonly takeTurn: Turn = () => {
    const { socket, host, unanswered: bytes } = this;
    this.hasTurn = false;
    if (!bytes) return undefined;
    // Node holds back a client that does not read its replies.
    const head = host.isOpen && socket.writableLength === 0 ? readHead(bytes) : undefined;
    const call = head && host.responder.callOf(head);
    if (!call) return this.handOver;
    const missing = head.bodyStart + head.bodyLength - bytes.length;
    if (missing > 0) return this.wait;
    const send = missing === 0 && host.responder.answer(call, bytes.subarray(head.bodyStart), socket);
    if (!send) return this.handOver;
    this.settle();
    return send;
  };

  private readonly wait = (): void => {
    this.patience ??= setTimeout(this.handOver, PATIENCE_MS);
  };

  private settle(): void {
    clearTimeout(this.patience);
    this.patience = undefined;
    this.unanswered = undefined;
  }

  private readonly leave = (): void => {
    this.settle();
    this.isOurs = false;
    this.host.forget(this);
  };
}
