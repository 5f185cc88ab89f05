// Spans are made here, and not by @fastify/otel, because that records each URL whole, and a query can hold data.
import {
  type Attributes,
  type Context,
  defaultTextMapGetter,
  defaultTextMapSetter,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  SpanStatusCode,
  type Tracer,
  trace,
} from '@opentelemetry/api';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import fp from 'fastify-plugin';
import type { JobReport, JobRunner } from '../../workers/queue/runner.js';
import { whenClosed } from '../connection.js';
import type { Times } from './metrics.js';
import { isProbe } from './request-log.js';

export interface TracingOptions {
  readonly tracer: Tracer;
  readonly jobRunner: JobRunner;
}

const STAGES = ['queue', 'decode', 'compute', 'encode'] as const;
const propagator = new W3CTraceContextPropagator();

function contextOf(headers: object = {}): Context {
  return propagator.extract(ROOT_CONTEXT, headers, defaultTextMapGetter);
}

function shapeAttributes(shapes: Readonly<Record<string, string>> = {}): Attributes {
  return Object.fromEntries(Object.entries(shapes).map(([name, shape]) => [`numserve.shape.${name}`, shape]));
}

/** Workers report how long each stage took, so the spans are laid end to end, to finish now. */
function addStages(tracer: Tracer, parent: Span, times: Times): void {
  const context = trace.setSpan(ROOT_CONTEXT, parent);
  let at = performance.timeOrigin + performance.now() - STAGES.reduce((sum, stage) => sum + times[stage], 0);
  for (const stage of STAGES) {
    tracer.startSpan(stage, { startTime: at }, context).end(at + times[stage]);
    at += times[stage];
  }
}

function traceJob(tracer: Tracer, { record, ending, shapes }: JobReport): void {
  const { request, createdAt, startedAt = createdAt } = record;
  const attributes = { 'numserve.routine': request.route, ...shapeAttributes(shapes) };
  const options = { kind: SpanKind.CONSUMER, startTime: createdAt, attributes };
  const span = tracer.startSpan(`job ${request.route}`, options, contextOf(request.trace));
  // A failure's message may quote data.
  if ('failure' in ending) span.setStatus({ code: SpanStatusCode.ERROR, message: ending.failure.reason });
  else addStages(tracer, span, { ...ending.answer.timings, queue: startedAt - createdAt });
  span.end();
}

/** Continues the caller's trace with a span for each request, and for each job, wherever that is computed. */
export const tracing = fp(async (app: FastifyInstance, { tracer, jobRunner }: TracingOptions): Promise<void> => {
  const spans = new WeakMap<FastifyRequest, Span>();
  app.decorateRequest('traceHeaders');
  jobRunner.on('ended', (report) => traceJob(tracer, report));

  app.addHook('onRequest', (request, reply, done) => {
    const { logEntry: entry } = request;
    if (isProbe(entry.route)) return done();
    const attributes = {
      'http.request.method': entry.method,
      'http.route': entry.route,
      'numserve.request_id': request.id,
    };
    const span = tracer.startSpan(
      `${entry.method} ${entry.route}`,
      { kind: SpanKind.SERVER, attributes, startTime: performance.timeOrigin + performance.now() },
      contextOf(request.headers),
    );
    const { traceId, spanId } = span.spanContext();
    spans.set(request, span);
    request.log = request.log.child({ trace_id: traceId, span_id: spanId });
    request.traceHeaders = {};
    propagator.inject(trace.setSpan(ROOT_CONTEXT, span), request.traceHeaders, defaultTextMapSetter);
    whenClosed(reply, () => {
      span.setAttributes({ 'http.response.status_code': entry.status, ...shapeAttributes(entry.shapes) });
      if (entry.status >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
      span.end(performance.timeOrigin + performance.now());
    });
    done();
  });

  app.addHook('onSend', (request, _reply, _payload, done) => {
    const [span, times] = [spans.get(request), request.logEntry?.times];
    if (span && times) addStages(tracer, span, times);
    done();
  });
});
