import { Turns } from '#fair-queue';
import type { Host } from '#host';
import { THREAD_WAIT, WAITING_CALLS } from '../limits.ts';
import { Thread } from './thread.ts';

const IDLE_MS = 60_000;

const pools = new WeakMap<Host, ThreadPool>();

/** The servers and workers of one process share their threads. */
export function poolOf(host: Host): ThreadPool {
  let pool = pools.get(host);
  if (!pool) pools.set(host, (pool = new ThreadPool(host.config.functionThreads)));
  return pool;
}

/** Threads start when they are first needed, and end when they have been idle for a while. */
export class ThreadPool {
  readonly #turns: Turns;
  /** Each with the timer that ends it, longest idle first. */
  readonly #idle = new Map<Thread, NodeJS.Timeout>();

  constructor(size: number) {
    this.#turns = new Turns(size, { waiting: WAITING_CALLS, wait: THREAD_WAIT });
  }

  /** `share` is whom the work is for. Take the thread before any connection, or each could wait for the other. */
  lend<Result>(share: string, work: (thread: Thread) => Promise<Result>): Promise<Result> {
    return this.#turns.during(share, async () => {
      const thread = this.#takeIdle() ?? (await Thread.start());
      try {
        return await work(thread);
      } finally {
        thread.rest();
        if (thread.isAlive) this.#idle.set(thread, setTimeout(() => this.#end(thread), IDLE_MS).unref());
      }
    });
  }

  endIdle(): void {
    for (const thread of this.#idle.keys()) this.#end(thread);
  }

  /** The one that was used last, so that the others can end. */
  #takeIdle(): Thread | undefined {
    const thread = [...this.#idle.keys()].findLast(({ isAlive }) => isAlive);
    if (thread) this.#remove(thread);
    return thread;
  }

  #end(thread: Thread): void {
    this.#remove(thread);
    thread.stop();
  }

  #remove(thread: Thread): void {
    clearTimeout(this.#idle.get(thread));
    this.#idle.delete(thread);
  }
}
