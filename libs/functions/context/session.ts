import { LostRace } from '#query';
import type { Database, Queryable } from '#sql';
import { ATTEMPTS } from '../limits.ts';

/** How a call reaches its tenant's rows. One use must end before the next begins. */
export interface Session {
  readonly isWritable: boolean;
  /** When `work` throws, all that it wrote is undone and the session goes on. */
  use<Result>(work: (connection: Queryable) => Promise<Result>, writes: boolean): Promise<Result>;
}

export function readingSession(database: Database): Session {
  return { isWritable: false, use: (work) => work(database) };
}

/** `begin` gives the same transaction each time. A savepoint lets the code catch a refused write and carry on. */
export function writingSession(begin: () => Promise<Queryable>): Session {
  /** What makes the savepoint current. Nothing when it is, so reads in a row cost no more round trips. */
  let renewal: string | undefined = 'SAVEPOINT function';

  async function use<Result>(work: (connection: Queryable) => Promise<Result>, writes: boolean): Promise<Result> {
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
  return { isWritable: true, use };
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
