import type { Socket } from 'node:net';
import type { Answer } from '../../workers/job/job.js';
import { lengthOf, TEXT_BYTES, textOf } from '../send-answer.js';
import { serverTimingOf, type Times } from '../server-timing.js';

/** Writes a successful reply, with the very bytes that `sendAnswer` and Node's server would give it. */
export class ReplyWriter {
  private second = 0;
  private lastHeaders = '';

  constructor(private readonly keepAliveMs: number) {}

  /** Of all the headers' values, only `id` can be the caller's, and `requestIdOf` has checked it. */
  write(socket: Socket, id: string, answer: Answer, times: Times, onWritten: (error?: Error | null) => void): void {
    const length = lengthOf(answer);
    let head = `HTTP/1.1 200 OK\r\nx-request-id: ${id}\r\n`;
    for (const name in answer.headers) head += `${name}: ${answer.headers[name]}\r\n`;
    head += `content-length: ${length}\r\nserver-timing: ${serverTimingOf(times)}${this.ending()}`;
    if (length <= TEXT_BYTES) socket.write(head + textOf(answer), 'latin1', onWritten);
    else socket.write(Buffer.concat([Buffer.from(head, 'latin1'), ...answer.pieces]), onWritten);
  }

  private ending(): string {
    const second = Math.floor(Date.now() / 1000);
    if (second !== this.second) {
      this.second = second;
      const date = `Date: ${new Date(second * 1000).toUTCString()}`;
      const keepAlive = `Keep-Alive: timeout=${Math.floor(this.keepAliveMs / 1000)}`;
      this.lastHeaders = ['', date, 'Connection: keep-alive', keepAlive, '', ''].join('\r\n');
    }
    return this.lastHeaders;
  }
}
