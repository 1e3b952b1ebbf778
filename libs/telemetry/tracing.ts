// All that the rest of Terrace knows of tracing. Until a tracer is installed, each function here is one comparison.

export type Attributes = Readonly<Record<string, string | number | boolean | null | undefined>>;

export interface SpanOptions {
  readonly kind?: 'server' | 'client' | 'consumer' | 'internal';
  /**
   * The W3C `traceparent` to continue, or null to begin a trace. Without it the span is a part of the current one, and
   * is not made at all when there is none, so that polling leaves no traces.
   */
  readonly parent?: string | null;
  /** Names, ids and counts. Never a secret, a value from a record or a request, or an error's message. */
  readonly attributes?: Attributes;
}

export interface Span {
  readonly traceId: string;
  readonly traceparent: string;
  set(attributes: Attributes): void;
  /** Give it a code such as `timeout`, or an error, of which only the code or class is kept. */
  fail(cause: unknown): void;
  /** Makes this the current span of `work`, and of all that `work` sets going. */
  run<Result>(work: () => Result): Result;
  end(): void;
}

export interface Tracer {
  start(name: string, options: SpanOptions): Span | undefined;
  current(): Span | undefined;
}

export interface Service {
  readonly name: string;
  readonly version: string;
}

/** What set deferred work going. It is stored with the work, for its logs and its spans. */
export interface Origin {
  readonly requestId: string | null;
  readonly traceparent: string | null;
}

let tracer: Tracer | undefined;

export function installTracer(installed: Tracer | undefined): void {
  tracer = installed;
}

export function isTracing(): boolean {
  return tracer !== undefined;
}

export function startSpan(name: string, options: SpanOptions): Span | undefined {
  return tracer?.start(name, options);
}

export function currentSpan(): Span | undefined {
  return tracer?.current();
}

export function currentTraceparent(): string | null {
  return tracer?.current()?.traceparent ?? null;
}

/** Runs `work` in a span that ends with it, and fails if it does. */
export function traced<Result>(
  name: string,
  options: SpanOptions,
  work: (span?: Span) => Promise<Result>,
): Promise<Result> {
  const span = tracer?.start(name, options);
  return span ? within(span, work) : work();
}

async function within<Result>(span: Span, work: (span: Span) => Promise<Result>): Promise<Result> {
  try {
    return await span.run(() => work(span));
  } catch (error) {
    span.fail(error);
    throw error;
  } finally {
    span.end();
  }
}
