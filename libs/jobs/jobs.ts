import type { Logger } from 'pino';
import { Problem } from '#problem';
import { lockName, type Database } from '#sql';
import { postgresBackend, redisBackend, type Backend, type BullQueue, type BullWorker } from './backend.ts';
import { jobQueue, type JobHandler, type JobQueue } from './queue.ts';

const ENQUEUE_TIMEOUT_MS = 10_000;
/** A job whose worker has not renewed its lock for this long goes to another. */
const LOCK_MS = 15_000;
const STALLED_CHECK_MS = 5000;
const STALLS_ALLOWED = 5;
/** A worker that has lost its server pauses for this long, and closing it waits for the pause to end. */
const RETRY_MS = 1000;
/** A new schedule leaves the process that set it time to finish starting. */
const FIRST_FIRING_MS = 1000;
/** How soon schedules come back after the queue's server has lost them. */
const SCHEDULE_CHECK_MS = 10_000;
/** The queue keeps nothing of a finished job: payloads can be private, and a key is free again at once. */
const FORGET = { removeOnComplete: true, removeOnFail: true };

const SCHEDULES = jobQueue<null>('schedules');

export interface JobsHost {
  readonly config: { readonly databaseUrl: string; readonly redisUrl?: string | undefined };
  readonly registry: Database;
  readonly logger: Logger;
}

export interface EnqueueOptions {
  /** While a job with this key waits or runs, another is dropped. */
  readonly key?: string;
  readonly delayMs?: number;
}

export interface Schedule {
  readonly name: string;
  readonly everyMs: number;
  readonly run: () => Promise<void>;
}

/** Background jobs, on Redis if there is one and otherwise on PostgreSQL. A job runs at least once. */
export class Jobs {
  readonly #host: JobsHost;
  #backend: Backend | undefined;
  readonly #logger: Logger;
  readonly #queues = new Map<string, BullQueue>();
  readonly #workers: BullWorker[] = [];
  readonly #timers: NodeJS.Timeout[] = [];

  constructor(host: JobsHost) {
    this.#host = host;
    this.#logger = host.logger;
  }

  async enqueue<Payload>(queue: JobQueue<Payload>, payload: Payload, options: EnqueueOptions = {}): Promise<void> {
    const settings = {
      ...FORGET,
      attempts: queue.attempts,
      backoff: { type: 'exponential', delay: queue.backoffMs },
      delay: options.delayMs,
      // BullMQ refuses ids that hold a colon or are all digits.
      jobId: options.key === undefined ? undefined : `k${Buffer.from(options.key).toString('base64url')}`,
    };
    await this.#ask(queue.name, (bull) => bull.add(queue.name, { json: JSON.stringify(payload) }, settings));
  }

