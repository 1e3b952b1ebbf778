import type { Counter, Registry } from 'prom-client';
import { counter } from '#telemetry';

type Task<Args extends unknown[]> = (...args: Args) => Promise<void>;

/** Counts the runs of a queue's handler, a schedule or a loop. `task` is a name from the code, never a tenant's. */
export function counted<Args extends unknown[]>(registry: Registry, task: string, run: Task<Args>): Task<Args> {
  const runs: Counter = counter(registry, 'terrace_tasks_total', 'Runs of background work.', ['task', 'outcome']);
  // Prometheus sees no increase in a series that begins at 1.
  for (const outcome of ['succeeded', 'failed']) runs.inc({ task, outcome }, 0);
  return async (...args) => {
    let outcome = 'failed';
    try {
      await run(...args);
      outcome = 'succeeded';
    } finally {
      runs.inc({ task, outcome });
    }
  };
}
