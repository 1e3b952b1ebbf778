import { types, type Connection as Wire, type FieldDef, type Submittable } from 'pg';
import utils from 'pg/lib/utils.js';
import { CONVOY } from '../limits.ts';

export type Rows = Record<string, unknown>[];

interface Column {
  readonly name: string;
  readonly parse: (text: string) => unknown;
}

/** A statement as one backend knows it. */
export interface Prepared {
  /** Empty for the unnamed statement, which lasts until the next. */
  readonly name: string;
  readonly text: string;
  /** Known once it has run. PostgreSQL refuses to run it with any others, so they need not be asked for again. */
  columns?: readonly Column[];
  /** About the least time that it takes here. Unknown after a run that failed or was slow. */
  ms?: number;
}

export interface Execution {
  readonly prepared: Prepared;
  readonly values: (string | Buffer | null)[];
}

/** Values are encoded here, since one that cannot be must not stop an exchange that is half written. */
export function execution(prepared: Prepared, values: readonly unknown[] = []): Execution {
  return { prepared, values: values.map((value) => utils.prepareValue(value)) };
}

/** The rows of each execution, or an error. `failed` is the place of the one that was under way, if any was. */
export type Outcome = Rows[] | { readonly error: Error; readonly failed: number };

/** An exchange's outcome, and how long the database took. */
export interface Trip {
  readonly ms: number;
  readonly outcome: Outcome;
}

/** Waiting for a busy machine adds to every reading, so a statement's time is the least of the recent ones. */
export function leastTime(soFar: number | undefined, reading: number): number {
  return Math.min((soFar ?? Infinity) * CONVOY.forgetting, reading);
}

type Settle = (outcome: Outcome) => void;

/**
 * Several statements in one write, one transaction and one reply. It takes the place of node-postgres's own query
 * object, which runs one statement and has its columns described every time.
 */
export class Exchange implements Submittable {
  readonly #executions: readonly Execution[];
  readonly #settle: Settle;
  readonly #results: Rows[] = [];
  #rows: Rows = [];
  #described: readonly Column[] | undefined;

  constructor(executions: readonly Execution[], settle: Settle) {
    this.#executions = executions;
    this.#settle = settle;
  }

  submit(wire: Wire): void {
    wire.stream.cork();
    this.#executions.forEach(({ prepared, values }, index) => {
      const { name, text, columns } = prepared;
      const isNew = !columns && this.#executions.findIndex((other) => other.prepared === prepared) === index;
      if (isNew) wire.parse({ name, text, types: [] }, true);
      wire.bind({ statement: name, values }, true);
      if (isNew) wire.describe({ type: 'P' }, true);
      wire.execute(null, true);
    });
    wire.sync();
    wire.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: readonly FieldDef[] }): void {
    this.#described = fields.map(({ name, dataTypeID }) => ({
      name,
      parse: types.getTypeParser(dataTypeID) as Column['parse'],
    }));
  }

  handleDataRow({ fields }: { fields: readonly (string | null)[] }): void {
    const row: Rows[number] = {};
    (this.#described ?? this.#current?.columns)?.forEach(({ name, parse }, index) => {
      const text = fields[index];
      row[name] = typeof text === 'string' ? parse(text) : null;
    });
    this.#rows.push(row);
  }

  handleCommandComplete(): void {
    const prepared = this.#current;
    if (prepared) prepared.columns ??= this.#described ?? [];
    this.#results.push(this.#rows);
    this.#rows = [];
    this.#described = undefined;
  }

  handleEmptyQuery(): void {
    this.handleCommandComplete();
  }

  handleError(error: Error): void {
    this.#settle({ error, failed: this.#results.length });
  }

  /** The transaction has committed. */
  handleReadyForQuery(): void {
    this.#settle(this.#results);
  }

  get #current(): Prepared | undefined {
    return this.#executions[this.#results.length]?.prepared;
  }
}
