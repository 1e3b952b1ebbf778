import { isMeasurable, type MEASURE_NAMES } from '#query';
import { modelNamed, scalarsOf, type Model, type RelationField, type ScalarField } from '#schema';
import type { JsonSchema } from '#values';
import type { Definitions } from './definitions.ts';
import { arrayOf, byName, described, nullable, objectOf } from './keywords.ts';
import { outputSchema } from './member.ts';

export const SERVICE_ONLY = 'Service keys only.';

/** No property is required: `fields` can leave out any, and a write shows none of a record that may not be read. */
export function recordSchema(definitions: Definitions, model: Model): JsonSchema {
  return definitions.refer(model.name, () => {
    const shown = [...model.fields.values()].filter((field) => field.kind === 'relation' || !field.writeOnly);
    const properties = byName(shown, (field) =>
      field.kind === 'relation' ? includedSchema(definitions, field) : shownSchema(definitions, model, field),
    );
    return described(objectOf(properties), model.doc);
  });
}

export function readableFields(model: Model): ScalarField[] {
  return scalarsOf(model).filter((field) => !field.writeOnly);
}

export function measurableFields(model: Model, measure: (typeof MEASURE_NAMES)[number]): ScalarField[] {
  return readableFields(model).filter((field) => isMeasurable(measure, field));
}

/** Whether a request may give the field a value. */
export function isWritable(model: Model, field: ScalarField): boolean {
  return !field.readOnly && field.name !== model.version && field.name !== model.softDelete;
}

function shownSchema(definitions: Definitions, model: Model, field: ScalarField): JsonSchema {
  const guarded = field.rules.some(({ actions }) => actions.includes('read'));
  return {
    ...described(
      outputSchema(definitions, field, field.optional || guarded),
      field.doc,
      field.serverOnly && SERVICE_ONLY,
      guarded && 'Null to a caller who may not read it.',
    ),
    readOnly: isWritable(model, field) ? undefined : true,
    'x-pii': field.pii || undefined,
    'x-sensitive': field.sensitive || undefined,
  };
}

function includedSchema(definitions: Definitions, relation: RelationField): JsonSchema {
  const target = modelNamed(definitions.schema, relation.target);
  const record = definitions.shallow ? { type: 'object', title: target.name } : recordSchema(definitions, target);
  return described(relation.list ? arrayOf(record) : nullable(record), relation.doc, 'Only with `include`.');
}
