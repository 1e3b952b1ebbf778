import type { Refusal } from '../faults.ts';
import type { Json } from '../json/json.ts';

export type JsonSchema = Readonly<Record<string, unknown>>;

/**
 * How one value of a field type travels. Readers give its canonical text: what the API would show, without quotes.
 * Transforms and validators work on that text.
 */
export interface ValueType {
  readonly fromJson: (json: Json) => string | Refusal;
  /** From a query string or a path. */
  readonly fromText: (text: string) => string | Refusal;
  /** Refuses what the column's length or precision would cut. A filter may compare with such a value all the same. */
  readonly fit?: (value: string) => Refusal | undefined;
  /** The text that PostgreSQL reads, where it is not the canonical text. */
  readonly toParameter?: (value: string) => string;
  /** The value as a member of typed JSON, where that is not a string. */
  readonly toJson?: (value: string) => Json;
  /** What `@length` counts, where that is not characters. */
  readonly size?: (value: string) => number;
  /** How a column becomes its API value, where `to_json` alone does not do it. */
  readonly output?: { readonly cast: string } | { sql(column: string): string };
  readonly inputSchema: JsonSchema;
  readonly outputSchema: JsonSchema;
}
