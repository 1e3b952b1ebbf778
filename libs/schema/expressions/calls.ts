import { readText } from '../check/arguments.ts';
import { checkPermission } from '../check/roles.ts';
import type { Expression, FunctionName, Path, ValueType } from '../expression.ts';
import { CALL_ARGUMENTS } from '../limits.ts';
import type { Field, Scalar } from '../schema.ts';
import type { Term, TermOf } from '../syntax/tree.ts';
import { checkAll, checkBoolean, unify } from './groups.ts';
import { membership, valueOf } from './operators.ts';
import { keyOfRow, resolve, spendRelation } from './references.ts';
import { allowBeyondRow, placeOf, type RowType, type Scope } from './scope.ts';
import { BOOLEAN, describeType, elementOf, is, isList, scalarType, STRING } from './value-types.ts';

interface Call {
  readonly term: Term;
  readonly name: string;
  readonly args: readonly Term[];
  readonly scope: Scope;
  readonly hint: ValueType | undefined;
}

interface Builtin {
  readonly usage: string;
  readonly arity: readonly [min: number, max: number];
  readonly check: (call: Call) => Expression | undefined;
}

const MANY = CALL_ARGUMENTS.max;

const BUILTINS = new Map<string, Builtin>([
  ['now', { usage: '', arity: [0, 0], check: checkNow }],
  ['contains', { usage: 'text, part', arity: [2, 2], check: checkContains }],
  ['startsWith', { usage: 'text, start', arity: [2, 2], check: overText('startsWith', BOOLEAN) }],
  ['endsWith', { usage: 'text, end', arity: [2, 2], check: overText('endsWith', BOOLEAN) }],
  ['lower', { usage: 'text', arity: [1, 1], check: overText('lower', STRING) }],
  ['upper', { usage: 'text', arity: [1, 1], check: overText('upper', STRING) }],
  ['concat', { usage: 'text, ...', arity: [1, MANY], check: overText('concat', STRING, 'Int', 'BigInt', 'Decimal') }],
  ['coalesce', { usage: 'value, fallback, ...', arity: [1, MANY], check: checkCoalesce }],
  ['exists', { usage: 'Model, condition', arity: [2, 2], check: checkExists }],
  ['hasRole', { usage: '"role"', arity: [1, 1], check: checkHasRole }],
  ['hasPerm', { usage: '"model.action"', arity: [1, 1], check: checkHasPerm }],
  ['hasGrant', { usage: '"role", scope', arity: [2, 2], check: checkHasGrant }],
]);

export function checkCall(term: TermOf<'call'>, scope: Scope, hint?: ValueType): Expression | undefined {
  const { report } = scope;
  const { text: name, span } = term.callee;
  const builtin = BUILTINS.get(name);
  if (!builtin) {
    const advice = report.suggest(name, [...BUILTINS.keys(), 'auth', 'before']);
    return report.error(span, 'unknown_name', `There is no function ${name}().${advice}`);
  }
  if (term.args.length > CALL_ARGUMENTS.max) return report.exceeded(term.span, CALL_ARGUMENTS);
  const [min, max] = builtin.arity;
  if (term.args.length < min || term.args.length > max || term.args.some(({ label }) => label)) {
    return report.error(term.span, 'invalid_argument', `Expected ${name}(${builtin.usage}).`);
  }
  return builtin.check({ term, name, args: term.args.map(({ value }) => value), scope, hint });
}

function checkNow({ term, scope }: Call): Expression | undefined {
  if (scope.use === 'check') {
    return scope.report.error(term.span, 'invalid_expression', 'A check must hold for ever, so it cannot use now().');
  }
  return { kind: 'call', name: 'now', args: [], type: scalarType('DateTime'), span: placeOf(term, scope) };
}

function overText(name: FunctionName, type: ValueType, ...alsoTakes: Scalar[]): Builtin['check'] {
  return (call) => {
    const { term, scope } = call;
    const args = checkAll(call.args, (argument) => asText(scope.check(argument, scope), argument, call, alsoTakes));
    return args && { kind: 'call', name, args, type, span: placeOf(term, scope) };
  };
}

function asText(
  value: Expression | undefined,
  { span }: Term,
  { name, scope }: Call,
  alsoTakes: Scalar[] = [],
): Expression | undefined {
  if (!value || is(value.type, 'String', ...alsoTakes)) return value;
  return scope.report.error(span, 'type_mismatch', `${name}() takes text, not ${describeType(value.type)}.`);
}

