import { enforce } from '#problem';
import type { Model, ScalarField, Schema } from '#schema';
import { quoteName, type Statement } from '#sql';
import { fenceName } from '#system-tables';
import { STATEMENT_LENGTH } from '../limits.ts';
import type { Principal } from '../principal.ts';
import { and } from './logic.ts';
import { HOLES, textFor, type Template } from './tenant-texts.ts';

/** What differs between two runs of one compiled statement. */
export interface Bindings {
  readonly principal: Principal;
  /** The request's values. A parsed request refers to them by position, its slots, and so holds only a shape. */
  readonly values: readonly unknown[];
}

/** The one row of a table that is wanted: that whose `fields`, a unique, equal `values` of an enclosing query. */
export interface Lookup {
  readonly model: Model;
  readonly fields: readonly ScalarField[];
  readonly values: readonly string[];
}

/**
 * Hands out the pieces of one statement. They are plain strings, and one may be used twice or not at all: parameters
 * are numbered when the text is complete.
 */
export interface SqlBuilder<Input extends Bindings = Bindings> {
  readonly schema: Schema;
  /** A name in the tenant's namespace. `lookup` is only a hint, for what stands in for a table and has no index. */
  table(name: string, lookup?: Lookup): string;
  /** One of Terrace's own functions in that namespace. */
  routine(name: string): string;
  alias(): string;
  /**
   * All of `conditions`, in a form that is an error once the schema is no longer deployed. It goes straight into a
   * WHERE clause: `and` would fold it away next to a FALSE, and a refusal by stale rules is stale too.
   */
  fence(...conditions: readonly string[]): string;
  parameter(sqlType: string, read: (input: Input) => unknown): string;
  slot(sqlType: string, index: number): string;
  /**
   * Settles a fact about the principal now, so that the text has no `$1 OR ...` in the way of an index. The statement
   * then serves only principals of whom the same is so. `fact` must depend on nothing else.
   */
  decide(fact: Fact): boolean;
}

export interface Compiled<Input extends Bindings = Bindings> {
  readonly length: number;
  serves(principal: Principal): boolean;
  bind(namespace: string, input: Input): Statement;
}

type Fact = (principal: Principal) => boolean;

// NUL marks the holes, since no name or literal can hold one.
const MARK = '\0';
const NAMESPACE = MARK + HOLES.namespace + MARK;
const ROUTINE_SUFFIX = MARK + HOLES.routineSuffix + MARK;

export function compile<Input extends Bindings = Bindings>(
  schema: Schema,
  principal: Principal,
  write: (sql: SqlBuilder<Input>) => string,
): Compiled<Input> {
  const readers: ((input: Input) => unknown)[] = [];
  const decisions = new Map<Fact, boolean>();
  const slots = new Map<string, string>();
  let aliases = 0;

  const sql: SqlBuilder<Input> = {
    schema,
    table: (name) => `${NAMESPACE}.${quoteName(name)}`,
    routine: (name) => sql.table(name + ROUTINE_SUFFIX),
    alias: () => `t${aliases++}`,
    fence: (...conditions) => `${sql.routine(fenceName(schema.hash))}() AND ${and(...conditions)}`,
    parameter: (sqlType, read) => `${MARK}${readers.push(read) - 1}${MARK}::${sqlType}`,
    slot(sqlType, index) {
      const key = `${index} ${sqlType}`;
      const parameter = slots.get(key) ?? sql.parameter(sqlType, ({ values }) => values[index]);
      slots.set(key, parameter);
      return parameter;
    },
    decide(fact) {
      const outcome = fact(principal);
      decisions.set(fact, outcome);
      return outcome;
    },
  };

  const draft = write(sql);
  enforce(STATEMENT_LENGTH, draft.length, 'Ask for fewer includes or filters.');
  const { template, used } = numberParameters(draft);
  return compiled(
    template,
    used.flatMap((index) => readers[index] ?? []),
    [...decisions],
  );
}

/** Splits the text at the tenant's holes, and numbers the parameters that made it into the text. */
function numberParameters(draft: string): { template: Template; used: number[] } {
  const numbers = new Map<number, number>();
  const text = draft
    .split(MARK)
    .map((piece, position) => {
      if (position % 2 === 0) return piece;
      if (piece === HOLES.namespace || piece === HOLES.routineSuffix) return MARK + piece + MARK;
      const number = numbers.get(Number(piece)) ?? numbers.size + 1;
      numbers.set(Number(piece), number);
      return `$${number}`;
    })
    .join('');
  return { template: text.split(MARK), used: [...numbers.keys()] };
}

function compiled<Input extends Bindings>(
  template: Template,
  readers: readonly ((input: Input) => unknown)[],
  decisions: readonly (readonly [Fact, boolean])[],
): Compiled<Input> {
  let wasUsed = false;
  return {
    length: template.reduce((sum, part) => sum + part.length, 0),
    serves: (principal) => decisions.every(([fact, outcome]) => fact(principal) === outcome),
    bind(namespace, input) {
      // Callers can make up shapes without end, and each one that is prepared costs a backend memory.
      const prepare = wasUsed;
      wasUsed = true;
      return { text: textFor(template, namespace), values: readers.map((read) => read(input)), prepare };
    },
  };
}
