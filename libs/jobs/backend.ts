import { createPostgresBackend, Queue, Worker, type Job, type WorkerOptions } from 'bullmq';

const POSTGRES_SCHEMA = 'terrace_jobs';

/** Payloads travel as JSON text inside JSON, where NUL and lone surrogates, which PostgreSQL refuses, stay escaped. */
export interface Envelope {
  readonly json: string;
}

interface Connected {
  waitUntilReady(): Promise<unknown>;
  on(event: 'error', listener: (error: Error) => void): unknown;
  close(): Promise<void>;
}

export type BullWorker = Connected & {
  on(event: 'completed', listener: (job: Job<Envelope, void>) => void): unknown;
};
export type BullQueue = Connected &
  Pick<Queue<Envelope, void>, 'add' | 'getJobCountByTypes' | 'getJobScheduler' | 'upsertJobScheduler'>;

/** Makes BullMQ's queues and workers. No other code knows which server is behind them. */
export interface Backend {
  queue(name: string): BullQueue;
  worker(
    name: string,
    work: (job: Job<Envelope, void>) => Promise<void>,
    options: Omit<WorkerOptions, 'connection'>,
  ): BullWorker;
}

export function redisBackend(url: string, prefix: string): Backend {
  return {
    queue: (name) => new Queue(name, { connection: { url }, prefix }),
    worker: (name, work, options) => new Worker(name, work, { ...options, connection: { url }, prefix }),
  };
}

export function postgresBackend(url: string): Backend {
  // Every queue and worker has a pool of its own, and a worker has a listening connection besides.
  const connection = { connectionString: url, schema: POSTGRES_SCHEMA, migrate: true, max: 1 };
  return {
    queue: (name) => new Queue(name, { connection }, createPostgresBackend),
    worker: (name, work, options) => new Worker(name, work, { ...options, connection }, createPostgresBackend),
  };
}
