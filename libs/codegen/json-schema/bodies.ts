import {
  isNumeric,
  modelNamed,
  relationsOf,
  scalarsOf,
  type Model,
  type RelationField,
  type ScalarField,
} from '#schema';
import type { JsonSchema } from '#values';
import type { Definitions } from './definitions.ts';
import { arrayOf, byName, described, objectOf } from './keywords.ts';
import { elementSchema, inputSchema, needsValue, outputSchema, withDefault } from './member.ts';
import { isWritable, SERVICE_ONLY } from './record.ts';

const ARITHMETIC = ['increment', 'decrement', 'multiply', 'divide'];

export function writableFields(model: Model): ScalarField[] {
  return scalarsOf(model).filter((field) => isWritable(model, field));
}

export function isRequired(field: ScalarField): boolean {
  return needsValue(field) && !field.updatedAt;
}

export function foreignKeysOf(model: Model): Set<string> {
  return new Set(relationsOf(model).flatMap(({ link }) => (link.kind === 'owner' ? link.fields : [])));
}

export function takesArithmetic({ type, list }: ScalarField): boolean {
  return !list && isNumeric(type);
}

export function createSchema(definitions: Definitions, model: Model): JsonSchema {
  return definitions.refer(`${model.name}.Create`, () => {
    const relations = relationsOf(model);
    const foreignKeys = foreignKeysOf(model);
    const fields = writableFields(model);
    const scalars = byName(fields, (field) =>
      described(
        givenSchema(definitions, field),
        field.doc,
        (field.updatedAt || field.default?.kind === 'autoincrement') && 'Automatic, unless a service key gives it.',
        isRequired(field) && foreignKeys.has(field.name) && 'Required, unless nesting supplies it.',
      ),
    );
    const required = fields.filter((field) => isRequired(field) && !foreignKeys.has(field.name));
    return objectOf(
      { ...scalars, ...byName(relations, (relation) => nestedSchema(definitions, relation)) },
      required.map(({ name }) => name),
    );
  });
}

/** What cannot be written is ignored here, so that a record that was read can be sent back. */
export function replaceSchema(definitions: Definitions, model: Model): JsonSchema {
  return definitions.refer(`${model.name}.Replace`, () => {
    const properties = byName(scalarsOf(model), (field) =>
      isWritable(model, field)
        ? givenSchema(definitions, field)
        : { ...outputSchema(definitions, field), readOnly: true },
    );
    const required = writableFields(model).filter(
      (field) => isRequired(field) && !model.key.includes(field.name) && !field.writeOnly && !field.serverOnly,
    );
    return objectOf(
      properties,
      required.map(({ name }) => name),
    );
  });
}

export function patchSchema(definitions: Definitions, model: Model): JsonSchema {
  return definitions.refer(`${model.name}.Patch`, () =>
    objectOf(
      byName(writableFields(model), (field) => {
        const value = exposed(field, inputSchema(definitions, field));
        const arithmetic = arithmeticSchema(definitions, field);
        return arithmetic ? { anyOf: [value, arithmetic] } : value;
      }),
    ),
  );
}

/** The document is public, so it keeps to itself the default of a field that is not. */
function givenSchema(definitions: Definitions, field: ScalarField): JsonSchema {
  const schema = exposed(field, inputSchema(definitions, field));
  const isPrivate = field.writeOnly || field.serverOnly || field.sensitive || field.rules.length > 0;
  return isPrivate ? schema : withDefault(definitions, field, schema);
}

function exposed(field: ScalarField, schema: JsonSchema): JsonSchema {
  return described(field.writeOnly ? { ...schema, writeOnly: true } : schema, field.serverOnly && SERVICE_ONLY);
}

function nestedSchema(definitions: Definitions, relation: RelationField): JsonSchema {
  const target = modelNamed(definitions.schema, relation.target);
  const record = definitions.shallow ? { type: 'object', title: target.name } : createSchema(definitions, target);
  return described(relation.list ? arrayOf(record) : record, 'Created along with this record.');
}

function arithmeticSchema(definitions: Definitions, field: ScalarField): JsonSchema | undefined {
  const { type } = field;
  if (type.kind !== 'scalar' || !takesArithmetic(field)) return undefined;
  return definitions.refer(`${type.scalar}.Arithmetic`, () => {
    const operand = elementSchema(definitions, { kind: 'scalar', scalar: type.scalar }, 'input');
    const operations = Object.fromEntries(ARITHMETIC.map((name) => [name, operand]));
    return described({ ...objectOf(operations), minProperties: 1, maxProperties: 1 }, 'Changes the number atomically.');
  });
}
