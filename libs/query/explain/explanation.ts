import type { Action, Model, Rule } from '#schema';
import type { Statement } from '#sql';
import type { Json } from '#values';

export const EXPLAINED_ACTIONS = ['read', 'create', 'update', 'delete'] as const;

/** With `id` it is about a stored record, and `data` is an update's changes. Without, `data` is the whole record. */
export interface Question {
  readonly model: Model;
  readonly action: (typeof EXPLAINED_ACTIONS)[number];
  /** As in a URL. */
  readonly id?: string;
  readonly data?: Json;
}

/** A piece of a rule, with the value that PostgreSQL gave it. */
export interface Part {
  readonly text: string;
  readonly value: Json;
  /** For a quantifier or `exists`: how many rows meet its condition. */
  readonly matches?: Json;
  readonly parts: readonly Part[];
}

export interface ExplainedRule extends Pick<Rule, 'effect' | 'line' | 'text'> {
  readonly held: boolean;
  readonly parts: readonly Part[];
}

/** One of the checks that a request goes through: of the record, or of one field. */
export interface ExplainedCheck {
  readonly action: Action;
  readonly field: string | null;
  readonly passed: boolean;
  /** Whether the request is refused if it fails. A field that cannot be read is only hidden. */
  readonly required: boolean;
  readonly reason: string;
  readonly rules: readonly ExplainedRule[];
}

export interface Explanation {
  readonly allowed: boolean;
  readonly reason: string;
  /** For a read: the fields that the principal would get as null, or not at all. */
  readonly hiddenFields: readonly string[];
  readonly checks: readonly ExplainedCheck[];
  /** Gives the verdict by itself. */
  readonly sql: Pick<Statement, 'text' | 'values'>;
}
