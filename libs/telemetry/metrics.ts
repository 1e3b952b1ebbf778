import { setTimeout as delay } from 'node:timers/promises';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15];
/** Buckets for work that can take an hour. */
export const LONG_SECONDS = [0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 300, 900, 3600];
/** Well inside the ten seconds that Prometheus gives a scrape. */
const SAMPLE_TIMEOUT_MS = 3000;

export interface Sample {
  readonly labels: Readonly<Record<string, string>>;
  readonly value: number;
}

export function createMetrics(): Registry {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  return registry;
}

// Servers in one process share a registry, so asking for a metric twice gives the same one. No label may hold a
// tenant, a model or anything else that users name.

export function counter(registry: Registry, name: string, help: string, labelNames: string[] = []): Counter {
  const existing = registry.getSingleMetric(name);
  return existing instanceof Counter ? existing : new Counter({ name, help, labelNames, registers: [registry] });
}

export function durations(
  registry: Registry,
  name: string,
  help: string,
  labelNames: string[] = [],
  buckets = SECONDS,
): Histogram {
  const existing = registry.getSingleMetric(name);
  if (existing instanceof Histogram) return existing;
  return new Histogram({ name, help, labelNames, buckets, registers: [registry] });
}

/**
 * A gauge that is read at each scrape. When `read` fails or is slow it has no value, or NaN if it has no labels: the
 * other metrics matter most when a database is away, so that must not fail the scrape.
 */
export function sampled(
  registry: Registry,
  name: string,
  help: string,
  read: () => Promise<number | readonly Sample[]>,
  labelNames: string[] = [],
): void {
  if (registry.getSingleMetric(name)) return;
  const unknown = labelNames.length === 0 ? NaN : [];
  const collect = async (): Promise<void> => {
    const found = await Promise.race([read().catch(() => unknown), delay(SAMPLE_TIMEOUT_MS, unknown, { ref: false })]);
    gauge.reset();
    if (typeof found === 'number') gauge.set(found);
    else for (const { labels, value } of found) gauge.set(labels, value);
  };
  const gauge: Gauge = new Gauge({ name, help, labelNames, registers: [registry], collect });
}
