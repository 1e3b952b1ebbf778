import { StreamLanguage, type StringStream } from '@codemirror/language';
import { tags } from '@lezer/highlight';
import { BLOCK_KEYWORDS, ROUTINE_KEYWORDS } from './blocks.ts';
import { PATTERNS, type TokenKind } from './tokens.ts';

interface State {
  /** Of the block that is open. Empty in an expression that stands alone. */
  keyword: string;
  braces: number;
  brackets: number;
  inComment: boolean;
  /** The style and the text of the token before, on this line. */
  lastStyle: string;
  last: string;
}

const ANCHORED = PATTERNS.map(([kind, { source }]) => [kind, new RegExp(`^(?:${source})`, 'u')] as const);
const HEADERS = [...BLOCK_KEYWORDS, ...ROUTINE_KEYWORDS];

function token(stream: StringStream, state: State): string | null {
  if (stream.sol()) Object.assign(state, { last: '', lastStyle: '' });
  if (state.inComment || stream.match('/*')) {
    state.inComment = !stream.match(/^.*?\*\//);
    if (state.inComment) stream.skipToEnd();
    return 'comment';
  }
  if (stream.eatSpace()) return null;
  const [kind = 'symbol'] = ANCHORED.find(([, pattern]) => stream.match(pattern)) ?? [];
  const style = styleOf(kind, stream, state);
  Object.assign(state, { last: stream.current(), lastStyle: style });
  return style;
}

function styleOf(kind: TokenKind, stream: StringStream, state: State): string {
  const text = stream.current();
  if (kind === 'word') return styleOfWord(text, stream, state);
  // A bracket that an earlier line left open must not colour the rest of the file.
  if (text.startsWith('@@') || (text === '}' && stream.start === 0)) state.brackets = 0;
  if (kind !== 'symbol') return kind === 'attribute' ? 'attributeName' : kind;
  if ('(['.includes(text)) state.brackets++;
  if (')]'.includes(text)) state.brackets = Math.max(0, state.brackets - 1);
  if (text === '{') state.braces++;
  if (text === '}') state.braces = Math.max(0, state.braces - 1);
  return '()[]{},.:'.includes(text) ? 'punctuation' : 'operator';
}

function styleOfWord(text: string, stream: StringStream, state: State): string {
  const { keyword, braces, brackets, last, lastStyle } = state;
  if (braces === 0 && brackets === 0) {
    if (HEADERS.includes(text) && (lastStyle !== 'keyword' || last === 'mutation') && last !== ':') {
      state.keyword = text;
      return 'keyword';
    }
    return lastStyle === 'keyword' ? 'declaration' : 'typeName';
  }
  if (brackets === 0) {
    if (keyword === 'enum') return 'atom';
    return lastStyle === 'variableName' ? 'typeName' : 'variableName';
  }
  if (braces === 0 && brackets === 1 && last === ':' && keyword !== '') return 'typeName';
  if (last !== '.' && (text === 'in' || text === 'this')) return 'keyword';
  if (['true', 'false', 'null'].includes(text)) return 'atom';
  if (stream.peek() === '(') return 'call';
  if (stream.peek() === ':') return 'labelName';
  return /^\p{Lu}/u.test(text) ? (/\p{Ll}/u.test(text) ? 'typeName' : 'atom') : 'variableName';
}

function define(brackets: number): StreamLanguage<State> {
  return StreamLanguage.define<State>({
    name: 'terrace',
    startState: () => ({ keyword: '', braces: 0, brackets, inComment: false, lastStyle: '', last: '' }),
    token,
    indent: (state, after, { unit }) =>
      Math.max(0, state.braces + state.brackets - Number(/^[})\]]/.test(after))) * unit,
    tokenTable: { call: tags.function(tags.variableName), declaration: tags.definition(tags.className) },
    languageData: { commentTokens: { line: '//' }, indentOnInput: /^\s*[})\]]$/ },
  });
}

export const schemaLanguage = define(0);
/** An expression is what stands between an attribute's parentheses. */
export const expressionLanguage = define(1);
