export { createLogger, type Logger } from './logger.ts';
export { counter, createMetrics, durations, sampled, type Sample } from './metrics.ts';
export { currentSpan, currentTraceparent, isTracing, startSpan, traced } from './tracing.ts';
export type { Attributes, Origin, Span } from './tracing.ts';
