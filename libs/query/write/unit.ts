import { enforce, limitExceeded, Problem } from '#problem';
import type { Schema } from '#schema';
import type { Queryable, Statement, Store } from '#sql';
import type { MatchBudget } from '#values';
import type { Principal } from '../principal.ts';
import type { Bindings, SqlBuilder } from '../sql/builder.ts';
import { compileCached } from '../sql/statement-cache.ts';
import { isDeadlock } from './failure/database-error.ts';
import type { Growth } from './growth.ts';
import { ATTEMPTS, TOUCHED_ROWS, WRITE_TIME } from './limits.ts';

/** Who writes, by which schema, and what the audit log says of the request. */
export interface Writer {
  readonly schema: Schema;
  readonly principal: Principal;
  readonly requestId: string | null;
  readonly address: string | null;
  /** Stored with the write's events, so that what follows from them joins its trace. */
  readonly traceparent?: string | null;
  /** Shared by all the values of a request. Without it, each field has its own. */
  readonly matchBudget?: MatchBudget;
  /** Is told what is stored, whether or not that is committed in the end. */
  readonly growth?: Growth;
  /** Its work is going to be rolled back, so it must move no sequence past the values that it gives. */
  readonly isRehearsal?: boolean;
}

/**
 * A planned write. Planning checks all that can be checked without a database, so a bad request takes no connection.
 * `run` may be called again after a rollback. When it throws, its transaction must be rolled back.
 */
export interface Write<Result> {
  /** One statement is a transaction by itself, which saves two round trips and lets it stay prepared. */
  readonly isOneStatement: boolean;
  readonly run: (unit: Unit) => Promise<Result>;
}

export interface Input<Data> extends Bindings {
  readonly writer: Writer;
  readonly data: Data;
}

export type WriteSql<Data = unknown> = SqlBuilder<Input<Data>>;

/** Another transaction got in first, and a new attempt will see its work. */
export class LostRace extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

/** The writes that commit together, and the limits that they share. */
export class Unit {
  readonly #deadline = performance.now() + WRITE_TIME.max;
  #touched = 0;

  constructor(
    readonly writer: Writer,
    readonly connection: Queryable,
    readonly namespace: string,
  ) {}

  /** `shape` must name everything that `write` reads, and `data` holds whatever differs between runs. */
  query<Row, Data>(
    shape: string,
    write: (sql: WriteSql<Data>) => string,
    data: Data,
    values: readonly unknown[] = [],
    convoy?: Statement['convoy'],
  ): Promise<Row[]> {
    if (performance.now() > this.#deadline) throw limitExceeded(WRITE_TIME, 'Write less in one request.');
    const { writer } = this;
    const { schema, principal } = writer;
    const compiled = compileCached(schema, principal, shape, write);
    return this.connection.query<Row>({
      ...compiled.bind(this.namespace, { principal, values, writer, data }),
      convoy,
    });
  }

  touch(rows: number): void {
    this.#touched += rows;
    enforce(TOUCHED_ROWS, this.#touched, 'Write fewer records at a time, starting with those that refer to others.');
  }
}

/** Runs a write and commits it. Errors that come from a stale schema pass through as PostgreSQL raised them. */
export async function perform<Result>(store: Store, writer: Writer, write: Write<Result>): Promise<Result> {
  const { database, namespace } = store;
  const run = (connection: Queryable): Promise<Result> => write.run(new Unit(writer, connection, namespace));
  for (let attempt = 1; ; attempt++) {
    try {
      return await (write.isOneStatement ? run(database) : database.transaction(run));
    } catch (error) {
      if (!(error instanceof LostRace) && !isDeadlock(error)) throw error;
      if (attempt < ATTEMPTS) continue;
      if (error instanceof LostRace) throw error.problem;
      throw new Problem('unavailable', 'The write kept clashing with others, and changed nothing. Try it again.', {
        cause: error,
      });
    }
  }
}
