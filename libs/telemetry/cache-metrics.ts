import { Counter, Gauge, type Registry } from 'prom-client';

/** A cache counts in plain numbers, since a labelled counter would cost a request more than the lookup does. */
export interface CacheStats {
  readonly entries: number;
  readonly lookups: number;
  readonly misses: number;
}

type Caches = Map<string, () => CacheStats>;

const METRICS = [
  [Gauge, 'terrace_cache_entries', 'entries', 'Entries in a cache.'],
  [Counter, 'terrace_cache_lookups_total', 'lookups', 'Times that a cache was asked.'],
  [Counter, 'terrace_cache_misses_total', 'misses', 'Times that it had no answer.'],
] as const;

const reported = new WeakMap<Registry, Caches>();

export function reportCache(registry: Registry, cache: string, read: () => CacheStats): void {
  (reported.get(registry) ?? register(registry)).set(cache, read);
}

function register(registry: Registry): Caches {
  const caches: Caches = new Map();
  reported.set(registry, caches);
  for (const [Metric, name, member, help] of METRICS) {
    const collect = (): void => {
      metric.reset();
      for (const [cache, read] of caches) metric.inc({ cache }, read()[member]);
    };
    const metric: Gauge | Counter = new Metric({ name, help, labelNames: ['cache'], registers: [registry], collect });
  }
  return caches;
}
