import type { IToken } from 'chevrotain';
import { nameOf, TermGrammar } from './term-grammar.ts';
import * as t from './tokens.ts';
import type { AttributeNode, FieldNode, MemberNode, Name, SignatureNode, Term, TypeNode } from './tree.ts';

/**
 * The grammar of a block's members and of a routine's signature. A line break means nothing, except that a field's
 * type is on the line of its name: a forgotten type then cannot swallow the next field.
 */
class Grammar extends TermGrammar {
  constructor() {
    super();
    this.performSelfAnalysis();
  }

  start(tokens: IToken[]): void {
    this.input = tokens;
    this.depth = 0;
  }

  readonly condition = this.RULE('condition', (): Term => this.SUBRULE(this.term));

  /** Reads members into `into` until one does not parse. In an enum, `typed` is false. */
  readonly members = this.RULE('members', (into: MemberNode[], typed: boolean): void => {
    this.MANY(() => {
      const member = this.SUBRULE(this.member, { ARGS: [typed] });
      this.ACTION(() => into.push(member));
    });
  });

  readonly signature = this.RULE('signature', (): SignatureNode => {
    const parameters = this.OPTION(() => this.SUBRULE(this.parameters)) ?? [];
    const result = this.OPTION2(() => {
      this.CONSUME(t.Colon);
      return this.SUBRULE(this.type);
    });
    return { parameters, result };
  });

  private readonly parameters = this.RULE('parameters', (): FieldNode[] => {
    this.CONSUME(t.OpenParen);
    return this.commaSeparated(this.parameter, t.CloseParen);
  });

  private readonly parameter = this.RULE('parameter', (): FieldNode => {
    const name = nameOf(this.CONSUME(t.Word));
    this.CONSUME(t.Colon);
    const type = this.SUBRULE(this.type);
    const attributes = this.SUBRULE(this.fieldAttributes);
    return this.ACTION(() => ({ kind: 'field', name, type, attributes, span: this.since(name.span) }));
  });

  private readonly member = this.RULE('member', (typed: boolean): MemberNode => {
    return this.OR([
      { ALT: (): MemberNode => this.SUBRULE(this.attribute, { ARGS: [nameOf(this.CONSUME(t.BlockAttribute))] }) },
      { ALT: (): MemberNode => this.SUBRULE2(this.attribute, { ARGS: [nameOf(this.CONSUME(t.Use))] }) },
      {
        ALT: (): MemberNode => {
          const name = nameOf(this.CONSUME(t.Word));
          const setting = this.OPTION(() => this.SUBRULE(this.setting, { ARGS: [name] }));
          return setting ?? this.SUBRULE(this.field, { ARGS: [name, typed] });
        },
      },
    ]);
  });

  private readonly setting = this.RULE('setting', (name: Name): MemberNode => {
    this.CONSUME(t.Equals);
    const value = this.SUBRULE(this.term);
    return this.ACTION(() => ({ kind: 'setting', name, value, span: this.since(name.span) }));
  });

  private readonly field = this.RULE('field', (name: Name, typed: boolean): MemberNode => {
    const type = this.OPTION({
      GATE: () => typed && this.LA(0).startLine === this.LA(1).startLine,
      DEF: () => this.SUBRULE(this.type),
    });
    const attributes = this.SUBRULE(this.fieldAttributes);
    return this.ACTION(() => ({ kind: 'field', name, type, attributes, span: this.since(name.span) }));
  });

  private readonly fieldAttributes = this.RULE('fieldAttributes', (): AttributeNode[] => {
    const attributes: AttributeNode[] = [];
    this.MANY(() => {
      attributes.push(this.SUBRULE(this.attribute, { ARGS: [nameOf(this.CONSUME(t.FieldAttribute))] }));
    });
    return attributes;
  });

  private readonly type = this.RULE('type', (): TypeNode => {
    const name = nameOf(this.CONSUME(t.Word));
    this.OPTION({ GATE: () => name.text === 'Unsupported', DEF: () => this.SUBRULE(this.parenthesized) });
    const list = this.OPTION2(() => [this.CONSUME(t.OpenBracket), this.CONSUME(t.CloseBracket)]) !== undefined;
    const optional = this.OPTION3(() => this.CONSUME(t.Question)) !== undefined;
    return { name, list, optional, span: this.since(name.span) };
  });

  private readonly attribute = this.RULE('attribute', (name: Name): AttributeNode => {
    const args = this.OPTION(() => this.SUBRULE(this.parenthesized)) ?? [];
    return this.ACTION(() => ({ kind: 'attribute', name, args, span: this.since(name.span) }));
  });
}

/** Parsing is synchronous, so one instance serves the whole process. */
export const grammar = new Grammar();
