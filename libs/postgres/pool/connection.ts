import { hash } from 'node:crypto';
import { Query, type Client, type QueryResult } from 'pg';
import type { Statement } from '#sql';
import { createClient, endClient } from '../client.ts';
import { cannotConnect, connectionLost, endsConnection, isDatabaseError } from '../errors.ts';
import { PREPARED_LENGTH, type PoolLimits } from '../limits.ts';
import { CopyIn, CopyOut } from './copy.ts';
import { Exchange, execution, leastTime, type Outcome, type Prepared, type Trip } from './exchange.ts';

/** What a statement prepared before some DDL can fail with: its result or parameter types changed, or it is gone. */
const STALE_STATEMENT = new Set(['0A000', '26000', '42804', '42846', '42883']);

type Result = Pick<QueryResult, 'rows' | 'command'>;

/** One backend, and what it has been made to remember. It runs one exchange at a time. */
export class Connection {
  /** The shares whose tables this backend has cached. */
  readonly shares = new Set<string>();
  idleSince = 0;
  /** How often it has been lent. */
  loans = 0;
  readonly #client: Client;
  readonly #limits: PoolLimits;
  readonly #statements = new Map<string, Prepared>();
  #everPrepared = 0;
  #preparedWeight = 0;
  #canPrepare = false;
  #lost = false;
  #retired = false;
  #abandonOpening: (() => void) | undefined;

  constructor(url: string, limits: PoolLimits, onLost: (connection: Connection) => void) {
    this.#limits = limits;
    try {
      this.#client = createClient(url, () => {
        this.#lost = true;
        onLost(this);
      });
    } catch (cause) {
      throw cannotConnect(cause);
    }
  }

  async open(): Promise<void> {
    try {
      await this.#connect();
      this.#canPrepare = this.#limits.prepare && (await this.#isDirect());
    } catch (cause) {
      this.#lost = true;
      throw cannotConnect(cause);
    }
  }

  get reusable(): boolean {
    return !this.#lost && !this.#retired && this.fullness < 1 && this.#client.getTransactionStatus() === 'I';
  }

  /** How much it remembers, as a part of what it may. */
  get fullness(): number {
    const { maxPreparedPerConnection, maxSharesPerConnection } = this.#limits;
    return Math.max(this.#preparedWeight / maxPreparedPerConnection, this.shares.size / maxSharesPerConnection);
  }

  /** How long a statement takes, if it is prepared here and was quick the last time. */
  paceOf(text: string): number | undefined {
    return this.#statements.get(text)?.ms;
  }

  /** Lets the work in hand finish, and no more begin. */
  retire(): void {
    this.#retired = true;
  }

  close(): Promise<void> {
    this.#lost = true;
    this.#abandonOpening?.();
    return endClient(this.#client);
  }

  /**
   * Runs statements as one transaction that holds nothing else, and that so can be tried again when a prepared form
   * turns out to be stale.
   */
  async run(statements: readonly Statement[]): Promise<Trip> {
    const executions = statements.map(({ text, values }) => execution(this.#prepared(text), values));
    const sent = performance.now();
    const outcome = await new Promise<Outcome>((settle) => this.#client.query(new Exchange(executions, settle)));
    const ms = performance.now() - sent;
    if (!('error' in outcome)) {
      const each = ms / statements.length;
      const isQuick = each < this.#limits.slowMs;
      for (const { prepared } of executions) prepared.ms = isQuick ? leastTime(prepared.ms, each) : undefined;
      return { outcome, ms };
    }

    const { error, failed } = outcome;
    const culprit = executions[failed]?.prepared;
    if (culprit) culprit.ms = undefined;
    const isStale = culprit?.columns && isDatabaseError(error) && STALE_STATEMENT.has(error.code ?? '');
    // Whether the backend got as far as parsing a statement that never ran is not known, so its name is given up too.
    for (const { prepared } of executions) if (!prepared.columns) this.#statements.delete(prepared.text);
    if (isStale) this.#statements.delete(culprit.text);
    return isStale && culprit.name ? this.run(statements) : { outcome: { error: this.#explain(error), failed }, ms };
  }

  async runUnprepared(statement: Statement): Promise<Result> {
    try {
      return await this.#send(statement);
    } catch (error) {
      // An error arrives before the transaction status does, and several commands may have begun a transaction.
      if (!this.#lost && !statement.values?.length) await this.#client.query('').catch(() => this.retire());
      throw error;
    }
  }

  /** Drops advisory locks, settings and whatever else a session left behind. */
  async reset(): Promise<void> {
    this.#statements.clear();
    await this.#send({ text: 'DISCARD ALL' }).catch(() => this.retire());
  }

  /** pg never settles a `connect()` that `end()` overtakes. */
  #connect(): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.#abandonOpening = (): void => reject(new Error('The connection was closed before it had opened.'));
      if (this.#lost) this.#abandonOpening();
      else this.#client.connect().then(resolve, reject);
    });
  }

  #prepared(text: string): Prepared {
    if (!this.#canPrepare) return { name: '', text };
    let prepared = this.#statements.get(text);
    if (!prepared) {
      // The name holds a digest of the text, so that no mix-up of backends can run one statement in place of another.
      prepared = { name: `${hash('sha256', text, 'base64url')}.${this.#everPrepared++}`, text };
      this.#statements.set(text, prepared);
      this.#preparedWeight += Math.max(1, text.length / PREPARED_LENGTH);
    }
    return prepared;
  }

  #send({ text, values, copyFrom, copyTo, onRow }: Statement): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (copyFrom ?? copyTo) {
        const settle = (error?: Error, sourceError?: Error): void =>
          error ? reject(sourceError ?? this.#explain(error)) : resolve({ rows: [], command: 'COPY' });
        if (copyFrom) this.#client.query(new CopyIn(text, copyFrom, settle));
        else if (copyTo) this.#client.query(new CopyOut(text, copyTo, settle));
        return;
      }
      const query = new Query({ text, values: values?.slice() }, (error, results: Result | Result[]) => {
        if (error) reject(this.#explain(error));
        else resolve(Array.isArray(results) ? results.reduce((_, later) => later) : results);
      });
      this.#client.query(onRow ? query.on('row', onRow) : query);
    });
  }

  #explain(error: Error): Error {
    if (!isDatabaseError(error)) this.retire();
    else if (endsConnection(error)) this.#lost = true;
    return this.#lost ? connectionLost(error) : error;
  }

  /** A pooler greets its clients with a process id of its own making, and moves them between backends. */
  async #isDirect(): Promise<boolean> {
    const { rows } = await this.#client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid');
    return 'processID' in this.#client && this.#client.processID === rows[0]?.pid;
  }
}
