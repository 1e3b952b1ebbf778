import type { Variables } from './variables.ts';

const PROTOCOLS = ['http/protobuf', 'http/json'] as const;

/** Where spans go. The SDK reads the other `OTEL_*` variables for itself. */
export interface TracingConfig {
  readonly url: string;
  readonly protocol: (typeof PROTOCOLS)[number];
}

/** These variables are often set for a whole machine, so they are only judged when they ask for traces. */
export function tracingFaults(set: Variables): string[] {
  if (urlOf(set) === undefined || protocolOf(set)) return [];
  const name = `OTEL_EXPORTER_OTLP${set.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL ? '_TRACES' : ''}_PROTOCOL`;
  return [`${name}: must be ${PROTOCOLS.join(' or ')}, which a collector usually takes on port 4318`];
}

export function tracingConfig(set: Variables): TracingConfig | undefined {
  const [url, protocol] = [urlOf(set), protocolOf(set)];
  return url && protocol ? { url, protocol } : undefined;
}

/** Unlike the SDK, Terrace has no default: spans go nowhere that was not named. */
function urlOf(set: Variables): string | undefined {
  if (set.OTEL_SDK_DISABLED || !set.OTEL_TRACES_EXPORTER.includes('otlp')) return undefined;
  return set.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT ?? set.OTEL_EXPORTER_OTLP_ENDPOINT?.replace(/\/*$/, '/v1/traces');
}

function protocolOf(set: Variables): TracingConfig['protocol'] | undefined {
  const named = set.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL ?? set.OTEL_EXPORTER_OTLP_PROTOCOL;
  return PROTOCOLS.find((protocol) => protocol === named);
}
