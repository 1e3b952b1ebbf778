export interface QueueOptions {
  /** How often a job is tried before it is given up. Once unless given. */
  readonly attempts?: number;
  /** The pause before the first retry. It doubles with each one after. */
  readonly backoffMs?: number;
  /** How many jobs one process works on at a time. */
  readonly concurrency?: number;
}

/** A queue's name and the type of its payloads, shared by the code that enqueues and the code that works. */
export interface JobQueue<Payload> extends Required<QueueOptions> {
  readonly name: string;
  /** Never set: it carries the type. */
  readonly payload?: Payload;
}

export type JobHandler<Payload> = (payload: Payload, attempt: number) => Promise<void>;

export function jobQueue<Payload>(name: string, options: QueueOptions = {}): JobQueue<Payload> {
  return { name, attempts: 1, backoffMs: 1000, concurrency: 4, ...options };
}
