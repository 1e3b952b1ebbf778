import { typeOf } from '../type-of.ts';
import type { Block, Member } from './blocks.ts';
import { cursorAt, openFrames, type Cursor } from './cursor.ts';
import { tokenize, type Token } from './tokens.ts';
import type { Vocabulary } from './vocabulary.ts';
import * as words from './words.ts';
import { plain, type Suggestion } from './words.ts';

export interface Suggestions {
  readonly from: number;
  readonly options: readonly Suggestion[];
}

/** What the place of an expression lets it use. Each adds to the one before. */
const REACHES = ['row', 'clock', 'rule', 'post-update'] as const;
export type Reach = (typeof REACHES)[number];

interface Scope {
  readonly vocabulary: Vocabulary;
  readonly root: Block | undefined;
  /** Whose fields the bare names are. */
  readonly local: Block | undefined;
}

const QUANTIFIERS = ['?', '!', '^'];
const COMPARATORS = ['==', '!=', '<', '<=', '>', '>='];

/** For a condition that stands alone, such as a `where`. */
export function suggestInCondition(
  text: string,
  position: number,
  vocabulary: Vocabulary,
  model: string,
): Suggestions | undefined {
  const cursor = cursorAt(tokenize(text), position);
  const root = vocabulary.find('model', model);
  return cursor && { from: cursor.from, options: suggestInExpression(cursor, vocabulary, root, 'rule') };
}

export function suggestInExpression(
  { tokens, partial }: Cursor,
  vocabulary: Vocabulary,
  root: Block | undefined,
  reach: Reach,
): readonly Suggestion[] {
  const frames = openFrames(tokens);
  let scope: Scope = { vocabulary, root, local: root };
  for (const { bracket, at, callee, argument } of frames) {
    const isQuantified = bracket === '[' && QUANTIFIERS.includes(callee);
    if (!isQuantified && !(callee === 'exists' && argument > 0)) continue;
    const model = isQuantified ? memberAt(tokens, at - 2, scope)?.type : tokens[at + 1]?.text;
    scope = { ...scope, local: vocabulary.find('model', model) };
  }

  const frame = frames.at(-1);
  const firstOf = frame?.argument === 0 ? frame.callee : undefined;
  if (partial?.kind === 'string') {
    if (firstOf === 'hasPerm') return permissions(vocabulary);
    return firstOf === 'hasRole' || firstOf === 'hasGrant' ? plain('constant', vocabulary.names('role'), 'role') : [];
  }
  if (firstOf === 'exists') return plain('class', vocabulary.names('model'), 'model');

  const end = tokens.length - 1;
  const { text: last = '', kind } = tokens[end] ?? {};
  if (last === '.') return fieldSuggestions(membersAfter(tokens, end - 1, scope));
  const followsValue = last === ')' || last === ']' || (kind !== undefined && kind !== 'symbol' && last !== 'in');
  if (followsValue) return [];

  const comparedAt = frame?.callee === 'in' ? frame.at - 2 : COMPARATORS.includes(last) ? end - 1 : -1;
  const enumeration = vocabulary.find('enum', memberAt(tokens, comparedAt, scope)?.type);
  if (enumeration) return [...fieldSuggestions(enumeration.members), ...plain('constant', ['null'])];

  const reaches = (least: Reach): boolean => REACHES.indexOf(reach) >= REACHES.indexOf(least);
  const fields = vocabulary.fields(scope.local);
  return [
    ...fieldSuggestions(reaches('rule') ? fields : fields.filter(({ type }) => !vocabulary.find('model', type))),
    ...(scope.local === root ? [] : plain('keyword', ['this'], root?.name)),
    ...(reaches('rule') ? [...words.CALLER, ...words.RULE_FUNCTIONS] : []),
    ...(reaches('post-update') ? words.BEFORE : []),
    ...(reaches('clock') ? words.CLOCK : []),
    ...words.ROW_FUNCTIONS,
    ...words.LITERALS,
  ];
}

export function fieldSuggestions(members: readonly Member[]): Suggestion[] {
  return members.map((member) => ({
    label: member.name,
    kind: member.type ? 'property' : 'enum',
    detail: typeOf(member),
  }));
}

export function permissions(vocabulary: Vocabulary): Suggestion[] {
  const kebab = (name: string): string =>
    name.replaceAll(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=[^_])_+(?=[^_])/gu, '-').toLowerCase();
  const names = vocabulary
    .names('model')
    .flatMap((model) => words.ACTIONS.map((action) => `${kebab(model)}.${action}`));
  return plain('constant', names);
}

/** The field that the path ending at `at` names. */
function memberAt(tokens: readonly Token[], at: number, scope: Scope): Member | undefined {
  const members =
    tokens[at - 1]?.text === '.' ? membersAfter(tokens, at - 2, scope) : scope.vocabulary.fields(scope.local);
  return members.find(({ name }) => name === tokens[at]?.text);
}

/** What a dot after the path ending at `at` may be followed by. */
function membersAfter(tokens: readonly Token[], at: number, scope: Scope): readonly Member[] {
  const { vocabulary, root } = scope;
  const text = tokens[at]?.text;
  const called = text === ')' ? tokens[at - 2]?.text : undefined;
  if (called === 'auth') return vocabulary.claims();
  if (called === 'before' || text === 'this') return vocabulary.fields(root);
  const member = memberAt(tokens, at, scope);
  if (!member) return vocabulary.find('enum', text)?.members ?? [];
  return member.list ? [] : vocabulary.fields(vocabulary.find('model', member.type));
}
