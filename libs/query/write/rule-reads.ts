import {
  childrenOf,
  modelNamed,
  relationNamed,
  scalarNamed,
  scalarsOf,
  type Expression,
  type Model,
  type Path,
  type RelationField,
  type ScalarField,
  type Schema,
} from '#schema';
import type { Principal } from '../principal.ts';
import type { Reference } from './references.ts';

/** What the rules for creates and updates look at, over a whole schema. */
interface RuleReads {
  readonly fields: Set<ScalarField>;
  /** The to-one relations whose leading nowhere could help a caller, as `parent` does in `!parent.locked`. */
  readonly feared: Set<RelationField>;
}

/** Whether a condition's being true helps the caller. Undefined when it could go either way. */
type Helps = boolean | undefined;

const known = new WeakMap<Schema, RuleReads>();

export function isReadByRules(schema: Schema, field: ScalarField): boolean {
  return readsOf(schema).fields.has(field);
}

/**
 * A record is judged among those before it. So one that refers to a later record is judged as if it referred to none,
 * which must not be a way round a rule.
 */
export function mustLeadBack(schema: Schema, { kind }: Principal, { relation }: Reference): boolean {
  return kind !== 'service' && readsOf(schema).feared.has(relation);
}

function readsOf(schema: Schema): RuleReads {
  let reads = known.get(schema);
  if (reads) return reads;
  known.set(schema, (reads = { fields: new Set(), feared: new Set() }));
  for (const root of schema.models.values()) {
    for (const { effect, actions, expression } of [root, ...scalarsOf(root)].flatMap(({ rules }) => rules)) {
      const isForWrites = actions.some((action) => action !== 'read' && action !== 'delete');
      if (isForWrites) gather(schema, root, reads)(expression, root, effect === 'allow');
    }
  }
  return reads;
}

type Visit = (expression: Expression, local: Model, helps: Helps) => void;

function gather(schema: Schema, root: Model, reads: RuleReads): Visit {
  /** A path that leads nowhere makes its condition false. */
  function follow(path: Path, local: Model, helps: Helps): Model {
    let model = path.row === 'local' ? local : root;
    for (const name of path.relations) {
      const relation = relationNamed(model, name);
      if (helps !== true) reads.feared.add(relation);
      model = modelNamed(schema, relation.target);
    }
    return model;
  }

  return function visit(expression, local, helps): void {
    const hinders = helps === undefined ? undefined : !helps;
    const operands = (asField: Helps): void => {
      for (const child of childrenOf(expression)) visit(child, local, child.kind === 'field' ? asField : undefined);
    };
    switch (expression.kind) {
      case 'field':
        return void reads.fields.add(scalarNamed(follow(expression.path, local, helps), expression.field));
      case 'reaches':
        return void follow(expression.path, local, helps);
      case 'not':
        return visit(expression.operand, local, hinders);
      case 'and':
      case 'or':
        return expression.operands.forEach((operand) => visit(operand, local, helps));
      case 'exists':
        return visit(expression.condition, modelNamed(schema, expression.model), helps);
      case 'quantifier': {
        const { quantifier, path, relation, condition } = expression;
        const { target } = relationNamed(follow(path, local, quantifier === 'some' ? helps : hinders), relation);
        return visit(condition, modelNamed(schema, target), quantifier === 'none' ? hinders : helps);
      }
      case 'isNull':
        return operands(hinders);
      default:
        return operands(expression.kind === 'call' && expression.name === 'coalesce' ? undefined : helps);
    }
  };
}
