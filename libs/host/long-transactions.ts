import { Turns } from '#fair-queue';
import type { Database } from '#sql';
import { WAIT, WAITING } from './limits.ts';

/**
 * Functions, imports and exports keep a connection for as long as a tenant's code, file or reader takes. Together they
 * get three fifths of the budget, so that ordinary requests always have the rest. Imports and exports have limits of
 * their own that add up to less, so that functions have some too.
 */
export class LongTransactions {
  readonly #turns: Turns;

  constructor(maxConnections: number) {
    this.#turns = new Turns(Math.floor((maxConnections * 3) / 5), { waiting: WAITING, wait: WAIT });
  }

  /** The same database, on which a transaction first waits for a place. `share` is whom it is for. */
  on(database: Database, share: string): Database {
    return {
      query: (statement) => database.query(statement),
      transaction: (work) => this.#turns.during(share, () => database.transaction(work)),
    };
  }
}
