import type { Expression, ValueType } from '../expression.ts';
import { EXPRESSION_DEPTH, EXPRESSION_LENGTH } from '../limits.ts';
import type { Condition } from '../schema.ts';
import type { Term, TermOf } from '../syntax/tree.ts';
import { checkCall } from './calls.ts';
import { checkNumber, checkText } from './constants.ts';
import { checkAll, checkBoolean, unify } from './groups.ts';
import { checkBinary, negation, valueOf } from './operators.ts';
import { isReference, resolve } from './references.ts';
import { placeOf, type Scope, type Setting } from './scope.ts';
import { BOOLEAN, commonType, describeType, elementOf, is, isList, isNumber, listOf } from './value-types.ts';

export function checkCondition(term: Term, setting: Setting): Condition | undefined {
  return checkWhole(term, setting, (scope) => checkBoolean(term, scope));
}

/** An expression whose result is to be stored in a field of type `wanted`. */
export function checkValue(term: Term, wanted: ValueType, setting: Setting): Condition | undefined {
  return checkWhole(term, setting, (scope) => {
    const value = checkTerm(term, scope, wanted);
    if (!value) return undefined;
    const losesFraction = is(wanted, 'Int', 'BigInt') && is(value.type, 'Decimal', 'Float');
    if (commonType(wanted, value.type) && !losesFraction) return value;
    const message = `Expected ${describeType(wanted)}, but this is ${describeType(value.type)}.`;
    return setting.report.error(term.span, 'type_mismatch', message);
  });
}

function checkWhole(
  term: Term,
  setting: Setting,
  check: (scope: Scope) => Expression | undefined,
): Condition | undefined {
  const { start, end } = term.span;
  if (end - start > EXPRESSION_LENGTH.max) return setting.report.exceeded(term.span, EXPRESSION_LENGTH);
  const scope: Scope = {
    vocabulary: setting.vocabulary,
    model: setting.model,
    use: setting.use,
    report: setting.report,
    local: setting.model,
    origin: start,
    depth: 0,
    spent: { relations: 0 },
    check: checkTerm,
  };
  const expression = check(scope);
  return expression && { expression, text: setting.report.source.slice(start, end) };
}

function checkTerm(term: Term, outer: Scope, hint?: ValueType): Expression | undefined {
  if (outer.depth >= EXPRESSION_DEPTH.max) return outer.report.exceeded(term.span, EXPRESSION_DEPTH);
  const scope = { ...outer, depth: outer.depth + 1 };
  if (isReference(term)) {
    const operand = resolve(term, scope, hint);
    return operand && valueOf(operand, term, scope);
  }
  switch (term.kind) {
    case 'string':
      return checkText(term, scope, hint);
    case 'number':
      return checkNumber(term, scope, hint);
    case 'list':
      return checkList(term, scope, hint);
    case 'call':
      return checkCall(term, scope, hint);
    case 'binary':
      return checkBinary(term, scope);
    case 'quantifier':
      return checkQuantifier(term, scope);
    case 'not': {
      const operand = checkBoolean(term.operand, scope);
      return operand && negation(operand, placeOf(term, scope));
    }
    case 'negate': {
      const zero: Term = { kind: 'number', text: '0', span: term.span };
      return checkBinary({ kind: 'binary', operator: '-', left: zero, right: term.operand, span: term.span }, scope);
    }
    case 'and':
    case 'or': {
      const operands = checkAll(term.operands, (operand) => checkBoolean(operand, scope));
      return operands && { kind: term.kind, operands, type: BOOLEAN, span: placeOf(term, scope) };
    }
    default:
      return scope.report.error(term.span, 'invalid_expression', 'An expression cannot hold an object.');
  }
}

function checkList(term: TermOf<'list'>, scope: Scope, hint?: ValueType): Expression | undefined {
  const unified = unify(term.items, scope, hint && elementOf(hint));
  if (!unified) return undefined;
  if (unified.values.some(({ type }) => type.kind === 'null' || isList(type))) {
    return scope.report.error(term.span, 'type_mismatch', 'A list holds neither null nor other lists.');
  }
  const type = term.items.length > 0 ? unified.type : hint;
  if (!type || type.kind === 'null')
    return scope.report.error(term.span, 'type_mismatch', 'This empty list has no type.');
  // A list is bound as one array, so its numbers share the widest of their types.
  const items = unified.values.map((item) => (item.kind === 'literal' && isNumber(type) ? { ...item, type } : item));
  return { kind: 'list', items, type: listOf(type), span: placeOf(term, scope) };
}

function checkQuantifier(term: TermOf<'quantifier'>, scope: Scope): Expression | undefined {
  const rows = resolve(term.owner, scope);
  if (!rows) return undefined;
  if (rows.kind !== 'rows') {
    const advice =
      rows.kind === 'row' ? 'Reach the fields of one row with a dot.' : 'Test a list with "value in list".';
    return scope.report.error(term.owner.span, 'type_mismatch', `Expected a to-many relation. ${advice}`);
  }
  const condition = checkBoolean(term.condition, { ...scope, local: rows.model });
  if (!condition) return undefined;
  const { path, relation } = rows;
  return {
    kind: 'quantifier',
    quantifier: term.quantifier,
    path,
    relation,
    condition,
    type: BOOLEAN,
    span: placeOf(term, scope),
  };
}
