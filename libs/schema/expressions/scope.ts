import type { Expression, Span, ValueType } from '../expression.ts';
import type { Report } from '../report.ts';
import type { Model, Schema } from '../schema.ts';
import type { Term } from '../syntax/tree.ts';

/** As much of a model as expressions need; both a finished model and one that is being checked are such. */
export interface RowType extends Pick<Model, 'name' | 'fields' | 'key'> {
  /** Fields with an error of their own, whose uses are not reported again. */
  readonly damaged?: ReadonlySet<string>;
}

export interface Vocabulary extends Pick<Schema, 'enums' | 'claims' | 'roles'> {
  readonly models: ReadonlyMap<string, RowType>;
  /** The models' permission stems, when near misses should draw a warning. */
  readonly stems?: ReadonlySet<string>;
}

/** Where an expression stands, which decides what it may use. */
export type Use = 'rule' | 'post-update' | 'filter' | 'check' | 'backfill' | 'call' | 'trigger';

export interface Setting {
  readonly vocabulary: Vocabulary;
  readonly model: RowType;
  readonly use: Use;
  readonly report: Report;
}

export interface Scope extends Setting {
  /** The row of the innermost quantifier or `exists`. */
  readonly local: RowType;
  /** Where the expression starts in the source. */
  readonly origin: number;
  readonly depth: number;
  /** Shared by all scopes of one expression. */
  readonly spent: { relations: number };
  /** Checks a part of the expression. `hint` gives literals and bare enum values their type, and demands nothing. */
  readonly check: (term: Term, scope: Scope, hint?: ValueType) => Expression | undefined;
}

/** The term's place in the expression's own text. */
export function placeOf({ span }: { readonly span: Span }, { origin }: Scope): Span {
  return { start: span.start - origin, end: span.end - origin };
}

/** Checks, backfills and the triggers of jobs are evaluated with one row in view and no caller. */
export function allowBeyondRow(what: string, span: Span, { use, report }: Scope): boolean {
  if (use !== 'check' && use !== 'backfill' && use !== 'trigger') return true;
  report.error(span, 'invalid_expression', `A ${use} sees only the fields of its own row, and cannot use ${what}.`);
  return false;
}
