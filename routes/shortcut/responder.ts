import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { PIPELINE } from '../../schemas/pipeline.js';
import { ROUTINES } from '../../schemas/routines/index.js';
import { TINY_BODY_BYTES } from '../../workers/inline.js';
import type { Query } from '../../workers/job/job.js';
import { createKeyFinder } from '../access.js';
import { type JobRequest, jobOf, readJobRequest } from '../job-request.js';
import { beginTrace, CLIENT_LEFT, report, requestIdOf } from '../observe.js';
import { lengthOf } from '../send-answer.js';
import { timesOf } from '../server-timing.js';
import type { Service } from '../service.js';
import type { Head } from './head.js';
import { ReplyWriter } from './reply.js';

const ROUTES = new Map([...ROUTINES.values(), PIPELINE].map(({ id }) => [`/v1/${id}`, id]));
const NO_QUERY: Query = {};
/** Fastify checks a type's syntax, and any of this form passes. A form's type has a boundary, so it does not match. */
const PLAIN_TYPE = /^[\w.+-]+\/[\w.+-]+(; ?charset=[\w-]+)?$/;

/** A request that, by its head, may be a tiny job. */
export interface Call {
  readonly head: Head;
  readonly path: string;
  readonly request: JobRequest;
}

/** Does for a tiny job that succeeds what Fastify's hooks and routes would. On any other request it leaves no trace. */
export class Responder {
  private readonly writer: ReplyWriter;
  private readonly hasKey: (head: Head) => unknown;

  constructor(
    private readonly app: FastifyInstance,
    private readonly service: Service,
  ) {
    const { apiKeys } = service.settings;
    this.writer = new ReplyWriter(app.server.keepAliveTimeout);
    this.hasKey = apiKeys.length > 0 ? createKeyFinder(apiKeys) : () => true;
  }

  callOf(head: Head): Call | undefined {
    const { url, headers, bodyLength } = head;
    const { maxBodyBytes, timeoutMs } = this.service.settings;
    const mark = url.indexOf('?');
    const path = mark < 0 ? url : url.slice(0, mark);
    const route = ROUTES.get(path);
    const type = headers['content-type'];
    if (!route || bodyLength > Math.min(TINY_BODY_BYTES, maxBodyBytes)) return undefined;
    if ((type !== undefined && !PLAIN_TYPE.test(type)) || !this.hasKey(head)) return undefined;
    try {
      const query = mark < 0 ? NO_QUERY : this.app.findRoute({ method: 'POST', url }).searchParams;
      return { head, path, request: readJobRequest(headers, query, route, timeoutMs) };
    } catch {
      return undefined;
    }
  }

  /** If the job is admitted, tiny and successful, gives the function that sends its reply. `body` is left as it is. */
  answer({ head, path, request }: Call, body: Uint8Array, socket: Socket): (() => void) | undefined {
    const { admission, inline, metrics } = this.service;
    const ticket = admission.admit(body.length);
    if (typeof ticket !== 'object') return undefined;
    const trace = beginTrace(requestIdOf(head), 'POST', path, request.route);
    const outcome = inline.attempt(jobOf(request, body));
    if (!outcome || !('answer' in outcome)) {
      ticket.close();
      return undefined;
    }
    const { answer, shapes } = outcome;
    const times = timesOf(answer.timings, 0);
    ticket.stopWaiting();
    ticket.hold(lengthOf(answer));
    trace.shapes = shapes;
    trace.times = times;
    const onWritten = (error?: Error | null): void => {
      ticket.close();
      report(trace, error ? CLIENT_LEFT : 200, metrics, this.app.log);
    };
    return () => this.writer.write(socket, trace.id, answer, times, onWritten);
  }
}
