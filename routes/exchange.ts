import { Socket } from 'node:net';
import type { FastifyReply } from 'fastify';
import type { Ticket } from '../workers/admission.js';
import type { Answer, Job, Outcome } from '../workers/job/job.js';
import type { JobListener } from '../workers/pool.js';
import type { JobRequest } from './job-request.js';
import { onClosed } from './observe.js';
import { type Refusal, refusalOf, sendProblem } from './problem.js';
import { type BodyListener, BodyReceiver } from './receive.js';
import type { Service } from './service.js';

function showMs(ms: number): number {
  return Math.round(ms * 1000) / 1000;
}

/** One admitted request: its upload, its job, and its reply. Whatever ends it, all that it holds is given back. */
export class Exchange implements BodyListener, JobListener {
  private readonly receiver: BodyReceiver;
  private cancelJob?: () => void;
  private deadline?: NodeJS.Timeout;
  private returnBuffers?: () => void;
  private queuedAt = 0;
  private queueMs = 0;
  private closed = false;

  constructor(
    private readonly reply: FastifyReply,
    private readonly head: JobRequest,
    declared: number | undefined,
    private readonly ticket: Ticket,
    private readonly service: Service,
  ) {
    onClosed(reply, () => this.close());
    this.receiver = new BodyReceiver(reply.request.raw, declared, ticket, service, this);
  }

  onBody(body: Uint8Array): void {
    const { head, service } = this;
    const job: Job = { ...head, body };
    service.inline.attempt(job, (outcome) => {
      if (this.closed) return;
      if (outcome) {
        this.onDone(outcome);
        return;
      }
      const message = `out of time after ${head.timeoutMs} ms, queueing included (timeout_ms, NUMSERVE_TIMEOUT_MS)`;
      this.deadline = setTimeout(() => this.onRefusal({ status: 504, cause: 'deadline', message }), head.timeoutMs);
      this.queuedAt = performance.now();
      this.cancelJob = service.pool.submit(job, this);
    });
  }

  onRefusal(refusal: Refusal): void {
    this.cancelJob?.();
    this.ticket.stopWaiting();
    this.ticket.hold(0);
    this.markLastIfLeaving();
    sendProblem(this.reply, refusal);
  }

  onStart(): void {
    this.queueMs = performance.now() - this.queuedAt;
    this.ticket.stopWaiting();
  }

  onDone(outcome: Outcome, body?: ArrayBuffer): void {
    const { request, raw } = this.reply;
    const { buffers } = this.service;
    clearTimeout(this.deadline);
    this.ticket.stopWaiting();
    request.trace.shapes = outcome.shapes;
    if ('failure' in outcome) {
      if (body) buffers.returnBody(body);
      if (outcome.failure.stack) request.log.error({ stack: outcome.failure.stack }, 'the job failed');
      this.onRefusal(refusalOf(outcome.failure));
      return;
    }
    // Only a real socket is known to have done with the bytes by the time that it closes.
    if (body && raw.socket instanceof Socket) {
      this.returnBuffers = () => buffers.returnReply(outcome.answer.pieces, body);
      raw.setTimeout(this.service.settings.stallTimeoutMs, () => raw.destroy());
    }
    this.send(outcome.answer, body?.byteLength ?? 0);
  }

  private send({ headers, pieces, timings }: Answer, heldBytes: number): void {
    const { reply } = this;
    const times = {
      queue: showMs(this.queueMs),
      decode: showMs(timings.decode),
      compute: showMs(timings.compute),
      encode: showMs(timings.encode),
    };
    reply.request.trace.times = times;
    let length = 0;
    for (const piece of pieces) length += piece.length;
    this.ticket.hold(heldBytes + length);
    this.markLastIfLeaving();
    reply.headers(headers).header('content-length', length);
    reply.header(
      'server-timing',
      `queue;dur=${times.queue}, decode;dur=${times.decode}, compute;dur=${times.compute}, encode;dur=${times.encode}`,
    );
    if (pieces.length === 1) {
      reply.send(pieces[0]);
      return;
    }
    // Fastify would want them joined, or as a stream; corked, they leave in one gathered write.
    const { raw } = reply.hijack();
    raw.writeHead(200, reply.getHeaders() as Record<string, string>).cork();
    for (const piece of pieces) raw.write(piece);
    raw.end();
  }

  /** A connection that is kept alive would hold up the shutdown, and be cut under its next request. */
  private markLastIfLeaving(): void {
    if (this.service.admission.phase !== 'serving') this.reply.header('connection', 'close');
  }

  private close(): void {
    this.closed = true;
    clearTimeout(this.deadline);
    this.receiver.abandon();
    this.cancelJob?.();
    this.returnBuffers?.();
    this.ticket.close();
  }
}
