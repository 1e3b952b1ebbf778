export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

/** Changes a number atomically. */
export type Arithmetic<Value> = { increment: Value } | { decrement: Value } | { multiply: Value } | { divide: Value };

export interface Equatable<Value> {
  eq?: Value | null;
  ne?: Value | null;
  isnull?: boolean;
}

export interface Comparisons<Value> extends Equatable<Value> {
  gt?: Value;
  gte?: Value;
  lt?: Value;
  lte?: Value;
  in?: readonly Value[];
  not_in?: readonly Value[];
}

type TextOperator = `${'' | 'i'}${'contains' | 'startswith' | 'endswith'}` | 'iexact';

/** What a filter on a field can be. A bare value stands for `eq`. */
export type Compared<Value> = Value | null | Comparisons<Value>;
export type Text = string | null | (Comparisons<string> & { [Operator in TextOperator]?: string });
export type Listed<Value> = { has?: Value; isnull?: boolean };
/** The value is JSON text. */
export type JsonFilter = null | Equatable<string>;

export type NoArguments = { readonly [name: string]: never };
