import { scalarsOf, type Model, type Schema } from '#schema';
import { referencesFrom, referencesTo } from './references.ts';

/** Some fields of a row, as the text that PostgreSQL reads and writes. No value passes through a number or a Date. */
export type Image = ReadonlyMap<string, string | null>;

const linking = new WeakMap<Model, readonly string[]>();

/** The fields that identify a row or tie it to others: all that one step of a write hands to the next. */
export function linkingFields(schema: Schema, model: Model): readonly string[] {
  let fields = linking.get(model);
  if (!fields) {
    const names = [
      ...model.key,
      ...referencesTo(schema, model).flatMap(({ link }) => link.targetFields),
      ...referencesFrom(model).flatMap(({ link }) => link.fields),
      ...(model.softDelete === undefined ? [] : [model.softDelete]),
    ];
    linking.set(model, (fields = [...new Set(names)]));
  }
  return fields;
}

/**
 * What must be remembered of a row to judge its update later: a `post-update` rule may read any field of `before()`.
 */
export function judgedFields(schema: Schema, model: Model): readonly string[] {
  return hasPostUpdateRules(model) ? scalarsOf(model).map(({ name }) => name) : linkingFields(schema, model);
}

export function hasPostUpdateRules({ rules }: Model): boolean {
  return rules.some(({ actions }) => actions.includes('post-update'));
}

export function imageOf(fields: readonly string[], texts: readonly (string | null)[]): Image {
  return new Map(fields.map((name, index) => [name, texts[index] ?? null]));
}

/** Equal for two images that agree on the fields. */
export function identityOf(image: Image, fields: readonly string[]): string {
  return JSON.stringify(fields.map((name) => image.get(name)));
}

export function hasAll(image: Image, fields: readonly string[]): boolean {
  return fields.every((name) => typeof image.get(name) === 'string');
}
