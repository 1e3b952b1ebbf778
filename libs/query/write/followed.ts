import {
  childrenOf,
  modelNamed,
  relationNamed,
  scalarsOf,
  type Expression,
  type Model,
  type RelationField,
  type Schema,
} from '#schema';
import { modelThrough } from '../expression/value.ts';

const followed = new WeakMap<Schema, ReadonlySet<RelationField>>();

/** Whether any rule of the schema looks at a to-many relation of the model, so that a change to it can grant access. */
export function isFollowedByRules(schema: Schema, model: Model, relation: string): boolean {
  let relations = followed.get(schema);
  if (!relations) {
    const rulesOf = (root: Model): Model['rules'] => [...root.rules, ...scalarsOf(root).flatMap(({ rules }) => rules)];
    const all = [...schema.models.values()].flatMap((root) =>
      rulesOf(root).flatMap(({ expression }) => quantified(schema, root, root, expression)),
    );
    followed.set(schema, (relations = new Set(all)));
  }
  return relations.has(relationNamed(model, relation));
}

function quantified(schema: Schema, root: Model, local: Model, expression: Expression): RelationField[] {
  if (expression.kind === 'exists')
    return quantified(schema, root, modelNamed(schema, expression.model), expression.condition);
  if (expression.kind !== 'quantifier')
    return childrenOf(expression).flatMap((child) => quantified(schema, root, local, child));
  const { path, condition } = expression;
  const owner = modelThrough(schema, path.row === 'local' ? local : root, path.relations);
  const relation = relationNamed(owner, expression.relation);
  return [relation, ...quantified(schema, root, modelNamed(schema, relation.target), condition)];
}
