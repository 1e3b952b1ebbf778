import type { IToken, TokenType } from 'chevrotain';
import type { Span } from '../expression.ts';
import { EXPRESSION_DEPTH } from '../limits.ts';
import { EmbeddedActionsParser } from './chevrotain.ts';
import { SYNTAX_MESSAGES } from './messages.ts';
import * as t from './tokens.ts';
import { spanning, type Argument, type BinaryOperator, type Name, type Term } from './tree.ts';

/** Thrown before the parser's own recursion, or the tree that it builds, can outgrow the stack. */
export class TooDeep extends Error {
  constructor(readonly span: Span) {
    super('The expression is too deep');
  }
}

const QUANTIFIERS: Readonly<Record<string, 'some' | 'every'>> = { '?': 'some', '!': 'every' };

const LONE_VALUES = new Set([t.Word, t.Numeral, t.Quoted]);
const TERM_ENDS = new Set([t.Comma, t.CloseParen, t.CloseBracket]);

export function nameOf(token: IToken): Name {
  return { text: token.image, span: t.spanOf(token) };
}

/**
 * The grammar of expressions, loosest operator first. Chevrotain runs each rule once on placeholders to record it, so
 * whatever looks inside a result is wrapped in ACTION.
 */
export abstract class TermGrammar extends EmbeddedActionsParser {
  protected depth = 0;

  constructor() {
    super(t.TOKENS, { maxLookahead: 1, errorMessageProvider: SYNTAX_MESSAGES });
  }

  protected readonly term: () => Term = this.RULE('term', () => {
    // Most arguments are one word or one literal, and need not pass through every level of precedence.
    if (!this.RECORDING_PHASE && this.atLoneValue()) return this.SUBRULE(this.primary);
    const outer = this.depth;
    this.descend();
    const term = this.junction('or', t.Or, this.conjunction);
    this.depth = outer;
    return term;
  });

  private readonly conjunction = this.RULE('conjunction', (): Term => this.junction('and', t.And, this.comparison));
  private readonly comparison = this.RULE('comparison', (): Term => this.chain(t.Comparator, this.sum));
  private readonly sum = this.RULE('sum', (): Term => this.chain(t.Additive, this.product));
  private readonly product = this.RULE('product', (): Term => this.chain(t.Multiplicative, this.prefixed));

  private readonly prefixed = this.RULE('prefixed', (): Term => {
    const outer = this.depth;
    const prefixes: IToken[] = [];
    this.MANY(() => {
      prefixes.push(this.CONSUME(t.Prefix));
      this.descend();
    });
    const operand = this.SUBRULE(this.suffixed);
    this.depth = outer;
    return this.ACTION(() => prefixes.reduceRight(applyPrefix, operand));
  });

  private readonly suffixed = this.RULE('suffixed', (): Term => {
    let term = this.SUBRULE(this.primary);
    this.MANY(() => {
      const owner = term;
      this.descend();
      term = this.OR([
        {
          ALT: (): Term => {
            this.CONSUME(t.Dot);
            const name = nameOf(this.CONSUME(t.Word));
            return { kind: 'member', owner, name, span: this.since(owner.span) };
          },
        },
        {
          ALT: (): Term => {
            const quantifier = QUANTIFIERS[this.CONSUME(t.Quantifier).image] ?? 'none';
            this.CONSUME(t.OpenBracket);
            const condition = this.SUBRULE(this.term);
            this.CONSUME(t.CloseBracket);
            return { kind: 'quantifier', quantifier, owner, condition, span: this.since(owner.span) };
          },
        },
      ]);
    });
    return term;
  });

  private readonly primary = this.RULE('primary', (): Term => {
    return this.OR({
      ERR_MSG: 'a value',
      DEF: [
        { ALT: (): Term => this.SUBRULE(this.reference) },
        { ALT: (): Term => this.SUBRULE(this.list) },
        { ALT: (): Term => this.SUBRULE(this.object) },
        { ALT: (): Term => ({ kind: 'number', ...nameOf(this.CONSUME(t.Numeral)) }) },
        {
          ALT: (): Term => {
            const token = this.CONSUME(t.Quoted);
            return { kind: 'string', text: t.unquote(token.image), span: t.spanOf(token) };
          },
        },
        {
          ALT: (): Term => {
            const open = t.spanOf(this.CONSUME(t.OpenParen));
            const inner = this.SUBRULE(this.term);
            this.CONSUME(t.CloseParen);
            return { ...inner, span: this.since(open) };
          },
        },
      ],
    });
  });

