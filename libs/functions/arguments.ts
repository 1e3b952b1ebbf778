import { invalidFields, Problem, type ProblemItem } from '#problem';
import { didYouMean } from '#query';
import { modelNamed, type Member, type Model, type Procedure, type Routine, type Schema } from '#schema';
import {
  checkValue,
  defaultOf,
  isJsonArray,
  isJsonObject,
  MatchBudget,
  memberOf,
  stringifyJson,
  type Json,
  type JsonObject,
} from '#values';

const LISTED_UNKNOWN = 20;

/** The arguments as the code gets them: validated, transformed, and with a default or null for each that is absent. */
export function readArguments(schema: Schema, { name, parameters }: Routine, given: Json | undefined): JsonObject {
  const json = given ?? {};
  if (!isJsonObject(json)) throw new Problem('validation_failed', `${name} takes its arguments by name, in an object.`);
  const errors = Object.keys(json)
    .filter((key) => !parameters.has(key))
    .slice(0, LISTED_UNKNOWN)
    .map((key): ProblemItem => {
      const field = key.slice(0, 100);
      const message = `${name} has no such argument.${didYouMean(key, [...parameters.keys()])}`;
      return { field, code: 'unknown_field', message };
    });
  const budget = new MatchBudget();
  const entries = [...parameters.values()].map((member): [string, Json] => {
    const value = memberOf(json, member.name);
    const checked = value === undefined ? absent(schema, member) : checkValue(schema, member, value, budget);
    if ('errors' in checked) errors.push(...checked.errors);
    return [member.name, 'errors' in checked ? null : checked.value];
  });
  if (errors.length > 0) throw invalidFields(errors);
  return Object.fromEntries(entries);
}

/** As `readArguments`, but as JSON. */
export function checkArguments(schema: Schema, routine: Routine, given: Json | undefined): string {
  return stringifyJson(readArguments(schema, routine, given));
}

function absent(schema: Schema, member: Member): ReturnType<typeof checkValue> {
  const value = defaultOf(schema, member);
  // An absent list is empty, which its validators may not allow.
  if (value !== undefined) return member.default ? { value } : checkValue(schema, member, value);
  if (member.optional) return { value: null };
  return { errors: [{ field: member.name, code: 'required', message: 'A value is required.' }] };
}

const resultMembers = new WeakMap<Procedure, Member>();

/** The JSON that the caller gets, or a thrown 422 where what was returned is not what was declared. */
export function checkResult(schema: Schema, procedure: Procedure, json: Json): string {
  const { result } = procedure;
  if (!result || (json === null && result.optional)) return 'null';
  const { type, list } = result;
  const member: Member = resultMembers.get(procedure) ?? {
    ...result,
    name: 'result',
    type: type.kind === 'model' ? { kind: 'scalar', scalar: 'Json' } : type,
    transforms: [],
    validators: [],
  };
  resultMembers.set(procedure, member);
  const checked = checkValue(schema, member, json);
  if ('errors' in checked) throw invalidFields(checked.errors);
  if (type.kind === 'model') {
    const records = list && isJsonArray(json) ? json : [json];
    for (const [index, record] of records.entries()) {
      checkRecord(modelNamed(schema, type.name), record, list ? `result[${index}]` : 'result');
    }
  }
  return stringifyJson(checked.value);
}

/** Which fields a record has depends on how it was read, so only those that it cannot have are refused. */
function checkRecord(model: Model, record: Json, field: string): void {
  if (!isJsonObject(record)) throw invalidFields([{ field, message: `Expected a ${model.name}.` }]);
  const stray = Object.keys(record).find((key) => !model.fields.has(key));
  if (stray === undefined) return;
  throw invalidFields([{ field, message: `${model.name} has no field ${JSON.stringify(stray.slice(0, 100))}.` }]);
}
