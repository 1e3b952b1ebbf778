import type { Expression, ValueType } from '../expression.ts';
import type { Term } from '../syntax/tree.ts';
import type { Scope } from './scope.ts';
import { BOOLEAN, commonType, describeType, is, NULL } from './value-types.ts';

export function checkBoolean(term: Term, scope: Scope): Expression | undefined {
  const expression = scope.check(term, scope, BOOLEAN);
  if (!expression || is(expression.type, 'Boolean')) return expression;
  const message = `Expected a condition, but this is ${describeType(expression.type)}. Compare it with something.`;
  return scope.report.error(term.span, 'type_mismatch', message);
}

/** Checks every term, also after one has failed, so that all faults are reported. */
export function checkAll(
  terms: readonly Term[],
  check: (term: Term) => Expression | undefined,
): Expression[] | undefined {
  const values = terms.map(check);
  return values.every((value) => value !== undefined) ? values : undefined;
}

/** Checks terms that must share a type: a list's items, or the arguments of `coalesce`. */
export function unify(
  terms: readonly Term[],
  scope: Scope,
  hint?: ValueType,
): { values: Expression[]; type: ValueType } | undefined {
  let type = NULL;
  const values = checkAll(terms, (term) => {
    const value = scope.check(term, scope, type.kind === 'null' ? hint : type);
    if (!value) return undefined;
    const common = commonType(type, value.type);
    if (!common) {
      const message = `Expected ${describeType(type)} like the values before it, but this is ${describeType(value.type)}.`;
      return scope.report.error(term.span, 'type_mismatch', message);
    }
    type = common;
    return value;
  });
  return values && { values, type };
}