  /** `afterwards` hears of a job that has succeeded, once its key is free again. */
  async work<Payload>(
    queue: JobQueue<Payload>,
    handler: JobHandler<Payload>,
    afterwards?: (payload: Payload) => void,
  ): Promise<void> {
    await this.#startWorker(
      queue,
      (_name, json, attempt) => handler(JSON.parse(json) as Payload, attempt),
      (json) => afterwards?.(JSON.parse(json) as Payload),
    );
  }

  /** Each schedule fires once per period, however many processes call this. They must all pass the same list. */
  async schedule(schedules: readonly Schedule[]): Promise<void> {
    await this.#startWorker({ ...SCHEDULES, concurrency: schedules.length }, async (name) => {
      await schedules.find((schedule) => schedule.name === name)?.run();
    });
    const restore = (): Promise<void> =>
      this.#setMissing(schedules).catch((err: unknown) => this.#logger.warn({ err }, 'schedules could not be checked'));
    this.#timers.push(setInterval(() => void restore(), SCHEDULE_CHECK_MS).unref());
    await restore();
  }

  /** How many jobs are due, and wait for a worker. */
  depth(queue: string): Promise<number> {
    return this.#ask(queue, (bull) => bull.getJobCountByTypes('waiting', 'prioritized'));
  }

  /** Lets running jobs finish. */
  async close(): Promise<void> {
    for (const timer of this.#timers.splice(0)) clearInterval(timer);
    await Promise.allSettled(this.#workers.splice(0).map((worker) => worker.close()));
    await Promise.allSettled([...this.#queues.values()].map((queue) => queue.close()));
    this.#queues.clear();
  }

  async #setMissing(schedules: readonly Schedule[]): Promise<void> {
    for (const { name, everyMs } of schedules) {
      if ((await this.#ask(SCHEDULES.name, (bull) => bull.getJobScheduler(name)))?.every === everyMs) continue;
      // On PostgreSQL, two upserts that overlap each add a first job. One that comes after another keeps its timetable.
      await this.#host.registry.transaction(async (turn) => {
        await lockName(turn, 'terrace.schedules');
        const timetable = { every: everyMs, startDate: Date.now() + Math.min(everyMs, FIRST_FIRING_MS) };
        const job = { name, data: { json: 'null' }, opts: FORGET };
        await this.#ask(SCHEDULES.name, (bull) => bull.upsertJobScheduler(name, timetable, job));
      });
    }
  }

  async #startWorker(
    { name, concurrency }: JobQueue<unknown>,
    run: (jobName: string, json: string, attempt: number) => Promise<void>,
    afterwards?: (json: string) => void,
  ): Promise<void> {
    const worker = (this.#backend ?? (await this.#open())).worker(
      name,
      async (job) => {
        const attempt = job.attemptsMade + 1;
        try {
          await run(job.name, job.data.json, attempt);
        } catch (err) {
          this.#logger.warn({ err, job: job.name, attempt }, 'job failed');
          // BullMQ stores the message, which must not be one that PostgreSQL refuses.
          throw new Error('The job failed; the log has the cause.', { cause: err });
        }
      },
      {
        concurrency,
        lockDuration: LOCK_MS,
        stalledInterval: STALLED_CHECK_MS,
        maxStalledCount: STALLS_ALLOWED,
        runRetryDelay: RETRY_MS,
      },
    );
    worker.on('error', (err: unknown) => this.#logger.warn({ err, queue: name }, 'job worker error'));
    worker.on('completed', (job) => afterwards?.(job.data.json));
    this.#workers.push(worker);
    await worker.waitUntilReady();
  }

  /** BullMQ waits for ever for a Redis that is away. Callers get an answer. */
  async #ask<Answer>(name: string, request: (queue: BullQueue) => Promise<Answer>): Promise<Answer> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => reject(new Error('timed out')), ENQUEUE_TIMEOUT_MS).unref();
    });
    try {
      return await Promise.race([this.#ready(name).then(request), timeout]);
    } catch (cause) {
      throw new Problem('unavailable', 'The job queue is not answering. Try again shortly.', {
        retryAfterSeconds: 5,
        cause,
      });
    } finally {
      clearTimeout(timer);
    }
  }

  /** A queue whose first connection failed never tries again, so the next caller gets a new one. */
  async #ready(name: string): Promise<BullQueue> {
    const queue = this.#queue(this.#backend ?? (await this.#open()), name);
    try {
      await queue.waitUntilReady();
      return queue;
    } catch (error) {
      if (this.#queues.get(name) === queue) this.#queues.delete(name);
      await queue.close();
      throw error;
    }
  }

  /** Installations that share a Redis have different ids, and so never see each other's jobs. */
  async #open(): Promise<Backend> {
    const { config, registry } = this.#host;
    if (!config.redisUrl) return (this.#backend = postgresBackend(config.databaseUrl));
    const [installation] = await registry.query<{ id: string }>({ text: 'SELECT id FROM terrace.installation' });
    return (this.#backend = redisBackend(config.redisUrl, `terrace-${installation?.id}`));
  }

  #queue(backend: Backend, name: string): BullQueue {
    let queue = this.#queues.get(name);
    if (!queue) {
      queue = backend.queue(name);
      queue.on('error', (err) => this.#logger.warn({ err, queue: name }, 'job queue error'));
      this.#queues.set(name, queue);
    }
    return queue;
  }
}
