import type { Field, Model, ScalarField, Schema } from '#schema';
import { isJsonObject, parseInput, type Json, type MatchBudget } from '#values';
import type { Principal } from '../../principal.ts';
import { didYouMean, quoted } from '../../request/refusal.ts';
import type { Issues, Place } from '../failure/issues.ts';

/** What reading any part of a body needs. */
export interface Reading {
  readonly schema: Schema;
  readonly principal: Principal;
  readonly issues: Issues;
  readonly matchBudget?: MatchBudget;
}

export interface Objection {
  readonly code: string;
  readonly message: string;
}

const SHOWN_NAME_LENGTH = 200;

/** The members of a record that are fields of its model. The others are reported. Undefined if it is no record. */
export function fieldsIn(reading: Reading, model: Model, json: Json, place: Place): [Field, Json][] | undefined {
  if (!isJsonObject(json)) {
    reading.issues.add(place, undefined, 'invalid_type', `Expected an object with the fields of ${model.name}.`);
    return undefined;
  }
  const found: [Field, Json][] = [];
  for (const [name, value] of Object.entries(json)) {
    const field = model.fields.get(name);
    if (field) found.push([field, value]);
    else reportUnknown(reading, model, name.slice(0, SHOWN_NAME_LENGTH).toWellFormed(), place);
  }
  return found;
}

function reportUnknown({ issues, principal }: Reading, model: Model, name: string, place: Place): void {
  const known = [...model.fields.values()]
    .filter((field) => field.kind === 'relation' || !field.serverOnly || principal.kind === 'service')
    .map((field) => field.name);
  issues.add(place, name, 'unknown_field', `${model.name} has no field ${quoted(name)}.${didYouMean(name, known)}`);
}

/** The value as parameter text, or undefined when it has been reported. */
export function readValue(
  { schema, issues, matchBudget }: Reading,
  field: ScalarField,
  json: Json,
  place: Place,
): string | null | undefined {
  const parsed = parseInput(schema, field, json, matchBudget);
  if ('value' in parsed) return parsed.value;
  for (const error of parsed.errors) issues.add(place, error.field, error.code ?? 'invalid_value', error.message);
  return undefined;
}

export function isAutoincrement(field: ScalarField): boolean {
  return field.default?.kind === 'autoincrement';
}

/**
 * Why the principal may not give the field a value. A service key may carry Terrace's own values over from elsewhere.
 */
export function objectionTo(
  model: Model,
  field: ScalarField,
  principal: Principal,
  action: 'create' | 'update',
): Objection | undefined {
  const isVersion = field.name === model.version;
  if (isVersion && action === 'update') {
    return { code: 'read_only', message: 'It counts the changes by itself. To require a version, send If-Match.' };
  }
  if (field.readOnly) return { code: 'read_only', message: 'It is read-only.' };
  if (principal.kind === 'service') return undefined;
  if (field.serverOnly) return { code: 'server_only', message: 'Only a service key may set it.' };
  if (isVersion || field.updatedAt || isAutoincrement(field)) {
    return { code: 'read_only', message: 'It is set automatically, and only a service key may give it a value.' };
  }
  return undefined;
}
