import type { Expression } from '../expression.ts';

export function childrenOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'list':
      return expression.items;
    case 'isNull':
    case 'not':
      return [expression.operand];
    case 'and':
    case 'or':
      return expression.operands;
    case 'compare':
    case 'arithmetic':
      return [expression.left, expression.right];
    case 'in':
      return [expression.item, expression.list];
    case 'quantifier':
    case 'exists':
      return [expression.condition];
    case 'call':
      return expression.args;
    case 'hasGrant':
      return [expression.scope];
    default:
      return [];
  }
}

/** The fields that an expression over one row reads, in the order of their first use. */
export function fieldsRead(expression: Expression): string[] {
  return expression.kind === 'field' ? [expression.field] : [...new Set(childrenOf(expression).flatMap(fieldsRead))];
}
