export { reportCache } from './cache-metrics.ts';
export { createLogger, withoutCredentials, type Logger } from './logger.ts';
export { counter, createMetrics, durations, LONG_SECONDS, sampled, type Sample } from './metrics.ts';
export { startTracing } from './start-tracing.ts';
export { currentSpan, currentTraceparent, isTracing, startSpan, traced } from './tracing.ts';
export type { Origin, Span } from './tracing.ts';
