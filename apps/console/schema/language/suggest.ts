import { attributesAt, type AttributeInfo, type Place } from './attributes.ts';
import { readBlocks, ROUTINE_KEYWORDS, type Block, type Member } from './blocks.ts';
import { cursorAt, openFrames, type Cursor } from './cursor.ts';
import { suggestArgument } from './suggest-argument.ts';
import { permissions, type Suggestions } from './suggest-expression.ts';
import { tokenize, type Token } from './tokens.ts';
import { Vocabulary } from './vocabulary.ts';
import { BLOCKS, NATIVE_TYPES, plain, ROLE_SETTINGS, SCALARS, type Suggestion } from './words.ts';

const USE: Suggestion = {
  label: '@use',
  kind: 'attribute',
  doc: "Copies a mixin's fields and attributes here.",
  template: '@use(${})',
};

/** What may be typed at `position` of a schema, which need not be valid. */
export function suggest(source: string, position: number): Suggestions | undefined {
  const tokens = tokenize(source);
  const whole = cursorAt(tokens, position);
  if (!whole) return undefined;
  const { from } = whole;
  const vocabulary = new Vocabulary(readBlocks(tokens));
  const block = vocabulary.blocks.findLast((each) => each.from < from);
  const cursor = { ...whole, tokens: whole.tokens.filter((token) => token.from >= (block?.from ?? 0)) };
  const startsLine = /(^|\n)[ \t]*$/.test(source.slice(Math.max(0, from - 200), from));
  const isOutside = !block || openFrames(cursor.tokens).length === 0;
  if (isOutside && startsLine) return { from, options: BLOCKS };
  return block && { from, options: suggestInBlock(block, cursor, startsLine, vocabulary) };
}

function suggestInBlock(
  block: Block,
  cursor: Cursor,
  startsLine: boolean,
  vocabulary: Vocabulary,
): readonly Suggestion[] {
  const { tokens, partial } = cursor;
  const frames = openFrames(tokens);
  const inSignature = ROUTINE_KEYWORDS.includes(block.keyword) && frames[0]?.bracket !== '{';
  const line = startsLine ? [] : tokens.slice(tokens.findLastIndex((token) => token.startsLine || token.text === '{'));
  const field = fieldBefore(tokens, block, inSignature);
  const fieldPlace = placeOf(block, field, vocabulary);
  const blockPlace = BLOCK_PLACES.get(block.keyword);

  const [, frame, ...inner] = frames;
  if (frame?.callee === '@use') return plain('class', vocabulary.names('mixin'), 'mixin');
  if (frame?.callee.startsWith('@') && partial?.kind !== 'attribute') {
    const isOfBlock = frame.callee.startsWith('@@');
    const attribute = attributesOf(isOfBlock ? blockPlace : fieldPlace).find(({ name }) => name === frame.callee);
    if (!attribute) return [];
    const call = { attribute, frames: [frame, ...inner] as const, cursor, block, vocabulary };
    return suggestArgument({ ...call, field: isOfBlock ? undefined : field });
  }
  if (block.keyword === 'role') {
    if (!frame) return startsLine ? ROLE_SETTINGS : [];
    const others = vocabulary.names('role').filter((name) => name !== block.name);
    if (tokens[frame.at - 2]?.text === 'inherits') return plain('constant', others, 'role');
    return partial?.kind === 'string' ? permissions(vocabulary) : [];
  }
  if (partial?.kind === 'string') return [];

  const isAttribute = partial?.kind === 'attribute';
  if (inSignature) {
    if (tokens.at(-1)?.text === ':') return types(vocabulary, frames.length === 0);
    return isAttribute ? fieldAttributes(fieldPlace, field) : [];
  }
  const typed = line.filter(({ text }) => text !== '{');
  if (typed.length === 0 || partial?.text.startsWith('@@')) {
    if (partial && !isAttribute) return [];
    const takesMixins = vocabulary.names('mixin').length > 0 && ['model', 'mixin', 'type'].includes(block.keyword);
    return [...attributesOf(blockPlace).map(toSuggestion), ...(takesMixins ? [USE] : [])];
  }
  if (frames.length === 0 || !fieldPlace) return [];
  const wantsType = typed.length === 1 && typed[0]?.kind === 'word' && fieldPlace !== 'value';
  return wantsType ? types(vocabulary, blockPlace === 'model') : fieldAttributes(fieldPlace, field);
}

const BLOCK_PLACES = new Map<string, Place>([
  ['model', 'model'],
  ['mixin', 'model'],
  ['enum', 'enum'],
  ['procedure', 'procedure'],
  ['job', 'job'],
]);

const MEMBER_PLACES = new Map<string, Place>([
  ['type', 'member'],
  ['procedure', 'member'],
  ['job', 'member'],
  ['auth', 'claim'],
  ['enum', 'value'],
]);

function placeOf({ keyword }: Block, field: Member | undefined, vocabulary: Vocabulary): Place | undefined {
  if (BLOCK_PLACES.get(keyword) !== 'model') return MEMBER_PLACES.get(keyword);
  return vocabulary.find('model', field?.type) ? 'relation' : 'scalar';
}

/** The member whose declaration the cursor is in. */
function fieldBefore(tokens: readonly Token[], { members }: Block, inSignature: boolean): Member | undefined {
  const memberAt = (at: number): Member | undefined =>
    members.find(({ name, type }) => name === tokens[at]?.text && type === tokens[at + (inSignature ? 2 : 1)]?.text);
  return memberAt(tokens.findLastIndex((_, at) => memberAt(at) !== undefined));
}

function attributesOf(place: Place | undefined): AttributeInfo[] {
  return place ? attributesAt(place) : [];
}

function toSuggestion({ name, template, doc }: AttributeInfo): Suggestion {
  return { label: name, kind: 'attribute', doc, template: name + template };
}

function fieldAttributes(place: Place | undefined, field: Member | undefined): Suggestion[] {
  const { type = '', list = false } = field ?? {};
  const suits = ({ types: suited }: AttributeInfo): boolean =>
    !suited || suited.includes(type) || (list && suited.includes('[]'));
  const natives = place === 'scalar' ? (NATIVE_TYPES.get(type) ?? []).map((name) => `@db.${name}`) : [];
  return [...attributesOf(place).filter(suits).map(toSuggestion), ...plain('attribute', natives, 'column type')];
}

function types(vocabulary: Vocabulary, withModels: boolean): Suggestion[] {
  return [
    ...SCALARS,
    ...plain('enum', vocabulary.names('enum'), 'enum'),
    ...plain('type', vocabulary.names('type'), 'type'),
    ...(withModels ? plain('class', vocabulary.names('model'), 'model') : []),
  ];
}
