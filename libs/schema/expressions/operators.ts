import type { Arithmetic, Comparison, Expression, Span, ValueType } from '../expression.ts';
import type { Term, TermOf } from '../syntax/tree.ts';
import { claimOf, isValue, keyOfRow, resolve, type Operand } from './references.ts';
import { placeOf, type Scope } from './scope.ts';
import { BOOLEAN, commonType, describeType, elementOf, is, isList, isNumber, listOf } from './value-types.ts';

export function checkBinary(term: TermOf<'binary'>, scope: Scope): Expression | undefined {
  const { operator } = term;
  switch (operator) {
    case 'in':
      return checkMembership(term, scope);
    case '!=': {
      const equal = checkComparison(term, '==', scope);
      return equal && negation(equal, equal.span);
    }
    case '==':
    case '<':
    case '<=':
    case '>':
    case '>=':
      return checkComparison(term, operator, scope);
    default:
      return checkArithmetic(term, operator, scope);
  }
}

export function negation(operand: Expression, span: Span): Expression {
  // Only of what is never null does a double negation change nothing.
  const inner = operand.kind === 'not' ? operand.operand : undefined;
  if (inner?.kind === 'signedIn' || inner?.kind === 'reaches') return { ...inner, span };
  return { kind: 'not', operand, type: BOOLEAN, span };
}

function checkMembership(term: TermOf<'binary'>, scope: Scope): Expression | undefined {
  const { left: itemTerm, right: listTerm } = term;
  let item: Expression | undefined;
  let list: Expression | undefined;
  if (needsHint(itemTerm, scope) && listTerm.kind !== 'list') {
    list = scope.check(listTerm, scope);
    item = list && scope.check(itemTerm, scope, elementOf(list.type));
  } else {
    item = scope.check(itemTerm, scope);
    list = item && scope.check(listTerm, scope, listOf(item.type));
  }
  if (!item || !list) return undefined;
  return membership(item, list, term, scope);
}

export function membership(item: Expression, list: Expression, term: Term, scope: Scope): Expression | undefined {
  if (item.type.kind === 'null') return scope.report.error(term.span, 'type_mismatch', 'A list never holds null.');
  if (!isList(list.type)) return scope.report.error(term.span, 'type_mismatch', 'Expected a list after "in".');
  if (!areComparable(item.type, elementOf(list.type), term, scope)) return undefined;
  return { kind: 'in', item, list, type: BOOLEAN, span: placeOf(term, scope) };
}

/** Whether the term takes its type from what it is compared with. */
function needsHint(term: Term, scope: Scope): boolean {
  if (term.kind === 'name') return term.text !== 'this' && !scope.local.fields.has(term.text);
  return term.kind === 'string' || term.kind === 'number' || term.kind === 'list';
}

/** Resolves first the side that has a type of its own, and the other in its light. */
function resolveSides({ left, right }: TermOf<'binary'>, scope: Scope): [Operand, Operand] | undefined {
  const swap = needsHint(left, scope) && !needsHint(right, scope);
  const [lead, follower] = swap ? [right, left] : [left, right];
  const first = resolve(lead, scope);
  if (!first && needsHint(follower, scope)) return undefined;
  const second = resolve(follower, scope, first && isValue(first) ? first.type : undefined);
  if (!first || !second) return undefined;
  return swap ? [second, first] : [first, second];
}

function checkComparison(term: TermOf<'binary'>, operator: Comparison, scope: Scope): Expression | undefined {
  const sides = resolveSides(term, scope);
  if (!sides) return undefined;
  const [a, b] = sides;
  const span = placeOf(term, scope);
  if (isNull(a) || isNull(b)) {
    if (operator === '==') return nullTest(isNull(b) ? a : b, term, scope);
    return scope.report.error(term.span, 'type_mismatch', 'null has no order. Test for it with "==" or "!=".');
  }
  if (a.kind === 'row' && b.kind === 'row' && a.model !== b.model) {
    return scope.report.error(term.span, 'type_mismatch', `A ${a.model.name} is never a ${b.model.name}.`);
  }
  const identities = operator === '==' && !isValue(a) && !isValue(b);
  const left = identities ? identityOf(a, term.left, scope) : valueOf(a, term.left, scope);
  const right = identities ? identityOf(b, term.right, scope) : valueOf(b, term.right, scope);
  if (!left || !right || !areComparable(left.type, right.type, term, scope)) return undefined;
  if (operator !== '==' && is(left.type, 'Boolean', 'Bytes')) {
    return scope.report.error(term.span, 'type_mismatch', `${describeType(left.type)} values have no order.`);
  }
  return { kind: 'compare', operator, left, right, type: BOOLEAN, span };
}

function isNull(operand: Operand): boolean {
  return operand.kind === 'literal' && operand.value === null;
}

function nullTest(operand: Operand, term: Term, scope: Scope): Expression | undefined {
  const shared = { type: BOOLEAN, span: placeOf(term, scope) };
  if (operand.kind === 'caller') return negation({ kind: 'signedIn', ...shared }, shared.span);
  if (operand.kind === 'row') return negation({ kind: 'reaches', path: operand.path, ...shared }, shared.span);
  const value = valueOf(operand, term, scope);
  return value && { kind: 'isNull', operand: value, ...shared };
}

function identityOf(operand: Operand, term: Term, scope: Scope): Expression | undefined {
  if (operand.kind === 'caller') return claimOf({ text: 'id', span: term.span }, term, scope);
  return operand.kind === 'row' ? keyOfRow(operand, term, scope) : valueOf(operand, term, scope);
}

export function valueOf(operand: Operand, { span }: Term, { report }: Scope): Expression | undefined {
  if (isValue(operand)) return operand;
  if (operand.kind === 'caller') {
    return report.error(span, 'type_mismatch', 'auth() is not a value. Write auth().id, or auth() != null.');
  }
  const message =
    operand.kind === 'row'
      ? `This is a whole ${operand.model.name}. Name one of its fields, or compare it with null.`
      : `"${operand.relation}" is a list of rows. Test them with ?[...] for some, ![...] for every or ^[...] for none.`;
  return report.error(span, 'type_mismatch', message);
}

function areComparable(a: ValueType, b: ValueType, { span }: Term, { report }: Scope): boolean {
  const common = commonType(a, b);
  if (common && !isList(common) && !is(common, 'Json')) return true;
  const advice = isList(a) || isList(b) ? ' Test a list with "value in list".' : '';
  report.error(span, 'type_mismatch', `${describeType(a)} cannot be compared with ${describeType(b)}.${advice}`);
  return false;
}

function checkArithmetic(term: TermOf<'binary'>, operator: Arithmetic, scope: Scope): Expression | undefined {
  const left = scope.check(term.left, scope);
  const right = scope.check(term.right, scope);
  if (!left || !right) return undefined;
  const type = isNumber(left.type) && isNumber(right.type) ? commonType(left.type, right.type) : undefined;
  if (type && !(operator === '%' && is(type, 'Float'))) {
    return { kind: 'arithmetic', operator, left, right, type, span: placeOf(term, scope) };
  }
  const advice = operator === '+' && is(left.type, 'String') ? ' Join text with concat().' : '';
  const message = `"${operator}" does not apply to ${describeType(left.type)} and ${describeType(right.type)}.${advice}`;
  return scope.report.error(term.span, 'type_mismatch', message);
}
