import type { AttributeInfo } from './attributes.ts';
import type { Block, Member } from './blocks.ts';
import type { Cursor, Frame } from './cursor.ts';
import { fieldSuggestions, suggestInExpression, type Reach } from './suggest-expression.ts';
import type { Vocabulary } from './vocabulary.ts';
import { ACTIONS, CALLER, CHOICES, DEFAULTS, EVENTS, plain, type Suggestion } from './words.ts';

/** The cursor within an attribute's parentheses. */
export interface Call {
  readonly attribute: AttributeInfo;
  /** The attribute's own frame, and those within it. */
  readonly frames: readonly [Frame, ...Frame[]];
  readonly cursor: Cursor;
  readonly block: Block;
  /** The field that the attribute is on. */
  readonly field: Member | undefined;
  readonly vocabulary: Vocabulary;
}

const POSITIONAL = ['actions', 'condition', 'value', 'event', 'second', 'third', 'enabled', 'schedule'];

export function suggestArgument(call: Call): readonly Suggestion[] {
  const { attribute, frames, cursor } = call;
  const [{ at, label, argument }] = frames;
  const values = suggestValue(label ?? attribute.parameters[argument] ?? '', call);
  const last = cursor.tokens.at(-1)?.text ?? '';
  if (frames.length > 1 || cursor.partial?.kind === 'string' || !['(', ','].includes(last)) return values;

  const given = cursor.tokens.slice(at).filter((_, index, tokens) => tokens[index + 1]?.text === ':');
  const labels = attribute.parameters
    .filter(
      (name, index) =>
        !POSITIONAL.includes(name) && !given.some(({ text }) => text === name) && index >= argument - given.length,
    )
    .map((name): Suggestion => ({ label: `${name}:`, kind: 'keyword', template: `${name}: ` }));
  const isPositional = given.length === 0 && POSITIONAL.includes(attribute.parameters[argument] ?? '');
  if (!isPositional) return labels;
  return attribute.parameters[argument] === 'enabled' ? [...values, ...labels] : values;
}

function suggestValue(parameter: string, call: Call): readonly Suggestion[] {
  const { attribute, frames, cursor, block, field, vocabulary } = call;
  const inner = cursor.tokens.slice(frames[0].at + 1);
  const expression = (root: Block | undefined, reach: Reach): readonly Suggestion[] =>
    suggestInExpression({ ...cursor, tokens: inner }, vocabulary, root, reach);
  const scalarsOf = (owner: Block | undefined): Suggestion[] =>
    fieldSuggestions(vocabulary.fields(owner).filter(({ type }) => !vocabulary.find('model', type)));
  const inString = cursor.partial?.kind === 'string';
  const afterDot = inner.at(-1)?.text === '.';

  if (parameter === 'actions') {
    const actions = field ? ['read', 'create', 'update', 'all'] : [...ACTIONS, 'post-update', 'all'];
    return plain('constant', inString ? actions : actions.map((action) => `"${action}"`));
  }
  if (parameter === 'condition') {
    if (attribute.name === '@@check') return expression(block, 'row');
    return expression(block, inner[0]?.text.includes('post-update') ? 'post-update' : 'rule');
  }
  if (attribute.name === '@backfill') return expression(block, 'clock');
  if (inString) return [];
  if (attribute.name === '@@on') {
    if (parameter === 'where') return expression(vocabulary.find('model', inner[0]?.text), 'row');
    return afterDot ? plain('constant', EVENTS) : plain('class', vocabulary.names('model'), 'model');
  }
  if (attribute.name === '@default' && parameter === 'value') {
    if (afterDot) return expression(block, 'rule');
    const values = vocabulary.find('enum', field?.type)?.members ?? [];
    const hasClaim = vocabulary.claims().some(({ type }) => type === field?.type);
    return [...fieldSuggestions(values), ...(DEFAULTS.get(field?.type ?? '') ?? []), ...(hasClaim ? CALLER : [])];
  }
  if (parameter === 'from') return scalarsOf(block);
  if (['fields', 'track', 'references'].includes(parameter)) {
    if (frames.length > 2) return plain('constant', CHOICES.get(frames[2]?.label ?? '') ?? ['sort:']);
    const listed = new Set(cursor.tokens.slice(frames[1]?.at ?? Infinity).map(({ text }) => text));
    const owner = parameter === 'references' ? vocabulary.find('model', field?.type) : block;
    return frames.length === 2 ? scalarsOf(owner).filter(({ label }) => !listed.has(label)) : [];
  }
  return plain('constant', CHOICES.get(parameter) ?? []);
}
