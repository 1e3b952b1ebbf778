export { createLogger, type Logger } from './logger.ts';
export { counter, createMetrics, durations } from './metrics.ts';
