import type { Counter, Histogram } from 'prom-client';
import type { Host } from '#host';
import { counter, durations, LONG_SECONDS, sampled } from '#telemetry';
import { measureRunnable } from './operation-rows.ts';

/** An attempt is `refused` for a fault that is its caller's to solve, and `failed` for one that is the operator's. */
const OUTCOMES = ['succeeded', 'refused', 'retried', 'failed'] as const;

export type AttemptOutcome = (typeof OUTCOMES)[number];

export class OperationMetrics {
  readonly #attempts: Counter;
  readonly #seconds: Histogram;

  constructor({ metrics, registry }: Host) {
    this.#attempts = counter(metrics, 'terrace_operation_attempts_total', 'Attempts at operations.', [
      'kind',
      'outcome',
    ]);
    this.#seconds = durations(
      metrics,
      'terrace_operation_duration_seconds',
      'Time of an attempt at an operation.',
      ['kind'],
      LONG_SECONDS,
    );
    sampled(
      metrics,
      'terrace_operation_queue_depth',
      'Operations that wait for a worker, in the installation.',
      async () => (await measureRunnable(registry)).count,
    );
    sampled(
      metrics,
      'terrace_operation_oldest_age_seconds',
      'The longest that one of them has waited.',
      async () => (await measureRunnable(registry)).seconds,
    );
  }

  /** Prometheus sees no increase in a series that begins at 1. */
  expect(kind: string): void {
    for (const outcome of OUTCOMES) this.#attempts.inc({ kind, outcome }, 0);
  }

  /** Call what it gives when the attempt has ended. */
  begin(kind: string): (outcome: AttemptOutcome) => void {
    const stop = this.#seconds.startTimer({ kind });
    return (outcome) => {
      stop();
      this.#attempts.inc({ kind, outcome });
    };
  }
}
