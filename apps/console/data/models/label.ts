import type { OutlineField, OutlineModel, OutlineRelation } from '#codegen';
import { isJsonObject } from '../../api/json.ts';
import type { Parameter } from '../view/parameters.ts';
import { shortText, textOf, valueIn, type Values } from '../values/value-text.ts';
import { targetOf, type Catalog } from './catalog.ts';
import { keyParts, idOf } from './record-id.ts';

/** The best first. Each is a set of fields that together name a record. */
const NAMES = [
  'name',
  'title',
  'subject',
  'label',
  'displayname',
  'fullname',
  'firstname lastname',
  'username',
  'email',
];
const MOST_INCLUDES = 32;

function canName(field: OutlineField): boolean {
  const isSecret = field.writeOnly || field.sensitive;
  return field.kind === 'String' && !field.list && !isSecret && !field.relation && field.native?.name !== 'Uuid';
}

/** The fields by which a person would know a record. There may be none. */
export function labelFields(model: OutlineModel): string[] {
  const candidates = model.fields.filter(canName);
  const byName = new Map(candidates.map(({ name }) => [name.toLowerCase().replaceAll('_', ''), name]));
  for (const names of NAMES.map((each) => each.split(' '))) {
    const found = names.flatMap((name) => byName.get(name) ?? []);
    if (found.length === names.length) return found;
  }
  const first = candidates.find(({ key, optional, default: made }) => !key && !optional && !made);
  return first ? [first.name] : [];
}

/** Empty where only its key names it. */
export function nameOf(model: OutlineModel, record: Values): string {
  const parts = labelFields(model).map((name) => textOf(valueIn(record, name) ?? ''));
  return shortText(parts.join(' ').trim(), 80);
}

export function keyLabel(model: OutlineModel, record: Values): string {
  return shortText(keyParts(model, idOf(model, record)).join(', '), 80);
}

/** A record with no name of its own, such as a line of an order, is known by its key and the records that it refers to. */
export function describe(catalog: Catalog, model: OutlineModel, record: Values, except?: string | null): string {
  const own = nameOf(model, record);
  if (own) return own;
  const names = namedParents(model).map((relation) => {
    const parent = valueIn(record, relation.name);
    return relation.name !== except && isJsonObject(parent) ? nameOf(targetOf(catalog, relation), parent) : '';
  });
  const parents = names.filter(Boolean);
  // A composite key is nearly always those very references.
  const isKeyTelling = model.key.length === 1 || parents.length === 0;
  return [...(isKeyTelling ? [`${model.name} ${keyLabel(model, record)}`] : []), ...parents].join(' · ');
}

function namedParents(model: OutlineModel): OutlineRelation[] {
  return model.relations.filter(({ kind }) => kind === 'owner').slice(0, MOST_INCLUDES);
}

function namingFields(model: OutlineModel): string[] {
  return [...new Set([...model.key, ...labelFields(model)])];
}

/** Brings the key and name of each record that a foreign key leads to. */
export function parentIncludes(catalog: Catalog, model: OutlineModel): Parameter[] {
  const parents = namedParents(model);
  if (parents.length === 0) return [];
  return [
    ['include', parents.map(({ name }) => name)],
    ...parents.map((relation): Parameter => [`fields[${relation.name}]`, namingFields(targetOf(catalog, relation))]),
  ];
}

/** All that `describe` needs of a record, and `more` of its fields. */
export function describingParameters(catalog: Catalog, model: OutlineModel, more: readonly string[] = []): Parameter[] {
  const fields = [...new Set([...namingFields(model), ...more])];
  return [['fields', fields], ...(labelFields(model).length === 0 ? parentIncludes(catalog, model) : [])];
}
