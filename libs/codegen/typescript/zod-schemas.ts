import { relationsOf, type Member, type Model, type Schema } from '#schema';
import { isRequired, takesArithmetic, writableFields } from '../json-schema/bodies.ts';
import { needsValue } from '../json-schema/member.ts';
import { braces, literal, localName, type Property } from './text.ts';
import { memberSchema, operandSchema } from './zod-members.ts';

/** The schemas judge a value and leave it as it is, so each has the client's type for its input and its output. */
export function zodSchemas(schema: Schema): string {
  const models = [...schema.models.values()];
  const typed = (value: string, type: string): string => `${value} as z.ZodType as z.ZodType<${type}, ${type}>`;
  const ofModels = models.map((model) => {
    const typeOf = (body: string): string => `Models[${literal(model.name)}]["${body}"]`;
    const bodies = [
      { name: 'create', value: typed(`${localName(model.name, 'Schema')}([])`, typeOf('create')) },
      { name: 'patch', value: typed(patchSchema(schema, model), typeOf('patch')) },
    ];
    return { name: model.name, value: braces(bodies, ',') };
  });
  const ofProcedures = Array.from(schema.procedures.values(), ({ name, parameters }) => ({
    name,
    value: typed(membersSchema(schema, parameters.values()), `Procedures[${literal(name)}]["args"]`),
  }));
  return [
    ...Array.from(
      schema.shapes.values(),
      ({ name, members }) =>
        `const ${localName(name, 'Schema')}: z.ZodType = ${membersSchema(schema, members.values())};`,
    ),
    ...models.map(
      (model) =>
        `const ${localName(model.name, 'Schema')} = (supplied: readonly string[]): z.ZodType => ${createSchema(schema, model)};`,
    ),
    `/** The bodies of each model's POST and PATCH. */\nexport const models = ${braces(ofModels, ',')};`,
    `/** The arguments of each procedure. */\nexport const procedures = ${braces(ofProcedures, ',')};`,
  ].join('\n\n');
}

function strictObject(properties: readonly Property[]): string {
  const members = properties.map(({ name, value, optional }) => ({
    name,
    value: optional ? `${value}.optional()` : value,
  }));
  return `z.strictObject(${braces(members, ',')})`;
}

function membersSchema(schema: Schema, members: Iterable<Member>): string {
  return strictObject(
    Array.from(members, (member) => ({
      name: member.name,
      value: memberSchema(schema, member),
      optional: !needsValue(member),
    })),
  );
}

/** `supplied` are the foreign keys that the record it is nested in fills in. */
function createSchema(schema: Schema, model: Model): string {
  const relations = relationsOf(model);
  const suppliers = (field: string): string[] =>
    relations.flatMap(({ name, link }) => (link.kind === 'owner' && link.fields.includes(field) ? name : []));
  const fields = writableFields(model);
  const keys = fields
    .filter(isRequired)
    .flatMap(({ name }) => (suppliers(name).length > 0 ? [[name, ...suppliers(name)]] : []));
  const object = strictObject([
    ...fields.map((field) => ({
      name: field.name,
      value: memberSchema(schema, field),
      optional: !isRequired(field) || suppliers(field.name).length > 0,
    })),
    ...relations.map(({ name, target, list, link }) => {
      const nested = `z.lazy(() => ${localName(target, 'Schema')}(${JSON.stringify(link.kind === 'inverse' ? link.targetFields : [])}))`;
      return { name, value: list ? `z.array(${nested})` : nested, optional: true };
    }),
  ]);
  return `withKeys(${object}, ${JSON.stringify(keys)}, supplied)`;
}

function patchSchema(schema: Schema, model: Model): string {
  return strictObject(
    writableFields(model).map((field) => {
      const value = memberSchema(schema, field);
      return {
        name: field.name,
        value: takesArithmetic(field) ? `orArithmetic(${value}, ${operandSchema(schema, field.type)})` : value,
        optional: true,
      };
    }),
  );
}
