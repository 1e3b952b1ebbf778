import type { Expression, Path } from '#schema';
import type { Row } from '../sql/row.ts';
import { resolve, type Scope } from './scope.ts';
import { foreignKeyValue } from './value.ts';

export interface Step {
  readonly row: Row;
  readonly relation: string;
}

/**
 * A to-one relation without whose row the condition is false. Such a condition is written as EXISTS over that row,
 * which PostgreSQL can plan from either side, where a subquery in a comparison would run for every row.
 */
export function neededHop(scope: Scope, expression: Expression): Step | undefined {
  const firstOf = (operands: readonly Expression[]): Step | undefined =>
    operands.map((operand) => (operand.kind === 'field' ? neededHop(scope, operand) : undefined)).find(Boolean);

  switch (expression.kind) {
    case 'field':
      return foreignKeyValue(scope, expression) ? undefined : nextStep(scope, expression.path);
    case 'reaches':
      return nextStep(scope, expression.path);
    case 'quantifier':
      return expression.quantifier === 'some' ? nextStep(scope, expression.path) : undefined;
    case 'compare':
      return firstOf([expression.left, expression.right]);
    case 'in':
      return firstOf([expression.item, expression.list]);
    case 'hasGrant':
      return firstOf([expression.scope]);
    case 'call':
      return expression.name === 'coalesce' ? undefined : firstOf(expression.args);
    default:
      return undefined;
  }
}

function nextStep(scope: Scope, path: Path): Step | undefined {
  const { row, relations } = resolve(scope, path);
  return relations[0] === undefined ? undefined : { row, relation: relations[0] };
}
