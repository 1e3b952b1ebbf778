import type { Writable } from 'node:stream';

export interface Statement {
  readonly text: string;
  readonly values?: readonly unknown[];
  /** Worth keeping prepared on the connection, because the same text will come again. */
  readonly prepare?: boolean;
  /**
   * Lets a prepared statement share a round trip and a transaction with others of its kind. It must do nothing but read,
   * or insert rows, and it may run twice: again alone, after a shared transaction has rolled back.
   */
  readonly convoy?: 'read' | 'insert';
  /** Hears the rows of every command in an unprepared statement, also those that come before an error. */
  readonly onRow?: (row: Record<string, unknown>) => void;
  /** The input of a `COPY ... FROM STDIN`. If it throws, the statement fails with that error. */
  readonly copyFrom?: AsyncIterable<Uint8Array>;
  /** Takes the output of a `COPY ... TO STDOUT`, in chunks of whole rows, and is not ended. See `copyOut`. */
  readonly copyTo?: Writable;
}

/**
 * Rows come back as node-postgres parses them: json as values, timestamptz as Date, bigint and numeric as text. Cast
 * tenant data to text in the statement, so that none of it passes through a JavaScript number or Date.
 */
export interface Queryable {
  query<Row = Record<string, unknown>>(statement: Statement): Promise<Row[]>;
}

export interface Database extends Queryable {
  /** Commits when `work` resolves and rolls back when it rejects. */
  transaction<Result>(work: (transaction: Queryable) => Promise<Result>): Promise<Result>;
}

/** For code that asks for a `Database`, inside a transaction that is already open. */
export function within(transaction: Queryable): Database {
  return { query: (statement) => transaction.query(statement), transaction: (work) => work(transaction) };
}

/** Where one tenant's tables are. Every name in a statement is qualified with `namespace`. */
export interface Store {
  readonly database: Database;
  readonly namespace: string;
}
