import { Counter, Gauge, type Registry } from 'prom-client';
import type { Connections } from '#postgres';

export function reportConnections(registry: Registry, connections: Connections): void {
  const gauges = {
    max: 'The connection budget of this process.',
    open: 'Open PostgreSQL connections.',
    idle: 'Open connections that nothing is using.',
    waiting: 'Statements waiting for a connection.',
  } as const;
  const totals = {
    opened: 'Connections opened.',
    refused: 'Statements refused for want of a connection.',
  } as const;

  for (const stat of ['max', 'open', 'idle', 'waiting'] as const) {
    const gauge: Gauge = new Gauge({
      name: `terrace_connections_${stat}`,
      help: gauges[stat],
      registers: [registry],
      collect: () => gauge.set(connections.stats()[stat]),
    });
  }
  for (const stat of ['opened', 'refused'] as const) {
    const counter: Counter = new Counter({
      name: `terrace_connections_${stat}_total`,
      help: totals[stat],
      registers: [registry],
      collect: () => {
        counter.reset();
        counter.inc(connections.stats()[stat]);
      },
    });
  }
}
