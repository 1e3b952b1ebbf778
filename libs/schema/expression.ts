import type { Literal, Scalar } from './schema.ts';

export type ValueType =
  | { readonly kind: 'scalar'; readonly scalar: Scalar; readonly list: boolean }
  | { readonly kind: 'enum'; readonly name: string; readonly list: boolean }
  | { readonly kind: 'null' };

/**
 * The row that a path starts from: `local` is the row of the innermost quantifier or `exists`, `root` is the row that
 * the whole expression is about (`this`), and `before` is that row before an update. Outside any quantifier `local`
 * and `root` are the same row.
 */
export type RowReference = 'local' | 'root' | 'before';

/** A walk from a row through to-one relations. With no relations it is the row itself. */
export interface Path {
  readonly row: RowReference;
  readonly relations: readonly string[];
}

export type Comparison = '==' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | '/' | '%';
export type FunctionName = 'now' | 'contains' | 'startsWith' | 'endsWith' | 'lower' | 'upper' | 'concat' | 'coalesce';

export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * A checked expression. Logic is two-valued, and the checker leaves one form for each meaning: `a != b` is `not` over
 * `compare`, `x == null` is `isNull`, and `auth() == null` is `not` over `signedIn`.
 */
export type Expression = { readonly type: ValueType; readonly span: Span } & (
  | { readonly kind: 'literal'; readonly value: Literal | null }
  | { readonly kind: 'list'; readonly items: readonly Expression[] }
  | { readonly kind: 'field'; readonly path: Path; readonly field: string }
  /** True when the path reaches a row: `author != null`. */
  | { readonly kind: 'reaches'; readonly path: Path }
  /** `id`, `email` or a claim of the `auth` block. */
  | { readonly kind: 'claim'; readonly name: string }
  | { readonly kind: 'signedIn' }
  | { readonly kind: 'isNull'; readonly operand: Expression }
  | { readonly kind: 'not'; readonly operand: Expression }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Expression[] }
  | { readonly kind: 'compare'; readonly operator: Comparison; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'in'; readonly item: Expression; readonly list: Expression }
  | {
      readonly kind: 'arithmetic';
      readonly operator: Arithmetic;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'quantifier';
      readonly quantifier: 'some' | 'every' | 'none';
      readonly path: Path;
      readonly relation: string;
      readonly condition: Expression;
    }
  | { readonly kind: 'exists'; readonly model: string; readonly condition: Expression }
  | { readonly kind: 'call'; readonly name: FunctionName; readonly args: readonly Expression[] }
  | { readonly kind: 'hasRole'; readonly role: string }
  | { readonly kind: 'hasPerm'; readonly permission: string }
  | {
      readonly kind: 'hasGrant';
      readonly role: string;
      readonly scope: Expression;
      /** The model that the scope identifies, when the scope is a key or a foreign key. */
      readonly model?: string;
    }
);
