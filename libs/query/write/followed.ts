import {
  argumentRow,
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

interface Walk {
  readonly schema: Schema;
  readonly root: Model;
  /** The rule is only about new records, whose own relations no link can change. */
  readonly isOnlyForCreate: boolean;
  /** The model of the innermost quantifier or `exists`. */
  readonly local?: Model;
}

const followed = new WeakMap<Schema, ReadonlySet<RelationField>>();

/** Whether any rule of the schema looks at a to-many relation of the model, so that a change to it can grant access. */
export function isFollowedByRules(schema: Schema, model: Model, relation: string): boolean {
  let relations = followed.get(schema);
  if (!relations) {
    const ofModels = [...schema.models.values()].flatMap((root) =>
      [root, ...scalarsOf(root)]
        .flatMap(({ rules }) => rules)
        .flatMap(({ expression, actions }) =>
          quantified({ schema, root, isOnlyForCreate: actions.every((action) => action === 'create') }, expression),
        ),
    );
    const ofProcedures = [...schema.procedures.values()].flatMap((procedure) => {
      const walk = { schema, root: argumentRow(procedure), isOnlyForCreate: false };
      return procedure.rules.flatMap(({ expression }) => quantified(walk, expression));
    });
    followed.set(schema, (relations = new Set([...ofModels, ...ofProcedures])));
  }
  return relations.has(relationNamed(model, relation));
}

function quantified(walk: Walk, expression: Expression): RelationField[] {
  const { schema } = walk;
  const within = (model: string, condition: Expression): RelationField[] =>
    quantified({ ...walk, local: modelNamed(schema, model) }, condition);
  if (expression.kind === 'exists') return within(expression.model, expression.condition);
  if (expression.kind !== 'quantifier') return childrenOf(expression).flatMap((child) => quantified(walk, child));

  const { path, condition } = expression;
  const local = path.row === 'local' ? walk.local : undefined;
  const relation = relationNamed(modelThrough(schema, local ?? walk.root, path.relations), expression.relation);
  const isOfNewRecord = walk.isOnlyForCreate && !local && path.relations.length === 0;
  return [...(isOfNewRecord ? [] : [relation]), ...within(relation.target, condition)];
}
