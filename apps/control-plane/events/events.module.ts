import { Global, Module } from '@nestjs/common';
import { Gauge } from 'prom-client';
import { measureMarks } from '#events';
import { Host } from '#host';
import { EventSweeper } from './event-sweeper.ts';
import { Outboxes } from './outboxes.ts';
import { Relay } from './relay.ts';
import { Turns } from './turns.ts';

const GAUGES = [
  ['terrace_event_queue_depth', 'deliveries', 'Deliveries of events that are still to be made, in the installation.'],
  ['terrace_event_oldest_age_seconds', 'eventAge', 'Age of the oldest event that is due, in the installation.'],
  ['terrace_job_queue_depth', 'jobs', "Tenants' jobs that are queued, delayed ones included, in the installation."],
  ['terrace_job_oldest_age_seconds', 'jobAge', 'How long a due job has waited at most, in the installation.'],
] as const;

@Global()
@Module({ providers: [Outboxes, Relay, Turns, EventSweeper], exports: [Outboxes, Relay, Turns] })
export class EventsModule {
  constructor({ metrics, registry }: Host) {
    for (const [name, member, help] of GAUGES) {
      if (metrics.getSingleMetric(name)) continue;
      // The other metrics matter most when the registry is away, so that must not fail the scrape.
      const read = (): Promise<number> =>
        measureMarks(registry).then(
          (measures) => measures[member],
          () => NaN,
        );
      const gauge: Gauge = new Gauge({
        name,
        help,
        registers: [metrics],
        collect: async () => gauge.set(await read()),
      });
    }
  }
}
