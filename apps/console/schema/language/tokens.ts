export type TokenKind = 'comment' | 'string' | 'number' | 'attribute' | 'word' | 'symbol';

export interface Token {
  readonly kind: TokenKind;
  readonly text: string;
  readonly from: number;
  readonly to: number;
  readonly startsLine: boolean;
}

/** Every text is a sequence of these and white space, so that a half-typed schema can be read too. */
export const PATTERNS: readonly (readonly [TokenKind, RegExp])[] = [
  ['comment', /\/\/.*|\/\*[^]*?(?:\*\/|$)/u],
  ['string', /"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?/u],
  ['number', /\d+(?:\.\d+)?(?:[eE][+-]?\d+)?/u],
  ['attribute', /@@?[\p{L}\d_.]*/u],
  ['word', /[\p{L}_][\p{L}\d_]*/u],
  ['symbol', /&&|\|\||[=!<>]=|\S/u],
];

const ANY = new RegExp(PATTERNS.map(([, { source }]) => `(${source})`).join('|'), 'gu');

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let lineEnd = -1;
  for (const match of text.matchAll(ANY)) {
    const [image] = match;
    const [kind] = PATTERNS[match.indexOf(image, 1) - 1] ?? ['symbol'];
    const startsLine = match.index > lineEnd;
    if (startsLine) lineEnd = (text.indexOf('\n', match.index) + 1 || text.length + 1) - 1;
    tokens.push({ kind, text: image, from: match.index, to: match.index + image.length, startsLine });
  }
  return tokens;
}

export function unquote(text: string): string {
  return text.replaceAll(/^["']|["']$/g, '');
}
