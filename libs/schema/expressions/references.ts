import type { Expression, Path, Span, ValueType } from '../expression.ts';
import { EXPRESSION_RELATIONS } from '../limits.ts';
import { storedNames } from '../lookup.ts';
import type { Name, Term, TermOf } from '../syntax/tree.ts';
import { checkEnumValue, KEYWORDS, literal } from './constants.ts';
import { allowBeyondRow, placeOf, type RowType, type Scope } from './scope.ts';
import { STRING, valueTypeOf } from './value-types.ts';

export interface Row {
  readonly kind: 'row';
  readonly path: Path;
  readonly model: RowType;
}

export interface Rows {
  readonly kind: 'rows';
  readonly path: Path;
  readonly relation: string;
  readonly model: RowType;
}

/** What a term stands for. Only a value can be part of the result; the rest must be taken further by what is around it. */
export type Operand = Expression | Row | Rows | { readonly kind: 'caller' };

export function isValue(operand: Operand): operand is Expression {
  return operand.kind !== 'row' && operand.kind !== 'rows' && operand.kind !== 'caller';
}

export function isReference(term: Term): boolean {
  if (term.kind === 'call') return term.callee.text === 'auth' || term.callee.text === 'before';
  return term.kind === 'name' || term.kind === 'member';
}

export function resolve(term: Term, scope: Scope, hint?: ValueType): Operand | undefined {
  if (term.kind === 'name') return resolveName(term, scope, hint);
  if (term.kind === 'member') return resolveMember(term, scope);
  return term.kind === 'call' && isReference(term) ? resolveRoot(term, scope) : scope.check(term, scope, hint);
}

/** The value that identifies a row. */
export function keyOfRow(row: Row, term: Term, scope: Scope): Expression | undefined {
  const [key, second] = row.model.key;
  if (key === undefined) return undefined;
  if (second !== undefined) {
    return scope.report.error(term.span, 'type_mismatch', `${row.model.name} has a key of several fields. Name one.`);
  }
  const field = step(row, { text: key, span: term.span }, term, scope);
  return field && isValue(field) ? field : undefined;
}

export function claimOf(name: Name, term: Term, scope: Scope): Expression | undefined {
  const { claims } = scope.vocabulary;
  const claim = claims.get(name.text);
  if (claim || name.text === 'id' || name.text === 'email') {
    return { kind: 'claim', name: name.text, type: claim ? valueTypeOf(claim) : STRING, span: placeOf(term, scope) };
  }
  const advice = scope.report.suggest(name.text, ['id', 'email', ...claims.keys()]) || ' Declare it in the auth block.';
  return scope.report.error(name.span, 'unknown_name', `There is no claim "${name.text}".${advice}`);
}

/** Each step through a relation costs the database a subquery. */
export function spendRelation(span: Span, scope: Scope): boolean {
  if (!allowBeyondRow('other rows', span, scope)) return false;
  if (++scope.spent.relations === EXPRESSION_RELATIONS.max + 1) scope.report.exceeded(span, EXPRESSION_RELATIONS);
  return scope.spent.relations <= EXPRESSION_RELATIONS.max;
}

function rowAt(row: Path['row'], model: RowType): Row {
  return { kind: 'row', path: { row, relations: [] }, model };
}

function resolveName(term: Term & Name, scope: Scope, hint?: ValueType): Operand | undefined {
  const { local, model, vocabulary, report } = scope;
  const keyword = KEYWORDS.get(term.text);
  if (keyword) return literal(...keyword, term, scope);
  if (term.text === 'this') return rowAt('root', model);
  const field = local.fields.get(term.text);
  if (hint?.kind === 'enum' && !hint.list) {
    const isValueName = storedNames(vocabulary.enums.get(hint.name)).has(term.text);
    const fieldSuits = field?.kind === 'scalar' && field.type.kind === 'enum' && field.type.name === hint.name;
    const known = field ?? model.fields.get(term.text) ?? local.damaged?.has(term.text);
    if (isValueName ? !fieldSuits : !known) return checkEnumValue(hint.name, term, term, scope);
  }
  if (!field && local !== model && model.fields.has(term.text)) {
    const message = `${local.name} has no field "${term.text}". For that of ${model.name}, write this.${term.text}.`;
    return report.error(term.span, 'unknown_name', message);
  }
  return step(rowAt('local', local), term, term, scope);
}

function resolveRoot({ callee, args, span }: TermOf<'call'>, scope: Scope): Operand | undefined {
  if (args.length > 0) return scope.report.error(span, 'invalid_argument', `${callee.text}() takes no arguments.`);
  if (callee.text === 'auth') return allowBeyondRow('auth()', span, scope) ? { kind: 'caller' } : undefined;
  if (scope.use === 'post-update') return rowAt('before', scope.model);
  return scope.report.error(span, 'invalid_expression', 'before() belongs in a rule for "post-update" alone.');
}

function resolveMember(term: TermOf<'member'>, scope: Scope): Operand | undefined {
  const { owner, name } = term;
  if (owner.kind === 'name' && !scope.local.fields.has(owner.text) && scope.vocabulary.enums.has(owner.text)) {
    return checkEnumValue(owner.text, name, term, scope);
  }
  const operand = resolve(owner, scope);
  if (!operand) return undefined;
  if (operand.kind === 'caller') return claimOf(name, term, scope);
  if (operand.kind === 'row') return step(operand, name, term, scope);
  const message =
    operand.kind === 'rows'
      ? `"${operand.relation}" is a list. Test its rows, as in ${operand.relation}?[${name.text} == ...].`
      : `Only a relation has fields, so this has no "${name.text}".`;
  return scope.report.error(name.span, 'type_mismatch', message);
}

function step({ path, model }: Row, name: Name, term: Term, scope: Scope): Operand | undefined {
  const field = model.fields.get(name.text);
  if (!field) return model.damaged?.has(name.text) ? undefined : reportUnknown(model, name, scope);
  if (field.kind === 'scalar') {
    return { kind: 'field', path, field: field.name, type: valueTypeOf(field), span: placeOf(term, scope) };
  }
  const target = scope.vocabulary.models.get(field.target);
  if (!target || !spendRelation(name.span, scope)) return undefined;
  if (field.list) return { kind: 'rows', path, relation: field.name, model: target };
  const relations = [...path.relations, field.name];
  return { kind: 'row', path: { ...path, relations }, model: target };
}

function reportUnknown(model: RowType, { text, span }: Name, scope: Scope): undefined {
  const { report, use } = scope;
  const named = [...model.fields.values()].filter(
    (field) => use !== 'filter' || field.kind !== 'scalar' || !field.serverOnly,
  );
  const advice =
    text === 'auth'
      ? ' The caller is auth().'
      : report.suggest(
          text,
          named.map(({ name }) => name),
        );
  const what = use === 'call' && model === scope.model ? 'argument' : 'field';
  return report.error(span, 'unknown_name', `${model.name} has no ${what} "${text}".${advice}`);
}
