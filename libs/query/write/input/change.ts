import { isNumeric, scalarsOf, type Model, type ScalarField } from '#schema';
import { isJsonObject, memberOf, parseInput, type Json } from '#values';
import { Issues, REQUIRED, WHOLE_BODY, type Sent } from '../failure/issues.ts';
import { isReferenced } from '../references.ts';
import { isOperator, OPERATORS, type Operator } from '../sql/arithmetic.ts';
import type { Writer } from '../unit.ts';
import { fieldsIn, isAutoincrement, objectionTo, readValue, type Reading } from './members.ts';

/**
 * What an update does to a field.
 * - `set`: it takes the value.
 * - `offered`: it takes the value in those rows that were sent one, as in an upsert of many.
 * - `echoed`: it takes the value, a null, if the caller may read it. Otherwise that null is just what they were shown.
 * - `omitted`: it goes back to its default, if the caller may read and write it.
 * - `confirmed`: it is not written, but must have the value.
 * - `cascaded`: a foreign key has changed it already, and the value is what it was.
 */
export type Mode = 'set' | 'offered' | 'echoed' | 'omitted' | 'confirmed' | 'cascaded' | Operator;

export interface Assignment {
  readonly field: string;
  readonly mode: Mode;
}

export interface Change {
  /** In the order of the schema, so that the order of a body's members makes no new statement. */
  readonly assignments: readonly Assignment[];
  /** One for all rows, or one for each. */
  readonly sent: readonly Sent[];
}

type Decision = readonly [mode: Mode, value: string | null | undefined] | undefined;

/** Changes the fields that the body names. */
export function readPatch(writer: Writer, model: Model, body: Json): Change {
  const reading = { ...writer, issues: new Issues() };
  for (const [field] of fieldsIn(reading, model, body, WHOLE_BODY) ?? []) {
    if (field.kind === 'scalar') continue;
    const how = field.link.kind === 'owner' ? `Set ${field.link.fields.join(' and ')}` : 'Link and unlink its records';
    reading.issues.add(WHOLE_BODY, field.name, 'invalid_value', `It is a relation. ${how} instead.`);
  }
  return changeOf(reading, model, body, (field, json) =>
    json === undefined ? undefined : patched(reading, model, field, json),
  );
}

/** Replaces all that the caller may read and write. Whatever else a record is read with may stay in the body. */
export function readReplacement(writer: Writer, model: Model, body: Json): Change {
  const reading = { ...writer, issues: new Issues() };
  fieldsIn(reading, model, body, WHOLE_BODY);
  return changeOf(reading, model, body, (field, json) =>
    json === undefined ? omitted(reading, model, field) : replaced(reading, model, field, json),
  );
}

function changeOf(
  { issues }: Reading,
  model: Model,
  body: Json,
  decide: (field: ScalarField, json: Json | undefined) => Decision,
): Change {
  const assignments: Assignment[] = [];
  const values = new Map<string, string | null>();
  for (const field of scalarsOf(model)) {
    const decision = isJsonObject(body) && decide(field, memberOf(body, field.name));
    if (!decision) continue;
    assignments.push({ field: field.name, mode: decision[0] });
    values.set(field.name, decision[1] ?? null);
  }
  issues.throwIfAny();
  return { assignments, sent: [{ model, place: WHOLE_BODY, values }] };
}

function patched(reading: Reading, model: Model, field: ScalarField, json: Json): Decision {
  const objection = objectionTo(model, field, reading.principal, 'update');
  // Clients often send the id along with their changes.
  if (objection && model.key.includes(field.name)) return confirmed(reading, field, json);
  if (objection) return report(reading, field, objection.code, objection.message);
  if (isNumeric(field.type) && !field.list && isJsonObject(json))
    return calculated(reading, model, field, Object.entries(json));
  return ['set', readValue(reading, field, json, WHOLE_BODY)];
}

function calculated(reading: Reading, model: Model, field: ScalarField, members: readonly [string, Json][]): Decision {
  const [operator, operand] = (members.length === 1 && members[0]) || ['', null];
  if (!isOperator(operator) || field.type.kind !== 'scalar') {
    return report(
      reading,
      field,
      'invalid_type',
      `Expected a number, or an object with one of ${OPERATORS.join(', ')}.`,
    );
  }
  if (identifies(reading, model, field) || isAutoincrement(field)) {
    return report(
      reading,
      field,
      'invalid_value',
      'It identifies the record, so it takes a value and not a calculation.',
    );
  }
  // The field's validators and precision are for the result.
  const type = { kind: 'scalar', scalar: field.type.scalar } as const;
  const value = readValue(reading, { ...field, type, optional: false, validators: [] }, operand, WHOLE_BODY);
  if (operator === 'divide' && value && /^-?[0.]+$/.test(value)) {
    return report(reading, field, 'invalid_value', 'It cannot be divided by zero.');
  }
  return [operator, value];
}

function replaced(reading: Reading, model: Model, field: ScalarField, json: Json): Decision {
  if (model.key.includes(field.name)) return confirmed(reading, field, json);
  if (field.name === model.version) return json === null ? undefined : confirmed(reading, field, json);
  if (isManaged(field)) return undefined;
  const objection = objectionTo(model, field, reading.principal, 'update');
  if (objection) return report(reading, field, objection.code, objection.message);
  if (json !== null || !hasRules(reading, field, 'read')) return ['set', readValue(reading, field, json, WHOLE_BODY)];
  if (identifies(reading, model, field)) return undefined;
  const parsed = parseInput(reading.schema, field, json);
  return ['echoed', 'value' in parsed ? parsed.value : null];
}

/** A value that was made for this record, such as its owner or its time of creation, is not made again. */
function omitted(reading: Reading, model: Model, field: ScalarField): Decision {
  const isMade =
    (field.default && field.default.kind !== 'literal') || field.transforms.some(({ kind }) => kind === 'slug');
  const isUnseen = field.writeOnly || (field.serverOnly && reading.principal.kind !== 'service');
  if (isMade || isUnseen || identifies(reading, model, field) || isManaged(field) || field.name === model.version)
    return undefined;
  const mayStay = hasRules(reading, field, 'read') || hasRules(reading, field, 'update');
  return mayStay || field.optional || field.list || field.default
    ? ['omitted', null]
    : report(reading, field, 'required', REQUIRED);
}

function confirmed(reading: Reading, field: ScalarField, json: Json): Decision {
  return ['confirmed', readValue(reading, { ...field, transforms: [], validators: [] }, json, WHOLE_BODY)];
}

function identifies({ schema }: Reading, model: Model, { name }: ScalarField): boolean {
  return model.key.includes(name) || isReferenced(schema, model, name);
}

function isManaged(field: ScalarField): boolean {
  return field.readOnly || field.updatedAt || isAutoincrement(field);
}

function hasRules({ principal }: Reading, { rules }: ScalarField, action: 'read' | 'update'): boolean {
  return principal.kind !== 'service' && rules.some(({ actions }) => actions.includes(action));
}

function report({ issues }: Reading, field: ScalarField, code: string, message: string): undefined {
  issues.add(WHOLE_BODY, field.name, code, message);
  return undefined;
}
