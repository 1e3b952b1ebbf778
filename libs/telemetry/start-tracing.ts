import type { TracingConfig } from '#config';
import type { Logger } from './logger.ts';
import { installTracer, type Service } from './tracing.ts';

/** Loads the SDK, which nothing else does. Call it before the process opens anything; stopping sends what is left. */
export async function startTracing(
  config: TracingConfig,
  service: Service,
  logger: Logger,
): Promise<{ stop(): Promise<void> }> {
  const tracer = await (await import('./otlp-tracer.ts')).openTracer(config, service, logger);
  installTracer(tracer);
  return {
    stop(): Promise<void> {
      installTracer(undefined);
      return tracer.close();
    },
  };
}
