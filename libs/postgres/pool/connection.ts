import { hash } from 'node:crypto';
import type { Client, QueryResult } from 'pg';
import type { Statement } from '#sql';
import { createClient, endClient } from '../client.ts';
import { cannotConnect, connectionLost, endsConnection, isDatabaseError } from '../errors.ts';
import type { PoolLimits } from '../limits.ts';

/** What a statement prepared before some DDL can fail with: its result or parameter types changed, or it is gone. */
const STALE_STATEMENT = new Set(['0A000', '26000', '42804', '42846', '42883']);

/** One backend, and what it has been made to remember. It runs one statement at a time. */
export class Connection {
  /** The shares whose tables this backend has cached. */
  readonly shares = new Set<string>();
  idleSince = 0;
  readonly #client: Client;
  readonly #limits: PoolLimits;
  readonly #names = new Map<string, string>();
  #everPrepared = 0;
  #canPrepare = false;
  #lost = false;
  #retired = false;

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
      await this.#client.connect();
      this.#canPrepare = this.#limits.prepare && (await this.#isDirect());
    } catch (cause) {
      this.#lost = true;
      throw cannotConnect(cause);
    }
  }

  get reusable(): boolean {
    return (
      !this.#lost &&
      !this.#retired &&
      this.#everPrepared < this.#limits.maxPreparedPerConnection &&
      this.shares.size < this.#limits.maxSharesPerConnection &&
      this.#client.getTransactionStatus() === 'I'
    );
  }

  /** Lets the work in hand finish, and no more begin. */
  retire(): void {
    this.#retired = true;
  }

  close(): Promise<void> {
    this.#lost = true;
    return endClient(this.#client);
  }

  /** Runs a statement that is a transaction by itself, and so can be tried again when its prepared form is stale. */
  async run(statement: Statement): Promise<QueryResult> {
    if (statement.prepare !== true || !this.#canPrepare) return this.runUnprepared(statement);
    const known = this.#names.get(statement.text);
    try {
      return await this.#send(statement, known ?? this.#name(statement.text));
    } catch (error) {
      if (known === undefined || !isDatabaseError(error) || !STALE_STATEMENT.has(error.code ?? '')) throw error;
      return this.#send(statement, this.#name(statement.text));
    }
  }

  async runUnprepared(statement: Statement): Promise<QueryResult> {
    try {
      return await this.#send(statement, undefined);
    } catch (error) {
      // An error arrives before the transaction status does, and several commands may have begun a transaction.
      if (!this.#lost && !statement.values?.length) await this.#client.query('').catch(() => this.retire());
      throw error;
    }
  }

  /** Drops advisory locks, settings and whatever else a session left behind. */
  async reset(): Promise<void> {
    this.#names.clear();
    await this.#send({ text: 'DISCARD ALL' }, undefined).catch(() => this.retire());
  }

  /** The name holds a digest of the text, so that no mix-up of backends can run one statement in place of another. */
  #name(text: string): string {
    const name = `${hash('sha256', text, 'base64url')}.${this.#everPrepared++}`;
    this.#names.set(text, name);
    return name;
  }

  #send({ text, values }: Statement, name: string | undefined): Promise<QueryResult> {
    return new Promise((resolve, reject) => {
      const query = { text, name, values: values?.slice() };
      this.#client.query(query, (error: Error | null, results: QueryResult | QueryResult[]) => {
        if (error) reject(this.#explain(error));
        else resolve(Array.isArray(results) ? results.reduce((_, later) => later) : results);
      });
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
