import { Inject, Injectable, type BeforeApplicationShutdown, type OnApplicationBootstrap } from '@nestjs/common';
import { setMaxListeners } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { Host } from '#host';
import { Jobs, type JobHandler, type JobQueue, type Schedule } from '#jobs';
import { sampled, type Sample } from '#telemetry';
import { counted } from './task-metrics.ts';

export const RUNS_WORKERS = Symbol('RUNS_WORKERS');

/** Features declare their background work here, in their constructors. It starts only in a process that runs workers. */
@Injectable()
export class Workers implements OnApplicationBootstrap, BeforeApplicationShutdown {
  private readonly starters: (() => Promise<void> | void)[] = [];
  private readonly schedules: Schedule[] = [];
  private readonly queues: string[] = [];
  private readonly loops: Promise<void>[] = [];
  private readonly started = new Set<Promise<void>>();
  private isWorking = false;
  private readonly stop = new AbortController();

  /** Aborts when the process begins to shut down. Long work should stop at its next safe point. */
  readonly stopping: AbortSignal = this.stop.signal;

  constructor(
    private readonly host: Host,
    private readonly jobs: Jobs,
    @Inject(RUNS_WORKERS) private readonly enabled: boolean,
  ) {
    // Every loop waits on it, which is no leak.
    setMaxListeners(0, this.stopping);
  }

  process<Payload>(
    queue: JobQueue<Payload>,
    handler: JobHandler<Payload>,
    afterwards?: (payload: Payload) => void,
  ): void {
    this.queues.push(queue.name);
    this.starters.push(() => this.jobs.work(queue, counted(this.host.metrics, queue.name, handler), afterwards));
  }

  /** Once per period in the whole installation. */
  every(name: string, everyMs: number, run: () => Promise<void>): void {
    this.schedules.push({ name, everyMs, run });
  }

  /** In every worker process, and without the queue: for work that must go on when the queue has lost everything. */
  repeat(name: string, pauseMs: number, run: () => Promise<void>): void {
    const loop = async (): Promise<void> => {
      const turn = counted(this.host.metrics, name, run);
      while (!this.stopping.aborted) {
        await turn().catch((err: unknown) => this.host.logger.warn({ err }, `${name} failed`));
        await delay(pauseMs, undefined, { signal: this.stopping }).catch(() => undefined);
      }
    };
    this.starters.push(() => void this.loops.push(loop()));
  }

  /** Runs work that needs no queue to reach this process. False, and nothing runs, if it is not working now. */
  runHere(name: string, run: () => Promise<void>): boolean {
    if (!this.isWorking || this.stopping.aborted) return false;
    const running = run()
      .catch((err: unknown) => this.host.logger.warn({ err }, `${name} failed`))
      .finally(() => this.started.delete(running));
    this.started.add(running);
    return true;
  }

  async onApplicationBootstrap(): Promise<void> {
    if (!this.enabled) return;
    for (const start of this.starters) await start();
    const { metrics } = this.host;
    await this.jobs.schedule(this.schedules.map((each) => ({ ...each, run: counted(metrics, each.name, each.run) })));
    this.isWorking = true;
    const help = 'Tasks in a queue that no worker has taken yet, in the installation.';
    sampled(metrics, 'terrace_queue_depth', help, () => this.measureQueues(), ['queue']);
  }

  async beforeApplicationShutdown(): Promise<void> {
    this.stop.abort();
    await Promise.all([...this.loops, ...this.started]);
    await this.jobs.close();
  }

  private async measureQueues(): Promise<Sample[]> {
    // Asking would open a queue that has been closed.
    if (this.stopping.aborted) return [];
    return Promise.all(this.queues.map(async (queue) => ({ labels: { queue }, value: await this.jobs.depth(queue) })));
  }
}
