import { AsyncLocalStorage } from 'node:async_hooks';
import { hostname } from 'node:os';
import { setTimeout as delay } from 'node:timers/promises';
import * as api from '@opentelemetry/api';
import { parseTraceParent, setGlobalErrorHandler } from '@opentelemetry/core';
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';
import type { TracingConfig } from '#config';
import type { Logger } from './logger.ts';
import type { Attributes, Service, Span, SpanOptions, Tracer } from './tracing.ts';

/** An import, a backfill or an event stream runs statements without end, and its trace must not grow with them. */
const MAX_CHILDREN = 500;
/** A collector that is away must not hold up a process that is stopping. */
const FLUSH_TIMEOUT_MS = 3000;

const KINDS = {
  server: api.SpanKind.SERVER,
  client: api.SpanKind.CLIENT,
  consumer: api.SpanKind.CONSUMER,
  internal: api.SpanKind.INTERNAL,
} as const;

const running = new AsyncLocalStorage<OtlpSpan>();

class OtlpSpan implements Span {
  children = 0;
  ended = false;

  constructor(readonly inner: api.Span) {}

  get traceId(): string {
    return this.inner.spanContext().traceId;
  }

  get traceparent(): string {
    const { traceId, spanId, traceFlags } = this.inner.spanContext();
    return `00-${traceId}-${spanId}-0${traceFlags & api.TraceFlags.SAMPLED}`;
  }

  set(attributes: Attributes): void {
    for (const [name, value] of Object.entries(attributes)) {
      if (value !== null && value !== undefined) this.inner.setAttribute(name, value);
    }
  }

  fail(cause: unknown): void {
    this.inner.setAttribute('error.type', typeOf(cause)).setStatus({ code: api.SpanStatusCode.ERROR });
  }

  run<Result>(work: () => Result): Result {
    return running.run(this, work);
  }

  end(): void {
    if (this.children > MAX_CHILDREN) this.set({ 'terrace.spans_omitted': this.children - MAX_CHILDREN });
    this.ended = true;
    this.inner.end();
  }
}

function typeOf(cause: unknown): string {
  if (!(cause instanceof Error)) return typeof cause === 'string' ? cause : 'Error';
  return 'code' in cause && typeof cause.code === 'string' ? cause.code : cause.name;
}

/** Timers and listeners that a span's work sets going inherit it, and may outlive it by far. */
function current(): OtlpSpan | undefined {
  const span = running.getStore();
  return span?.ended ? undefined : span;
}

/** The context for a new span, or undefined if there is to be none. A malformed `traceparent` begins a new trace. */
function contextOf(parent: SpanOptions['parent']): api.Context | undefined {
  if (parent === undefined) {
    const outer = current();
    if (!outer?.inner.isRecording() || ++outer.children > MAX_CHILDREN) return undefined;
    return api.trace.setSpan(api.ROOT_CONTEXT, outer.inner);
  }
  const remote = parent === null ? null : parseTraceParent(parent);
  return remote ? api.trace.setSpanContext(api.ROOT_CONTEXT, { ...remote, isRemote: true }) : api.ROOT_CONTEXT;
}

export async function openTracer(
  { url, protocol }: TracingConfig,
  { name, version }: Service,
  logger: Logger,
): Promise<Tracer & { close(): Promise<void> }> {
  const { OTLPTraceExporter } = await (protocol === 'http/json'
    ? import('@opentelemetry/exporter-trace-otlp-http')
    : import('@opentelemetry/exporter-trace-otlp-proto'));
  const complain = (err: unknown): void => logger.warn({ err }, 'spans could not be exported');
  setGlobalErrorHandler(complain);
  const provider = new BasicTracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ 'service.name': name, 'service.version': version, 'host.name': hostname() }))
      .merge(detectResources({ detectors: [envDetector] })),
    spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter({ url }))],
  });
  const tracer = provider.getTracer('terrace', version);
  return {
    current,
    start(spanName, { kind = 'internal', parent, attributes = {} }): Span | undefined {
      const context = contextOf(parent);
      const span = context && new OtlpSpan(tracer.startSpan(spanName, { kind: KINDS[kind] }, context));
      span?.set(attributes);
      return span;
    },
    close: () =>
      Promise.race([provider.shutdown().catch(complain), delay(FLUSH_TIMEOUT_MS, undefined, { ref: false })]),
  };
}
