import type { Database, Queryable, Statement } from '#sql';
import type { Connection } from './connection.ts';

/** Runs one holder's tasks in the order asked, and none once the connection has gone back to the pool. */
class Turns {
  #last: Promise<unknown> = Promise.resolve();
  #ended = false;

  take<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.#ended) return Promise.reject(new Error('A transaction or session was used after it had ended.'));
    const result = this.#last.then(task);
    this.#last = result.catch(() => undefined);
    return result;
  }

  end(): Promise<unknown> {
    this.#ended = true;
    return this.#last;
  }
}

/**
 * Statements here are never prepared by name: one that DDL had made stale would abort the transaction, and `work`
 * cannot safely be run twice.
 */
export async function inTransaction<Result>(
  connection: Connection,
  work: (transaction: Queryable) => Promise<Result>,
): Promise<Result> {
  const turns = new Turns();
  const query = async <Row>(statement: Statement): Promise<Row[]> =>
    (await turns.take(() => connection.runUnprepared(statement))).rows as Row[];

  await connection.runUnprepared({ text: 'BEGIN' });
  let result: Result;
  try {
    result = await work({ query });
  } catch (error) {
    await turns.end();
    await connection.runUnprepared({ text: 'ROLLBACK' }).catch(() => connection.retire());
    throw error;
  }
  await turns.end();
  const { command } = await connection.runUnprepared({ text: 'COMMIT' });
  if (command !== 'COMMIT') throw new Error('The transaction was rolled back, because one of its statements failed.');
  return result;
}

export async function inSession<Result>(
  connection: Connection,
  work: (session: Database) => Promise<Result>,
): Promise<Result> {
  const turns = new Turns();
  try {
    return await work({
      query: async <Row>(statement: Statement): Promise<Row[]> =>
        (await turns.take(() => connection.runUnprepared(statement))).rows as Row[],
      transaction: (inner) => inTransaction(connection, inner),
    });
  } finally {
    await turns.end();
    await connection.reset();
  }
}
