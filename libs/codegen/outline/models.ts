import { hasOrder, operatorsOf } from '#query';
import { identifiesRows, relationsOf, scalarsOf, type Model, type RelationField, type ScalarField } from '#schema';
import { isRequired } from '../json-schema/bodies.ts';
import { isWritable } from '../json-schema/record.ts';
import { counted, outlineMember, outlineRule, type Outlining } from './members.ts';
import type { OutlineField, OutlineModel, OutlineRelation } from './shapes.ts';

export function outlineModel(outlining: Outlining, model: Model): OutlineModel {
  const { name, doc = null, route, table, permission, key, softDelete = null, version = null, list } = model;
  const identifying = model.indexes.filter(identifiesRows).map(({ parts }) => parts.map(({ field }) => field));
  const relations = relationsOf(model).map((each) => counted(outlining, outlineRelation(outlining, model, each)));
  const ties = {
    unique: new Set(identifying.flatMap((fields) => (fields.length === 1 ? fields : []))),
    relations: new Map(
      relations
        .filter(({ kind }) => kind === 'owner')
        .toReversed()
        .flatMap((owner) => owner.fields.map((field) => [field, owner.name])),
    ),
  };
  return {
    name,
    doc,
    range: outlining.places.types.get(name) ?? null,
    route,
    table,
    permission,
    key: [...key],
    fields: scalarsOf(model).map((field) => counted(outlining, outlineField(outlining, model, field, ties))),
    relations,
    uniques: identifying.filter((fields) => fields.join() !== key.join()),
    indexes: model.indexes.map((index) => ({
      name: index.name,
      kind: index.kind,
      method: index.method,
      fields: index.parts.map(({ field }) => field),
      partial: index.where !== undefined,
      origin: index.origin,
    })),
    checks: model.checks.map(({ text, message, fields }) => ({ text, message, fields: [...fields] })),
    rules: model.rules.map(outlineRule),
    softDelete,
    version,
    search: [...(model.search?.fields ?? [])],
    list,
    audit: model.audit !== undefined,
    emits: [...(model.emit ?? [])],
  };
}

/** What a model's indexes and relations say of its fields. */
interface Ties {
  readonly unique: ReadonlySet<string>;
  /** By field, the first relation whose foreign key it is in. */
  readonly relations: ReadonlyMap<string, string>;
}

function outlineField({ schema, places }: Outlining, model: Model, field: ScalarField, ties: Ties): OutlineField {
  const { name, column, writeOnly, serverOnly, pii, sensitive, updatedAt, file } = field;
  // The service has no claims for such a default to take.
  const needsClaim = field.default?.kind === 'auth' && !field.optional && !field.list;
  return {
    ...outlineMember(schema, field),
    required: isRequired(field) || needsClaim,
    column,
    range: places.fields.get(`${model.name}.${name}`) ?? null,
    key: model.key.includes(name),
    unique: ties.unique.has(name),
    relation: ties.relations.get(name) ?? null,
    generated: isGenerated(model, field),
    readOnly: !isWritable(model, field),
    writeOnly,
    serverOnly,
    pii,
    sensitive,
    updatedAt,
    sortable: !writeOnly && hasOrder(field),
    operators: writeOnly ? [] : operatorsOf(field),
    file: file ? { maxSize: file.maxSize, types: file.types ? [...file.types] : null } : null,
    rules: field.rules.map(outlineRule),
  };
}

function isGenerated({ version, softDelete }: Model, field: ScalarField): boolean {
  if (field.updatedAt || field.name === version || field.name === softDelete) return true;
  if (field.transforms.some(({ kind }) => kind === 'slug')) return true;
  return field.default !== undefined && field.default.kind !== 'literal' && field.default.kind !== 'auth';
}

function outlineRelation({ places }: Outlining, model: Model, relation: RelationField): OutlineRelation {
  const { name, doc = null, target, list, optional, opposite = null, link } = relation;
  return {
    name,
    doc,
    range: places.fields.get(`${model.name}.${name}`) ?? null,
    target,
    list,
    optional,
    kind: link.kind,
    fields: link.kind === 'join' ? [] : [...link.fields],
    targetFields: link.kind === 'join' ? [] : [...link.targetFields],
    opposite,
    onDelete: link.kind === 'owner' ? link.onDelete : null,
  };
}
