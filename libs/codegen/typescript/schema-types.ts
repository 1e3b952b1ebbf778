import { keyOf, relationsOf, type Job, type Model, type Procedure, type Schema } from '#schema';
import { foreignKeysOf, isRequired, takesArithmetic, writableFields } from '../json-schema/bodies.ts';
import { readableFields } from '../json-schema/record.ts';
import { elementType, filterType, membersType, memberType, wrapped } from './member-types.ts';
import { braces, docComment, literal, localName, union } from './text.ts';

/** What the templates need to know of a schema, as TypeScript types. */
export function schemaTypes(schema: Schema): string {
  const models = [...schema.models.values()];
  const described = <Item extends { name: string; doc?: string }>(
    items: Iterable<Item>,
    typeOf: (item: Item) => string,
  ): string => braces(Array.from(items, (item) => ({ name: item.name, doc: item.doc, value: typeOf(item) })));
  const changes = models.flatMap(({ name, emit = [] }) => emit.map((kind) => literal(`${name}.${kind}`)));
  const claims = Array.from(schema.claims.values(), (claim) => ({ ...claim, optional: true }));
  return [
    ...Array.from(schema.enums.values(), ({ name, doc, values }) =>
      alias(localName(name), union(values.map((value) => literal(value.name))), doc),
    ),
    ...[...schema.shapes.values()].flatMap(({ name, doc, members }) => [
      alias(localName(name), membersType(members.values(), 'output'), doc),
      alias(localName(name, 'Input'), membersType(members.values(), 'input'), doc),
    ]),
    ...models.flatMap((model) => [
      alias(localName(model.name), rowType(model), model.doc),
      alias(localName(model.name, 'Create'), createType(model)),
    ]),
    `export type Models = ${described(models, modelType)};`,
    `export type Procedures = ${described(schema.procedures.values(), procedureType)};`,
    `export type Jobs = ${described(schema.jobs.values(), jobType)};`,
    `export type Claims = ${membersType(claims, 'output')};`,
    `export type Change = ${union(changes)};`,
  ].join('\n\n');
}

export function schemaConstants({ models, procedures }: Schema): string {
  const routes = Array.from(models.values(), ({ name, route }) => ({ name, value: literal(route) }));
  return [
    `const ROUTES: { readonly [Name in keyof Models]: string } = ${braces(routes, ',')};`,
    `const PROCEDURES: readonly (keyof Procedures)[] = [${Array.from(procedures.keys(), literal).join(', ')}];`,
  ].join('\n\n');
}

/** Each model, enum and type under its own name, unless the file has an export of that name already. */
export function namedExports({ models, enums, shapes }: Schema, taken: ReadonlySet<string>): string {
  const names = [...models.keys(), ...enums.keys(), ...shapes.keys()].filter(
    (name) => !taken.has(name) && /^\w+$/.test(name),
  );
  return `export type { ${names.map((name) => `${localName(name)} as ${name}`).join(', ')} };`;
}

function alias(name: string, type: string, doc?: string): string {
  return `${docComment(doc)}export type ${name} = ${type};`;
}

function rowType(model: Model): string {
  const properties = readableFields(model).map((field) => {
    const isGuarded = field.rules.some(({ actions }) => actions.includes('read'));
    const value = memberType({ ...field, optional: field.optional || isGuarded }, 'output');
    return { name: field.name, doc: field.doc, optional: field.serverOnly, value };
  });
  return braces(properties);
}

/** A foreign key may be left out, since nesting can supply it. */
function createType(model: Model): string {
  const relations = relationsOf(model);
  const foreignKeys = foreignKeysOf(model);
  return braces([
    ...writableFields(model).map((field) => ({
      name: field.name,
      doc: field.doc,
      optional: !isRequired(field) || foreignKeys.has(field.name),
      value: memberType(field, 'input'),
    })),
    ...relations.map(({ name, target, list }) => ({
      name,
      optional: true,
      value: wrapped(localName(target, 'Create'), { list, optional: false }, 'input'),
    })),
  ]);
}

function modelType(model: Model): string {
  const key = keyOf(model).map((field) => elementType(field.type, 'input'));
  const patch = writableFields(model).map((field) => ({
    name: field.name,
    doc: field.doc,
    optional: true,
    value:
      memberType(field, 'input') + (takesArithmetic(field) ? ` | Arithmetic<${elementType(field.type, 'input')}>` : ''),
  }));
  const relations = relationsOf(model).map(({ name, target, list }) => ({
    name,
    value: `{ model: ${literal(target)}; list: ${list} }`,
  }));
  return braces([
    { name: 'id', value: key.length === 1 ? key.join() : `readonly [${key.join(', ')}]` },
    { name: 'fields', value: localName(model.name) },
    {
      name: 'filters',
      value: braces(readableFields(model).map((field) => ({ name: field.name, value: filterType(field) }))),
    },
    { name: 'create', value: localName(model.name, 'Create') },
    { name: 'patch', value: braces(patch) },
    { name: 'relations', value: braces(relations) },
  ]);
}

/** `args` and `result` are what a caller sees; `received` and `returned` are what the body does. */
function procedureType({ parameters, result }: Procedure): string {
  const resultType = (direction: 'input' | 'output'): string => {
    if (!result) return direction === 'input' ? 'unknown' : 'null';
    const { type } = result;
    return wrapped(type.kind === 'model' ? localName(type.name) : elementType(type, direction), result, direction);
  };
  return braces([
    { name: 'args', value: membersType(parameters.values(), 'input') },
    { name: 'result', value: resultType('output') },
    { name: 'received', value: membersType(parameters.values(), 'output', true) },
    { name: 'returned', value: resultType('input') },
  ]);
}

function jobType({ parameters, triggers }: Job): string {
  const types = union(triggers.map(({ model, kind }) => literal(`${model}.${kind}`)));
  return braces([
    { name: 'args', value: membersType(parameters.values(), 'input') },
    { name: 'received', value: membersType(parameters.values(), 'output', true) },
    { name: 'event', value: `ChangeEvent<${types}>` },
  ]);
}
