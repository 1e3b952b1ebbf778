import type { IToken, TokenType } from 'chevrotain';
import type { Span } from '../expression.ts';
import { SCHEMA_TOKENS } from '../limits.ts';
import type { Report } from '../report.ts';
import { createToken, Lexer } from './chevrotain.ts';

function category(name: string): TokenType {
  return createToken({ name, pattern: Lexer.NA });
}

function symbol(name: string, pattern: string, ...categories: TokenType[]): TokenType {
  return createToken({ name, pattern, label: `"${pattern}"`, categories });
}

// Wider than the letters of Unicode, because the lexer cannot use property classes. The checker narrows it.
const WORD = '[A-Za-z_\\u00C0-\\u1FFF\\u3040-\\uD7FF][\\w\\u00C0-\\u1FFF\\u3040-\\uD7FF]*';

export const Comparator = category('Comparator');
export const Additive = category('Additive');
export const Multiplicative = category('Multiplicative');
export const Prefix = category('Prefix');
export const Quantifier = category('Quantifier');

export const Word = createToken({ name: 'Word', pattern: new RegExp(WORD), label: 'a name' });
/** Such as `zod-prisma`. Only the name of a block or a setting can be one; elsewhere a hyphen is a minus. */
const Hyphenated = createToken({
  name: 'Hyphenated',
  pattern: new RegExp(`${WORD}(?:-\\w+){1,8}(?= {0,80}(?:\\{|=[^=]))`),
  categories: [Word],
});
export const In = createToken({ name: 'In', pattern: /in/, longer_alt: Word, categories: [Word, Comparator] });
export const Use = createToken({ name: 'Use', pattern: /@use\b/ });
export const BlockAttribute = createToken({ name: 'BlockAttribute', pattern: new RegExp(`@@${WORD}`) });
export const FieldAttribute = createToken({ name: 'FieldAttribute', pattern: new RegExp(`@${WORD}(?:\\.${WORD})?`) });
export const Numeral = createToken({ name: 'Numeral', pattern: /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/ });
export const Quoted = createToken({
  name: 'Quoted',
  pattern: /"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"|'[^'\\\n]*(?:\\[^\n][^'\\\n]*)*'/,
});
export const Comment = createToken({
  name: 'Comment',
  pattern: /\/\/[^\n]*|\/\*[\s\S]*?\*\//,
  group: 'comments',
  line_breaks: true,
});

// The parser accepts none of these three, so each is reported in its place, and parsing goes on after it.
export const OpenComment = createToken({ name: 'OpenComment', pattern: /\/\*[\s\S]*/, line_breaks: true });
export const OpenQuote = createToken({ name: 'OpenQuote', pattern: /["'][^\n]*/ });
const Stray = createToken({ name: 'Stray', pattern: /[\u0000-\uFFFF]/, line_breaks: false });

export const And = symbol('And', '&&');
export const Or = symbol('Or', '||');
export const Equals = symbol('Equals', '=');
export const Question = symbol('Question', '?', Quantifier);
export const Comma = symbol('Comma', ',');
export const Colon = symbol('Colon', ':');
export const Dot = symbol('Dot', '.');
export const OpenParen = symbol('OpenParen', '(');
export const CloseParen = symbol('CloseParen', ')');
export const OpenBracket = symbol('OpenBracket', '[');
export const CloseBracket = symbol('CloseBracket', ']');
export const OpenBrace = symbol('OpenBrace', '{');
export const CloseBrace = symbol('CloseBrace', '}');

export const TOKENS = [
  createToken({ name: 'Space', pattern: /\s+/, group: Lexer.SKIPPED, line_breaks: true }),
  Comment,
  OpenComment,
  Quoted,
  OpenQuote,
  Hyphenated,
  In,
  Word,
  Numeral,
  BlockAttribute,
  Use,
  FieldAttribute,
  OpenParen,
  CloseParen,
  OpenBracket,
  CloseBracket,
  OpenBrace,
  CloseBrace,
  Comma,
  Colon,
  Dot,
  Question,
  And,
  Or,
  createToken({ name: 'Compare', pattern: /[=!]=|[<>]=?/, categories: [Comparator] }),
  Equals,
  symbol('Bang', '!', Prefix, Quantifier),
  symbol('Caret', '^', Quantifier),
  symbol('Plus', '+', Additive),
  symbol('Minus', '-', Additive, Prefix),
  createToken({ name: 'Scale', pattern: /[*/%]/, categories: [Multiplicative] }),
  Stray,
  Comparator,
  Additive,
  Multiplicative,
  Prefix,
  Quantifier,
];

const lexer = new Lexer(TOKENS, { positionTracking: 'onlyStart', lineTerminatorCharacters: ['\n'] });

export interface Tokens {
  readonly tokens: IToken[];
  readonly comments: readonly IToken[];
}

export function tokenize(report: Report): Tokens {
  const { tokens, groups, errors } = lexer.tokenize(report.source);
  if (errors[0]) throw new Error(`No token matches at offset ${errors[0].offset}, though Stray matches anything`);
  const surplus = tokens[SCHEMA_TOKENS.max];
  if (surplus) report.abandon(spanOf(surplus), SCHEMA_TOKENS);
  return { tokens, comments: groups['comments'] ?? [] };
}

export function spanOf(token: IToken): Span {
  return { start: token.startOffset, end: token.startOffset + token.image.length };
}

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };

/** JSON's escapes. Any other backslash stays, so that a regular expression can say `\d`. */
export function unquote(image: string): string {
  const text = image.slice(1, -1);
  if (!text.includes('\\')) return text;
  return text.replaceAll(/\\(u[\da-fA-F]{4}|["'\\/nrtbf])/g, (_match, escape: string) => {
    return escape.length > 1 ? String.fromCharCode(Number.parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape);
  });
}
