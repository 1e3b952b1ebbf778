import { keyOf, modelNamed, scalarsOf, type Model, type RelationField, type ScalarField, type Schema } from '#schema';

/** What one file holds: the records of a model, or the pairs of one of its implicit many-to-many relations. */
export interface Dataset {
  readonly model: Model;
  readonly relation?: RelationField;
}

export function datasetName({ model, relation }: Dataset): string {
  return relation ? `${model.name}.${relation.name}` : model.name;
}

/** The columns that a file may have. A pair has two: the keys of its records, such as `postId` and `tagId`. */
export function datasetFields(schema: Schema, { model, relation }: Dataset): ScalarField[] {
  if (!relation) return scalarsOf(model);
  const [own, target] = [lowerFirst(model.name), lowerFirst(relation.target)];
  const other = [target, relation.name, 'related'].find((name) => name !== own);
  return [
    ...keyAs(model, `${own}Id`, relation.link.kind === 'join' ? relation.link.column : ''),
    ...keyAs(
      modelNamed(schema, relation.target),
      `${other}Id`,
      relation.link.kind === 'join' ? relation.link.targetColumn : '',
    ),
  ];
}

/** A key that is only referred to: nothing fills it in, changes it or forbids it. */
function keyAs(model: Model, name: string, column: string): ScalarField[] {
  const plain = { default: undefined, transforms: [], validators: [], readOnly: false, updatedAt: false };
  return keyOf(model).map((key) => ({ ...key, ...plain, name, column }));
}

function lowerFirst(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}
