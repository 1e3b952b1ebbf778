import type { IToken } from 'chevrotain';
import type { Span } from '../expression.ts';
import { BLOCK_TOKENS, EXPRESSION_DEPTH, SCHEMA_BLOCKS } from '../limits.ts';
import type { Report } from '../report.ts';
import { EOF, NotAllInputParsedException, tokenMatcher } from './chevrotain.ts';
import { grammar } from './grammar.ts';
import { endOfBlock, KEYWORDS, ROUTINE_KEYWORDS, signatureAdvice, startOfBody } from './headers.ts';
import { expectation } from './messages.ts';
import { nameOf, TooDeep } from './term-grammar.ts';
import * as t from './tokens.ts';
import {
  spanning,
  type BlockNode,
  type MemberNode,
  type Name,
  type RoutineNode,
  type SignatureNode,
  type Term,
} from './tree.ts';

export interface Document extends t.Tokens {
  readonly blocks: readonly BlockNode[];
}

const FUNCTION_WORDS = ['function', 'query', 'rpc', 'action', 'proc', 'func'];

/**
 * Splits the source into blocks by their braces, and hands each body to the grammar. A fault costs at most the member
 * or the header that holds it, so one run reports them all.
 */
export function parseDocument(report: Report): Document {
  const { tokens, comments } = t.tokenize(report);
  const blocks: BlockNode[] = [];
  for (let at = 0; at < tokens.length;) {
    const end = endOfBlock(tokens, at);
    const block = parseBlock(tokens.slice(at, end), report);
    if (block && blocks.push(block) > SCHEMA_BLOCKS.max) report.abandon(block.name.span, SCHEMA_BLOCKS);
    at = end;
  }
  return { blocks, tokens, comments };
}

export function parseTerm(report: Report): Term | undefined {
  const { tokens } = t.tokenize(report);
  let term: Term | undefined;
  const fault = attempt(tokens, 'an operator', report, () => (term = grammar.condition()));
  return fault ? undefined : term;
}

function parseBlock(tokens: readonly IToken[], report: Report): BlockNode | undefined {
  const [first, second, third] = tokens;
  const last = tokens.at(-1);
  if (!first || !last) return undefined;
  const keyword = nameOf(first);
  if (tokens.length > BLOCK_TOKENS.max) report.abandon(keyword.span, BLOCK_TOKENS);
  if (ROUTINE_KEYWORDS.includes(keyword.text)) return parseRoutine(tokens, keyword, report);
  if (!KEYWORDS.includes(keyword.text)) {
    const advice = FUNCTION_WORDS.includes(keyword.text)
      ? ' Declare a "procedure", a "mutation procedure" or a "job".'
      : report.suggest(keyword.text, [...KEYWORDS, ...ROUTINE_KEYWORDS]);
    return report.error(keyword.span, 'syntax', expectation('a block such as "model" or "enum"', first) + advice);
  }
  const quoted = keyword.text === 'role' && second?.tokenType === t.Quoted;
  if (!second || !(quoted || tokenMatcher(second, t.Word))) {
    return report.error(t.spanOf(second ?? first), 'syntax', expectation(`a name for the ${keyword.text}`, second));
  }
  if (third?.tokenType !== t.OpenBrace) {
    return report.error(t.spanOf(third ?? second), 'syntax', expectation('"{"', third));
  }
  const name = { text: quoted ? t.unquote(second.image) : second.image, span: t.spanOf(second) };
  const body = parseBody(tokens.slice(2), keyword, name, report);
  return { keyword, name, ...body, span: spanning(keyword.span, t.spanOf(last)) };
}

/** The parentheses, the result and the body may each be left out. */
function parseRoutine(tokens: readonly IToken[], first: Name, report: Report): RoutineNode | undefined {
  const mutation = first.text === 'mutation';
  if (mutation && tokens[1]?.image !== 'procedure') {
    return report.error(first.span, 'syntax', 'Expected "mutation procedure", and then its name.');
  }
  const keyword = mutation ? { ...first, text: 'procedure' } : first;
  const [word, ...rest] = tokens.slice(mutation ? 2 : 1);
  if (!word || !tokenMatcher(word, t.Word)) {
    const span = word ? t.spanOf(word) : first.span;
    return report.error(span, 'syntax', expectation(`a name for the ${keyword.text}`, word));
  }
  const opening = startOfBody(rest);
  const header = opening === -1 ? rest : rest.slice(0, opening);
  let signature: SignatureNode = { parameters: [] };
  const advise = (fault: number): string | undefined => signatureAdvice(header, fault);
  if (attempt(header, '"{"', report, () => (signature = grammar.signature()), advise)) return undefined;
  const name = nameOf(word);
  return {
    keyword,
    name,
    signature: { ...signature, mutation, end: t.spanOf(header.at(-1) ?? word).end },
    ...(opening === -1 ? { members: [], damaged: [] } : parseBody(rest.slice(opening), keyword, name, report)),
    span: spanning(first.span, t.spanOf(rest.at(-1) ?? word)),
  };
}

/** `braced` starts with the opening brace. */
function parseBody(
  braced: readonly IToken[],
  keyword: Name,
  name: Name,
  report: Report,
): Pick<BlockNode, 'members' | 'damaged'> {
  const closed = braced.at(-1)?.tokenType === t.CloseBrace;
  if (!closed) report.error(name.span, 'syntax', `The ${keyword.text} ${name.text} is never closed with "}".`);
  const tokens = braced.slice(1, closed ? -1 : undefined);
  const typed = keyword.text !== 'enum';
  const members: MemberNode[] = [];
  const damaged: string[] = [];
  for (let rest = tokens; rest.length > 0;) {
    const fault = attempt(rest, 'a field or an attribute', report, () => grammar.members(members, typed));
    if (!fault) break;
    const parsed = members.at(-1)?.span.end ?? 0;
    const broken = rest.find((token) => token.startOffset >= parsed);
    if (!broken) break;
    damaged.push(broken.image);
    const next = rest.findIndex((token, at) => token.startOffset >= fault.start && resumesAt(rest, at, broken));
    rest = next === -1 ? [] : rest.slice(next);
  }
  return { members, damaged };
}

/** Parsing goes on at the next line that starts a member and is not indented under the broken one. */
function resumesAt(tokens: readonly IToken[], at: number, broken: IToken): boolean {
  const token = tokens[at];
  if (!token || token.startOffset <= broken.startOffset || token.startLine === tokens[at - 1]?.startLine) return false;
  if (token.tokenType === t.BlockAttribute || token.tokenType === t.Use) return true;
  return tokenMatcher(token, t.Word) && (token.startColumn ?? 0) <= (broken.startColumn ?? 0);
}

/** Runs a rule over the tokens. When it fails, reports why and returns where it stopped. */
function attempt(
  tokens: IToken[],
  expected: string,
  report: Report,
  rule: () => void,
  advise?: (fault: number) => string | undefined,
): Span | undefined {
  grammar.start(tokens);
  try {
    rule();
  } catch (error) {
    if (!(error instanceof TooDeep)) throw error;
    report.exceeded(error.span, EXPRESSION_DEPTH);
    return error.span;
  }
  const [error] = grammar.errors;
  if (!error) return undefined;
  const last = tokens.at(-1);
  const end = last ? t.spanOf(last).end : 0;
  const span = error.token.tokenType === EOF ? { start: end, end } : t.spanOf(error.token);
  const leftOver = error instanceof NotAllInputParsedException;
  const message = leftOver ? expectation(expected, error.token) : error.message;
  report.error(span, 'syntax', advise?.(span.start) ?? message);
  return span;
}