  private readonly reference = this.RULE('reference', (): Term => {
    const name = nameOf(this.CONSUME(t.Word));
    const args = this.OPTION(() => this.SUBRULE(this.parenthesized));
    return args
      ? { kind: 'call', callee: name, args, span: this.since(name.span) }
      : { kind: 'name', text: name.text, span: name.span };
  });

  private readonly list = this.RULE('list', (): Term => {
    const open = t.spanOf(this.CONSUME(t.OpenBracket));
    const items = this.commaSeparated(this.term, t.CloseBracket);
    return { kind: 'list', items, span: this.since(open) };
  });

  private readonly object = this.RULE('object', (): Term => {
    const open = t.spanOf(this.CONSUME(t.OpenBrace));
    const entries = this.commaSeparated(this.argument, t.CloseBrace);
    return { kind: 'object', entries, span: this.since(open) };
  });

  protected readonly parenthesized = this.RULE('parenthesized', (): Argument[] => {
    this.CONSUME(t.OpenParen);
    return this.commaSeparated(this.argument, t.CloseParen);
  });

  private readonly argument = this.RULE('argument', (): Argument => {
    const label = this.OPTION({
      GATE: () => this.LA(2).tokenType === t.Colon,
      DEF: () => {
        const word = this.CONSUME(t.Word);
        this.CONSUME(t.Colon);
        return nameOf(word);
      },
    });
    return { label, value: this.SUBRULE(this.term) };
  });

  /** From `start` to the end of the last token that was read. */
  protected since(start: Span): Span {
    return this.ACTION(() => spanning(start, t.spanOf(this.LA(0))));
  }

  private junction(kind: 'and' | 'or', operator: TokenType, operand: () => Term): Term {
    const first = this.SUBRULE(operand);
    const operands = [first];
    this.MANY(() => {
      this.CONSUME(operator);
      operands.push(this.SUBRULE2(operand));
    });
    return operands.length === 1 ? first : { kind, operands, span: this.since(first.span) };
  }

  private chain(operators: TokenType, operand: () => Term): Term {
    const outer = this.depth;
    let left = this.SUBRULE(operand);
    this.MANY(() => {
      const operator = this.CONSUME(operators).image as BinaryOperator;
      this.descend();
      const right = this.SUBRULE2(operand);
      left = { kind: 'binary', operator, left, right, span: this.since(left.span) };
    });
    this.depth = outer;
    return left;
  }

  /** A trailing comma is allowed. */
  protected commaSeparated<Item>(item: () => Item, close: TokenType): Item[] {
    const items: Item[] = [];
    this.MANY({
      GATE: () => items.length === 0 || this.LA(0).tokenType === t.Comma,
      DEF: () => {
        items.push(this.SUBRULE(item));
        this.OPTION(() => this.CONSUME(t.Comma));
      },
    });
    this.CONSUME(close);
    return items;
  }

  private atLoneValue(): boolean {
    return LONE_VALUES.has(this.LA(1).tokenType) && TERM_ENDS.has(this.LA(2).tokenType);
  }

  private descend(): void {
    this.ACTION(() => {
      if (++this.depth > EXPRESSION_DEPTH.max) throw new TooDeep(t.spanOf(this.LA(0)));
    });
  }
}

function applyPrefix(operand: Term, prefix: IToken): Term {
  const span = spanning(t.spanOf(prefix), operand.span);
  if (prefix.image === '!') return { kind: 'not', operand, span };
  if (operand.kind === 'number' && !operand.text.startsWith('-')) return { ...operand, text: `-${operand.text}`, span };
  return { kind: 'negate', operand, span };
}