/** Over a list, `contains(list, item)` is another way to write `item in list`. */
function checkContains(call: Call): Expression | undefined {
  const {
    term,
    args: [wholeTerm, partTerm],
    scope,
  } = call;
  const whole = wholeTerm && scope.check(wholeTerm, scope);
  const part = whole && partTerm && scope.check(partTerm, scope, elementOf(whole.type));
  if (!whole || !part) return undefined;
  if (isList(whole.type)) return membership(part, whole, term, scope);
  if (!asText(whole, wholeTerm, call) || !asText(part, partTerm, call)) return undefined;
  return { kind: 'call', name: 'contains', args: [whole, part], type: BOOLEAN, span: placeOf(term, scope) };
}

function checkCoalesce({ term, args, scope, hint }: Call): Expression | undefined {
  const unified = unify(args, scope, hint);
  if (unified?.type.kind === 'null') return scope.report.error(term.span, 'type_mismatch', 'This is always null.');
  return (
    unified && { kind: 'call', name: 'coalesce', args: unified.values, type: unified.type, span: placeOf(term, scope) }
  );
}

function checkExists({ term, args: [subject, body], scope }: Call): Expression | undefined {
  const { report, vocabulary } = scope;
  if (!subject || !body || !spendRelation(term.span, scope)) return undefined;
  const name = subject.kind === 'name' ? subject.text : '';
  const local = vocabulary.models.get(name);
  if (!local) {
    const message = `Expected the name of a model.${report.suggest(name, vocabulary.models.keys())}`;
    return report.error(subject.span, 'unknown_name', message);
  }
  const condition = checkBoolean(body, { ...scope, local });
  return condition && { kind: 'exists', model: name, condition, type: BOOLEAN, span: placeOf(term, scope) };
}

function checkHasRole(call: Call): Expression | undefined {
  const role = readRole(call);
  return role === undefined
    ? undefined
    : { kind: 'hasRole', role, type: BOOLEAN, span: placeOf(call.term, call.scope) };
}

function checkHasPerm({ term, args: [argument], scope }: Call): Expression | undefined {
  const permission = readText(argument, scope.report);
  if (!argument || permission === undefined || !allowBeyondRow('hasPerm()', term.span, scope)) return undefined;
  checkPermission({ text: permission, span: argument.span }, scope.vocabulary.stems ?? new Set(), scope.report);
  return { kind: 'hasPerm', permission, type: BOOLEAN, span: placeOf(term, scope) };
}

function checkHasGrant(call: Call): Expression | undefined {
  const { term, args, scope } = call;
  const role = readRole(call);
  const subject = args[1];
  const operand = subject && resolve(subject, scope);
  if (role === undefined || !subject || !operand) return undefined;
  const value = operand.kind === 'row' ? keyOfRow(operand, subject, scope) : valueOf(operand, subject, scope);
  if (!value) return undefined;
  if (!is(value.type, 'String', 'Int', 'BigInt')) {
    return scope.report.error(subject.span, 'type_mismatch', 'The scope of a grant is a String, an Int or a BigInt.');
  }
  const model = operand.kind === 'row' ? operand.model.name : identifiedBy(value, scope);
  return { kind: 'hasGrant', role, scope: value, model, type: BOOLEAN, span: placeOf(term, scope) };
}

/** Roles need no block, so an undeclared one draws a warning only when it looks like a slip. */
function readRole({ term, name, args: [argument], scope }: Call): string | undefined {
  const { report, vocabulary } = scope;
  const role = readText(argument, report);
  if (!argument || role === undefined || !allowBeyondRow(`${name}()`, term.span, scope)) return undefined;
  const advice = vocabulary.roles.has(role) ? '' : report.suggest(role, vocabulary.roles.keys());
  if (advice) report.warn(argument.span, 'unknown_name', `The schema declares no role "${role}".${advice}`);
  return role;
}

/** The model whose rows the value identifies, as its key or as a foreign key to it. */
function identifiedBy(value: Expression, scope: Scope): string | undefined {
  if (value.kind !== 'field') return undefined;
  const model = modelAt(value.path, scope);
  if (model?.key.join() === value.field) return model.name;
  for (const field of model?.fields.values() ?? []) {
    if (field.kind !== 'relation' || field.link.kind !== 'owner') continue;
    const referenced = field.link.targetFields[field.link.fields.indexOf(value.field)];
    if (referenced !== undefined && referenced === scope.vocabulary.models.get(field.target)?.key.join())
      return field.target;
  }
  return undefined;
}

function modelAt({ row, relations }: Path, scope: Scope): RowType | undefined {
  let model: RowType | undefined = row === 'local' ? scope.local : scope.model;
  for (const name of relations) {
    const field: Field | undefined = model?.fields.get(name);
    model = field?.kind === 'relation' ? scope.vocabulary.models.get(field.target) : undefined;
  }
  return model;
}
