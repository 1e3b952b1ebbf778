import type { Outline, OutlineField, OutlineMember, OutlineModel, OutlineRelation } from '#codegen';

/** The models as one caller can see them, by name. */
export type Catalog = ReadonlyMap<string, OutlineModel>;

/** A field that can be filtered or sorted by, of the model or of one that it is related to. */
export interface FieldPath {
  readonly path: string;
  readonly field: OutlineField;
  readonly through?: OutlineRelation;
}

export function catalogOf({ models }: Outline, isService: boolean): Catalog {
  const visible = (model: OutlineModel): OutlineModel =>
    isService ? model : { ...model, fields: model.fields.filter(({ serverOnly }) => !serverOnly) };
  return new Map(models.map((model) => [model.name, visible(model)]));
}

/** By its name, or as the API's URLs spell it. */
export function findModel(catalog: Catalog, name: string): OutlineModel | undefined {
  return catalog.get(name) ?? [...catalog.values()].find(({ route, permission }) => [route, permission].includes(name));
}

export function targetOf(catalog: Catalog, relation: OutlineRelation): OutlineModel {
  const target = catalog.get(relation.target);
  if (!target) throw new Error(`The outline has no model ${relation.target}.`);
  return target;
}

export function fieldNamed(model: OutlineModel, name: string): OutlineField | undefined {
  return model.fields.find((field) => field.name === name);
}

export function readableFields(model: OutlineModel): OutlineField[] {
  return model.fields.filter(({ writeOnly }) => !writeOnly);
}

/** The relation that a foreign key leads through. One of several fields is shown at its last, which is the most its own. */
export function relationAt(model: OutlineModel, field: string): OutlineRelation | undefined {
  return model.relations.find(({ kind, fields }) => kind === 'owner' && fields.at(-1) === field);
}

export function fieldPaths(catalog: Catalog, model: OutlineModel): FieldPath[] {
  return [
    ...readableFields(model).map((field) => ({ path: field.name, field })),
    ...model.relations.flatMap((through) =>
      readableFields(targetOf(catalog, through)).map((field) => ({
        path: `${through.name}.${field.name}`,
        field,
        through,
      })),
    ),
  ];
}

/** The field at the end of a path of any length. */
export function fieldAt(catalog: Catalog, model: OutlineModel, path: string): OutlineField | undefined {
  const [first = '', ...rest] = path.split('.');
  if (rest.length === 0) return fieldNamed(model, first);
  const relation = model.relations.find(({ name }) => name === first);
  return relation && fieldAt(catalog, targetOf(catalog, relation), rest.join('.'));
}

/** As the schema writes it: `String?`, `Status[]`. */
export function typeLabel({ type, list, optional, native }: OutlineMember): string {
  const name = type === 'DateTime' && native && /^(Date|Time|Timetz)$/.test(native.name) ? native.name : type;
  return name + (list ? '[]' : optional ? '?' : '');
}

/** In the order of the alphabet. */
export function modelsMatching(catalog: Catalog, search: string): OutlineModel[] {
  const wanted = search.toLowerCase().replaceAll(/[\s_-]/g, '');
  return [...catalog.values()]
    .filter(({ name }) => name.toLowerCase().replaceAll('_', '').includes(wanted))
    .toSorted((one, other) => one.name.localeCompare(other.name));
}

export function fileFields(catalog: Catalog): { model: OutlineModel; field: OutlineField }[] {
  return [...catalog.values()].flatMap((model) =>
    model.fields.filter(({ kind }) => kind === 'File').map((field) => ({ model, field })),
  );
}
