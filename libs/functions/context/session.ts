import { LostRace } from '#query';
import type { Database, Queryable } from '#sql';
import { ATTEMPTS } from '../limits.ts';

/** How a call reaches its tenant's rows. It does one thing at a time, in the order asked. */
export interface Session {
  readonly isWritable: boolean;
  /** When `work` throws, all that it wrote is undone and the session goes on. */
  use<Result>(work: (connection: Queryable) => Promise<Result>, writes: boolean): Promise<Result>;
  /** Refuses what has not begun, and waits for what has. */
  close(): Promise<void>;
}

/** Does one thing at a time, in the order asked. */
export class Line {
  #last: Promise<unknown> = Promise.resolve();
  #isClosed = false;

  join<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(() => (this.#isClosed ? Promise.reject(new Error('The call has ended')) : work()));
    this.#last = result.catch(() => undefined);
    return result;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#last;
  }
}

export function readingSession(database: Database): Session {
  const line = new Line();
  return { isWritable: false, use: (work) => line.join(() => work(database)), close: () => line.close() };
}

/** `begin` gives the same transaction each time. A savepoint lets the code catch a refused write and carry on. */
export function writingSession(begin: () => Promise<Queryable>): Session {
  const line = new Line();
  /** What makes the savepoint current. Nothing when it is, so reads in a row cost no more round trips. */
  let renewal: string | undefined = 'SAVEPOINT function';

  async function attempt<Result>(work: (connection: Queryable) => Promise<Result>, writes: boolean): Promise<Result> {
    const transaction = await begin();
    if (renewal) await transaction.query({ text: renewal });
    renewal = undefined;
    for (let tries = 1; ; tries++) {
      try {
        const result = await work(transaction);
        if (writes) renewal = 'RELEASE function; SAVEPOINT function';
        return result;
      } catch (error) {
        await transaction.query({ text: 'ROLLBACK TO function' });
        if (!(error instanceof LostRace)) throw error;
        if (tries === ATTEMPTS) throw error.problem;
      }
    }
  }
  return { isWritable: true, use: (work, writes) => line.join(() => attempt(work, writes)), close: () => line.close() };
}

/** Like `database.transaction`, but it takes no connection until `begin` is called, and none at all if it never is. */
export async function inLazyTransaction<Result>(
  database: Database,
  work: (begin: () => Promise<Queryable>) => Promise<Result>,
): Promise<Result> {
  let begun: Promise<Queryable> | undefined;
  let ended: Promise<Result> | undefined;
  const begin = (): Promise<Queryable> =>
    (begun ??= new Promise((resolve, reject) => {
      ended = database.transaction((transaction) => {
        resolve(transaction);
        return working;
      });
      ended.catch(reject);
    }));
  const working = Promise.resolve(begin).then(work);
  await working.catch(() => undefined);
  return ended ?? working;
}
