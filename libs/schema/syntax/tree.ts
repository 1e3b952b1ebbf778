import type { Arithmetic, Comparison, Span } from '../expression.ts';

export interface Name {
  readonly text: string;
  readonly span: Span;
}

export interface Argument {
  readonly label?: Name;
  readonly value: Term;
}

export type BinaryOperator = Comparison | Arithmetic | '!=' | 'in';

/** An expression as written. Attribute arguments, settings and conditions all share this grammar. */
export type Term = { readonly span: Span } & (
  | { readonly kind: 'string' | 'number' | 'name'; readonly text: string }
  | { readonly kind: 'list'; readonly items: readonly Term[] }
  | { readonly kind: 'object'; readonly entries: readonly Argument[] }
  | { readonly kind: 'call'; readonly callee: Name; readonly args: readonly Argument[] }
  | { readonly kind: 'member'; readonly owner: Term; readonly name: Name }
  | {
      readonly kind: 'quantifier';
      readonly quantifier: 'some' | 'every' | 'none';
      readonly owner: Term;
      readonly condition: Term;
    }
  | { readonly kind: 'not' | 'negate'; readonly operand: Term }
  | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly left: Term; readonly right: Term }
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Term[] }
);

export type TermOf<Kind extends Term['kind']> = Term & { readonly kind: Kind };

export interface AttributeNode {
  readonly kind: 'attribute';
  /** With its `@` or `@@`. */
  readonly name: Name;
  readonly args: readonly Argument[];
  readonly span: Span;
}

export interface TypeNode {
  readonly name: Name;
  readonly list: boolean;
  readonly optional: boolean;
  readonly span: Span;
}

/** A field, or an enum's value, which has no type. */
export interface FieldNode {
  readonly kind: 'field';
  readonly name: Name;
  readonly type?: TypeNode;
  readonly attributes: readonly AttributeNode[];
  readonly span: Span;
}

export interface SettingNode {
  readonly kind: 'setting';
  readonly name: Name;
  readonly value: Term;
  readonly span: Span;
}

export type MemberNode = FieldNode | SettingNode | AttributeNode;

export interface BlockNode {
  readonly keyword: Name;
  readonly name: Name;
  readonly members: readonly MemberNode[];
  /** The first words of members that did not parse. Later stages do not report these names as unknown. */
  readonly damaged: readonly string[];
  readonly span: Span;
}

/** What follows the name of a procedure or a job. */
export interface SignatureNode {
  readonly parameters: readonly FieldNode[];
  readonly result?: TypeNode;
}

/** A procedure or a job. The keyword of a mutation is `procedure`, and its span starts at `mutation`. */
export interface RoutineNode extends BlockNode {
  readonly signature: SignatureNode & { readonly mutation: boolean; readonly end: number };
}

export function isRoutine(block: BlockNode): block is RoutineNode {
  return 'signature' in block;
}

export function spanning(first: Span, last: Span): Span {
  return { start: first.start, end: last.end };
}
