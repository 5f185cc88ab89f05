import { Socket } from 'node:net';
import type { FastifyReply } from 'fastify';
import type { Ticket } from '../workers/admission.js';
import type { Job, Outcome } from '../workers/job/job.js';
import type { JobListener } from '../workers/pool.js';
import { type JobRequest, jobOf } from './job-request.js';
import { type Refusal, refusalOf, sendProblem } from './problem.js';
import { type BodyListener, BodyReceiver, busy } from './receive.js';
import { lengthOf, sendAnswer } from './send-answer.js';
import type { Service } from './service.js';

/** One admitted request: its upload, its job, and its reply. Whatever ends it, all that it holds is given back. */
export class Exchange implements BodyListener, JobListener {
  private receiver?: BodyReceiver;
  private cancelJob?: () => void;
  private deadline?: NodeJS.Timeout;
  private returnBuffers?: () => void;
  private queuedAt = 0;
  private queueMs = 0;
  private closed = false;

  constructor(
    private readonly reply: FastifyReply,
    private readonly head: JobRequest,
    private readonly ticket: Ticket,
    private readonly service: Service,
  ) {
    reply.request.trace.onClosed = () => this.close();
    ticket.onEvict = () => reply.sent || this.onRefusal(busy('draining'));
  }

  /** If the body is all here and the job is tiny, computes it, and returns the function that sends its reply. */
  start(declared: number | undefined): (() => void) | undefined {
    const { raw } = this.reply.request;
    if (raw.complete && declared !== undefined) return this.takeBody(raw.read() ?? new Uint8Array());
    this.receiver = new BodyReceiver(raw, declared, this.ticket, this.service, this);
    return undefined;
  }

  onBody(body: Uint8Array): void {
    this.takeBody(body)?.();
  }

  onRefusal(refusal: Refusal): void {
    clearTimeout(this.deadline);
    this.receiver?.abandon();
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
    const { reply, service } = this;
    const { request, raw } = reply;
    clearTimeout(this.deadline);
    request.trace.shapes = outcome.shapes;
    if ('failure' in outcome) {
      if (body) service.buffers.returnBody(body);
      if (outcome.failure.stack)
        request.log.error({ request_id: request.id, stack: outcome.failure.stack }, 'the job failed');
      this.onRefusal(refusalOf(outcome.failure));
      return;
    }
    // Only a real socket is known to have done with the bytes by the time that it closes.
    if (body && request.raw.socket instanceof Socket) {
      this.returnBuffers = () => service.buffers.returnReply(outcome.answer.pieces, body);
      raw.setTimeout(service.settings.stallTimeoutMs, () => raw.destroy());
      // The limit is this download's, not that of a pipelined request behind it.
      raw.prependOnceListener('finish', () => request.raw.socket.setTimeout(0));
    }
    this.ticket.hold((body?.byteLength ?? 0) + lengthOf(outcome.answer));
    this.markLastIfLeaving();
    sendAnswer(reply, outcome.answer, this.queueMs);
  }

  private takeBody(body: Uint8Array): (() => void) | undefined {
    const job = jobOf(this.head, body);
    const attempt = this.service.inline.attempt(job);
    if (!(attempt instanceof Promise)) return this.settle(job, attempt);
    void attempt.then((outcome) => this.closed || this.settle(job, outcome)?.());
    return undefined;
  }

  /** Without an outcome, the job was not tiny, and goes to the pool. */
  private settle(job: Job, outcome?: Outcome): (() => void) | undefined {
    if (outcome) {
      this.ticket.stopWaiting();
      return () => this.reply.sent || this.onDone(outcome);
    }
    const { timeoutMs } = this.head;
    const message = `out of time after ${timeoutMs} ms, queueing included (timeout_ms, NUMSERVE_TIMEOUT_MS)`;
    this.deadline = setTimeout(() => this.onRefusal({ status: 504, cause: 'deadline', message }), timeoutMs);
    this.queuedAt = performance.now();
    this.cancelJob = this.service.pool.submit(job, this);
    return undefined;
  }

  /** A connection that is kept alive would hold up the shutdown, and be cut under its next request. */
  private markLastIfLeaving(): void {
    if (this.service.admission.phase !== 'serving') this.reply.header('connection', 'close');
  }

  private close(): void {
    this.closed = true;
    clearTimeout(this.deadline);
    this.receiver?.abandon();
    this.cancelJob?.();
    this.returnBuffers?.();
    this.ticket.close();
  }
}
