import type { Database, Statement } from '#sql';
import { poolLimits, type ConnectionOptions, type PoolLimits } from '../limits.ts';
import { traceDatabase } from '../traced.ts';
import { Carpools } from './carpools.ts';
import type { Connection } from './connection.ts';
import { Convoys } from './convoys.ts';
import type { Rows, Trip } from './exchange.ts';
import { inSession, inTransaction } from './pinned.ts';
import { Scheduler, type ConnectionStats } from './scheduler.ts';
import { SessionGate } from './session-gate.ts';
import { SESSION_SHARE } from './share.ts';
import type { Target } from './target.ts';

/**
 * Every pooled connection of one process, to any number of databases, under one budget. A `share` is whoever the work
 * is for, usually a tenant's id: shares take turns, and none can hold every connection.
 */
export class Connections {
  readonly #limits: PoolLimits;
  readonly #scheduler: Scheduler;
  readonly #carpools = new WeakMap<Target, Carpools>();
  readonly #sessions: SessionGate;

  constructor(options: ConnectionOptions) {
    const limits = (this.#limits = poolLimits(options));
    this.#scheduler = new Scheduler(limits);
    // A third, so that each session can open another and still leave connections for the statements of both.
    this.#sessions = new SessionGate(Math.max(1, Math.floor(limits.maxPerTarget / 3)));
  }

  /** A handle that holds no connection. Of several commands in one statement, the rows of the last come back. */
  database(url: string, share = ''): Database {
    const convoys = new Convoys((statements, isLone) => {
      const ride = isLone && statements[0] && this.#ride(url, share, statements[0]);
      return ride ? ride.then((trip) => trip ?? this.#run(url, share, statements)) : this.#run(url, share, statements);
    });
    const query = (statement: Statement): Promise<unknown[]> => {
      if (statement.prepare) return convoys.query(statement);
      const run = async (connection: Connection): Promise<Rows> =>
        (await connection.runUnprepared(statement)).rows as Rows;
      return this.#borrow(url, share, run, statement.text);
    };
    return traceDatabase({
      query: query as Database['query'],
      transaction: (work) => this.#borrow(url, share, (connection) => inTransaction(connection, work)),
    });
  }

  /** Runs `work` on one connection, which is wiped afterwards: its advisory locks and settings end with it. */
  session<Result>(url: string, work: (session: Database) => Promise<Result>, share = ''): Promise<Result> {
    // Sessions have a share apart, so that a deploy uses up none of its tenant's allowance.
    return this.#sessions.pass(() =>
      this.#borrow(url, SESSION_SHARE + share, (connection) =>
        inSession(connection, (session) => work(traceDatabase(session))),
      ),
    );
  }

  /** Closes the idle connections to `url` now, and the busy ones as they finish. Later work connects afresh. */
  release(url: string): Promise<void> {
    return this.#scheduler.release(url);
  }

  /** Refuses new work, gives work in flight a few seconds, and closes everything. */
  close(): Promise<void> {
    return this.#scheduler.close();
  }

  stats(): ConnectionStats {
    return this.#scheduler.stats();
  }

  /** Nothing, when the statement has no carpool to join. */
  #ride(url: string, share: string, statement: Statement): Promise<Trip | undefined> | undefined {
    const target = statement.convoy && this.#scheduler.target(url);
    const home = target?.sharedHomeOf(share);
    const ms = home?.paceOf(statement.text);
    if (!target || !home || ms === undefined) return undefined;
    let carpools = this.#carpools.get(target);
    if (!carpools) this.#carpools.set(target, (carpools = new Carpools(target, this.#scheduler, this.#limits)));
    return carpools.ride(home, share, statement, ms);
  }

  /** With an idle connection, the statement is written in the caller's own tick. */
  async #run(url: string, share: string, statements: readonly Statement[]): Promise<Trip> {
    const acquired = this.#scheduler.acquire(url, share, statements[0]?.text);
    const lease = 'connection' in acquired ? acquired : await acquired;
    try {
      return await lease.connection.run(statements);
    } finally {
      this.#scheduler.giveBack(lease);
    }
  }

  async #borrow<Result>(
    url: string,
    share: string,
    use: (connection: Connection) => Promise<Result>,
    text?: string,
  ): Promise<Result> {
    const lease = await this.#scheduler.acquire(url, share, text);
    try {
      return await use(lease.connection);
    } finally {
      this.#scheduler.giveBack(lease);
    }
  }
}
