import type { OutlineField, OutlineModel } from '#codegen';

export const SEARCH_LENGTH = 200;
const MOST_FIELDS = 12;

/** The fields that a search reads when it has no index to go by. */
export function searchedFields(model: OutlineModel): OutlineField[] {
  const isText = ({ kind, list, writeOnly }: OutlineField): boolean => kind === 'String' && !list && !writeOnly;
  return model.fields.filter(isText).slice(0, MOST_FIELDS);
}

/** A condition for the records that have the text in any of `fields`, or as their number. The text is only a literal. */
export function searchCondition(model: OutlineModel, text: string, fields = searchedFields(model)): string {
  const literal = JSON.stringify(text.toWellFormed());
  const numbers = model.fields.filter(({ key, kind }) => key && (kind === 'Int' || kind === 'BigInt'));
  const tests = [
    ...(/^(0|[1-9]\d{0,18})$/.test(text) ? numbers.map((field) => `${reference(field)} == ${text}`) : []),
    ...fields.map((field) => `contains(lower(${reference(field)}), lower(${literal}))`),
  ];
  return tests.join(' || ') || 'false';
}

/** A field may have the name of a word of the language. */
function reference({ name }: OutlineField): string {
  return /^(true|false|null|this|in)$/.test(name) ? `this.${name}` : name;
}
