import { unquote, type Token } from './tokens.ts';

export const ROUTINE_KEYWORDS = ['procedure', 'mutation', 'job'];
export const BLOCK_KEYWORDS = ['model', 'enum', 'type', 'mixin', 'auth', 'role', 'view', 'datasource', 'generator'];

/** A field, a claim, an argument or an enum's value, which has no type. */
export interface Member {
  readonly name: string;
  readonly type: string;
  readonly list: boolean;
  readonly optional: boolean;
}

export interface Block {
  /** A mutation is a `procedure`. */
  readonly keyword: string;
  readonly name: string;
  readonly from: number;
  /** Without comments. */
  readonly tokens: readonly Token[];
  readonly members: readonly Member[];
  readonly mixins: readonly string[];
}

/** A block runs up to the next header, so a missing brace spoils that block alone. */
export function readBlocks(all: readonly Token[]): Block[] {
  const tokens = all.filter(({ kind }) => kind !== 'comment');
  const starts: number[] = [];
  let braces = 0;
  for (const [at, { text }] of tokens.entries()) {
    if (isHeader(tokens, at, braces > 0)) {
      starts.push(at);
      braces = 0;
    }
    if (text === '{') braces++;
    if (text === '}') braces--;
  }
  return starts.map((start, index) => blockOf(tokens.slice(start, starts[index + 1])));
}

function isHeader(tokens: readonly Token[], at: number, withinBraces: boolean): boolean {
  const { text = '', startsLine = false } = tokens[at] ?? {};
  const isRoutine = ROUTINE_KEYWORDS.includes(text);
  if (!isRoutine && !BLOCK_KEYWORDS.includes(text)) return false;
  if (!startsLine && tokens[at - 1]?.text !== '}') return false;
  const nameAt = at + (text === 'mutation' ? 2 : 1);
  if (tokens[at + 1]?.text === ':') return false;
  if (!withinBraces) return true;
  // Within braces the same words may be a field and its type.
  const after = tokens[nameAt + 1]?.text;
  return after === '{' || (isRoutine && after === '(');
}

function blockOf(tokens: readonly Token[]): Block {
  const isMutation = tokens[0]?.text === 'mutation';
  const keyword = isMutation ? 'procedure' : (tokens[0]?.text ?? '');
  const isRoutine = ROUTINE_KEYWORDS.includes(keyword);
  const members: Member[] = [];
  const mixins: string[] = [];
  let depth = 0;
  let inBody = false;
  for (const [at, { kind, text, startsLine }] of tokens.entries()) {
    if (text === '@use') mixins.push(tokens[at + 2]?.text ?? '');
    if (text === '(' || text === '[') depth++;
    if (text === ')' || text === ']') depth--;
    if (depth === 0 && (text === '{' || text === '}')) inBody = text === '{';
    if (kind !== 'word') continue;
    if (isRoutine) {
      if (!inBody && depth === 1 && tokens[at + 1]?.text === ':') members.push(memberOf(text, tokens, at + 2));
    } else if (inBody && keyword === 'enum') {
      if (depth === 0) members.push({ name: text, type: '', list: false, optional: false });
    } else if (inBody && (startsLine || tokens[at - 1]?.text === '{')) {
      const type = tokens[at + 1];
      if (type?.kind === 'word' && !type.startsLine && type.text !== 'in') members.push(memberOf(text, tokens, at + 1));
    }
  }
  const name = tokens[isMutation ? 2 : 1];
  const isNamed = name?.kind === 'word' || name?.kind === 'string';
  return { keyword, name: isNamed ? unquote(name.text) : '', from: tokens[0]?.from ?? 0, tokens, members, mixins };
}

function memberOf(name: string, tokens: readonly Token[], typeAt: number): Member {
  const mark = tokens[typeAt + 1]?.text;
  return { name, type: tokens[typeAt]?.text ?? '', list: mark === '[', optional: mark === '?' };
}
