import type { OutlineField, OutlineModel } from '#codegen';
import { canBeEmpty, draftOf, parseDraft, type Draft } from './draft.ts';
import { isSameValue, valueIn, type Values } from './value-text.ts';

/** The fields that a person has touched. The others follow the record, also when a newer one takes its place. */
export type Edits = ReadonlyMap<string, Draft>;

export interface Changes {
  readonly body: Values;
  /** By field. While there are any, the body is not whole. */
  readonly errors: ReadonlyMap<string, string>;
}

/** The service may set a time of update or renumber a row, but a person who does so has nearly always slipped. */
export function isEditable(field: OutlineField, isNew: boolean): boolean {
  if (field.readOnly || field.updatedAt) return false;
  return isNew || field.default?.kind !== 'autoincrement';
}

export function shownDraft(field: OutlineField, edits: Edits, record: Values | undefined): Draft {
  return edits.has(field.name) ? edits.get(field.name) : draftOf(field, record && valueIn(record, field.name));
}

/** What differs from a record. For a new record, or for many at once, it is all that was given. */
export function changesOf(model: OutlineModel, edits: Edits, from: Values | 'new' | 'many'): Changes {
  const members: [string, unknown][] = [];
  const errors = new Map<string, string>();
  for (const field of model.fields) {
    const draft = edits.get(field.name);
    const isLeftOut = draft === undefined || (from === 'new' && draft === '' && !canBeEmpty(field));
    if (isLeftOut) continue;
    const parsed = parseDraft(field, draft);
    if ('error' in parsed) errors.set(field.name, parsed.error);
    else if (typeof from === 'string' || field.writeOnly || !isSameValue(parsed.value, valueIn(from, field.name))) {
      members.push([field.name, parsed.value]);
    }
  }
  return { body: Object.fromEntries(members), errors };
}

export function changedNames({ body, errors }: Changes): string[] {
  return [...Object.keys(body), ...errors.keys()];
}

/** An edit that came back to the record's own value must not undo what someone else then does to that field. */
export function realEdits(model: OutlineModel, edits: Edits, record: Values): Edits {
  const changed = new Set(changedNames(changesOf(model, edits, record)));
  return new Map([...edits].filter(([name]) => changed.has(name)));
}

/** The fields in which two versions of a record differ, besides those that every write changes. */
export function differingFields(model: OutlineModel, one: Values, other: Values): string[] {
  return model.fields
    .filter(({ name, updatedAt }) => !updatedAt && name !== model.version)
    .filter(({ name }) => !isSameValue(valueIn(one, name), valueIn(other, name)))
    .map(({ name }) => name);
}

/** A copy has the record's values, but for those that are made anew for each record. */
export function duplicateOf(model: OutlineModel, record: Values): Edits {
  const copied = model.fields.filter((field) => isEditable(field, true) && !field.generated && !field.writeOnly);
  return new Map(copied.map((field) => [field.name, draftOf(field, valueIn(record, field.name))]));
}
