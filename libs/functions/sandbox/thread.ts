import { Worker } from 'node:worker_threads';
import { Problem, type Limit } from '#problem';
import { MEMORY } from '../limits.ts';
import type { Ending, FromThread, Logged, Reply, Request, Task, ToThread } from './protocol.ts';

/** A thread cannot load TypeScript, so a process that runs from the sources takes this one file from the build. */
const ENTRY = import.meta.url.endsWith('.ts') ? '../../../dist/libs/functions/sandbox/worker.js' : './worker.js';

const WATCH_MS = 100;
/** How long past its limit the engine has to stop the code by itself, which also tells the line. */
const GRACE_MS = 1000;

export interface Supervision {
  readonly cpu: Limit;
  /** Drops the task, which rejects with the reason. */
  readonly signal?: AbortSignal;
  readonly onRequest?: (request: Request) => void;
  readonly onLog?: (line: Logged) => void;
}

/** A worker thread with one task at a time, so that ending it takes nothing else along. */
export class Thread {
  readonly #worker: Worker;
  #receive: (message: FromThread) => void = () => {};
  #fail: (error: Error) => void = () => {};
  #isAlive = true;

  static start(): Promise<Thread> {
    const thread = new Thread();
    return new Promise((resolve, reject) => {
      thread.#receive = () => resolve(thread);
      thread.#fail = reject;
    });
  }

  private constructor() {
    this.#worker = new Worker(new URL(ENTRY, import.meta.url), {
      env: {},
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: 512, maxYoungGenerationSizeMb: 8, stackSizeMb: 8 },
    });
    this.#worker.on('message', (message: FromThread) => this.#receive(message));
    this.#worker.on('error', (cause: NodeJS.ErrnoException) => {
      this.#isAlive = false;
      if (cause.code === 'ERR_WORKER_OUT_OF_MEMORY') this.#receive({ kind: 'exceeded', limit: MEMORY });
      this.#fail(threadLost(cause));
    });
  }

  get isAlive(): boolean {
    return this.#isAlive;
  }

  run(task: Task, { cpu, signal, onRequest, onLog }: Supervision): Promise<Ending> {
    signal?.throwIfAborted();
    if (!this.#isAlive) throw threadLost();
    const { performance } = this.#worker;
    const before = performance.eventLoopUtilization();
    return new Promise((resolve, reject) => {
      // Some built-ins never look up from their work, so the engine cannot interrupt them.
      const watch = setInterval(() => {
        if (performance.eventLoopUtilization(before).active < cpu.max + GRACE_MS) return;
        this.#receive({ kind: 'exceeded', limit: cpu });
        this.stop();
      }, WATCH_MS);
      // Code that is waiting can be dropped. Code that is computing hears nothing, and takes its thread along.
      let patience: NodeJS.Timeout | undefined;
      const abort = (): void => {
        this.#worker.postMessage({ kind: 'cancel' } satisfies ToThread);
        patience = setTimeout(() => {
          this.#fail(signal?.reason as Error);
          this.stop();
        }, GRACE_MS);
      };
      const detach = (): void => {
        clearInterval(watch);
        clearTimeout(patience);
        signal?.removeEventListener('abort', abort);
        this.#receive = this.#fail = () => {};
      };
      signal?.addEventListener('abort', abort);
      this.#fail = (error) => {
        detach();
        reject(error);
      };
      this.#receive = (message) => {
        if (message.kind === 'log') onLog?.(message);
        else if (signal?.aborted) {
          // Whatever else the thread says before this was under way already.
          if (message.kind === 'cancelled') this.#fail(signal.reason as Error);
        } else if (message.kind === 'request') onRequest?.(message);
        else if (message.kind !== 'ready' && message.kind !== 'cancelled') {
          detach();
          resolve(message);
        }
      };
      this.#worker.postMessage(task);
    });
  }

  reply(reply: Reply): void {
    this.#worker.postMessage(reply);
  }

  /** From now on it does not keep the process alive. A task's own timer does. */
  rest(): void {
    this.#worker.unref();
  }

  stop(): void {
    this.#isAlive = false;
    void this.#worker.terminate();
  }
}

function threadLost(cause?: unknown): Problem {
  return new Problem('unavailable', 'The thread that runs functions failed. Try again.', { cause });
}
