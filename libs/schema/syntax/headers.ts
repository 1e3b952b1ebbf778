import type { IToken } from 'chevrotain';
import { tokenMatcher } from './chevrotain.ts';
import * as t from './tokens.ts';

export const KEYWORDS = ['model', 'enum', 'type', 'mixin', 'auth', 'role', 'view', 'datasource', 'generator'];
export const ROUTINE_KEYWORDS = ['procedure', 'mutation', 'job'];

/** Just past the closing brace, or at the next header when that brace is missing or the block has no body. */
export function endOfBlock(tokens: readonly IToken[], start: number): number {
  const isRoutine = ROUTINE_KEYWORDS.includes(tokens[start]?.image ?? '');
  const nameAt = start + (tokens[start]?.image === 'mutation' ? 2 : 1);
  let braces = 0;
  let parentheses = 0;
  for (let at = start; at < tokens.length; at++) {
    const type = tokens[at]?.tokenType;
    if (at > start && startsBlock(tokens, at)) return at;
    if (at > nameAt && startsRoutine(tokens, at, braces > 0)) return at;
    if (isRoutine && braces === 0 && type === t.OpenParen) parentheses++;
    if (isRoutine && braces === 0 && type === t.CloseParen) parentheses--;
    if (type === t.OpenBrace) braces++;
    if (type === t.CloseBrace && --braces <= 0 && parentheses <= 0) return at + 1;
  }
  return tokens.length;
}

function startsBlock(tokens: readonly IToken[], at: number): boolean {
  if (tokens[at + 2]?.tokenType !== t.OpenBrace || tokens[at + 1]?.tokenType === t.Colon) return false;
  return KEYWORDS.includes(tokens[at]?.image ?? '');
}

/** Within braces the same words may be a field or the values of an enum, so there it takes a bracket to tell. */
function startsRoutine(tokens: readonly IToken[], at: number, withinBraces: boolean): boolean {
  const keyword = tokens[at]?.image ?? '';
  if (!ROUTINE_KEYWORDS.includes(keyword) || tokens[at - 1]?.tokenType === t.Colon) return false;
  const nameAt = at + (keyword === 'mutation' && tokens[at + 1]?.image === 'procedure' ? 2 : 1);
  const name = tokens[nameAt];
  if (!name || !tokenMatcher(name, t.Word)) return false;
  if (!withinBraces) return true;
  const next = tokens[nameAt + 1]?.tokenType;
  return next === t.OpenBrace || (next === t.OpenParen && name.image !== 'Unsupported');
}

/** Where a routine's body opens, or -1. A brace within the parentheses belongs to an attribute. */
export function startOfBody(tokens: readonly IToken[]): number {
  let parentheses = 0;
  return tokens.findIndex(({ tokenType }) => {
    if (tokenType === t.OpenParen) parentheses++;
    if (tokenType === t.CloseParen) parentheses--;
    return tokenType === t.OpenBrace && parentheses <= 0;
  });
}

/** What to write in place of a signature that follows the habits of another language. */
export function signatureAdvice(tokens: readonly IToken[], fault: number): string | undefined {
  const at = tokens.findIndex(({ startOffset }) => startOffset === fault);
  const [before, found, after] = [tokens[at - 1], tokens[at], tokens[at + 1]];
  if (!before || !found) return undefined;
  if (found.image === '?' && after?.image === ':') return `The "?" follows the type, as in "${before.image}: String?".`;
  if (before.image === ')' && (after?.image === '>' || found.image === 'returns')) {
    return 'A result follows a colon, as in "total(id: Int): Decimal".';
  }
  if (found.image === '=') return 'A default is an attribute, as in "limit: Int @default(10)".';
  if (found.image === '<') return 'Write the bare type, and a list as in "Item[]".';
  return found.image === ';' ? 'No semicolon ends it.' : undefined;
}
