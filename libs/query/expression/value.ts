import { isList, modelNamed, relationNamed, scalarNamed, type Expression, type Model, type Schema } from '#schema';
import { column } from '../sql/row.ts';
import { claimOperand } from './claims.ts';
import { literalOperand } from './literal.ts';
import { asText, cast, fieldOperand, sqlTypeOf, standard, type Operand } from './operand.ts';
import { resolve, SCHEMA_VIEW, valueInView, valueThrough, type Scope } from './scope.ts';

/** Products and quotients are null from here on, which keeps any chain of them within what numeric can hold. */
const HUGE = '1e1000';

type Of<Kind extends Expression['kind']> = Expression & { kind: Kind };

/** Compiles a condition that stands where a value does. It is passed in because conditions are made of values. */
export type ConditionWriter = (scope: Scope, expression: Expression) => string;

export function operandOf(scope: Scope, expression: Expression, condition: ConditionWriter): Operand {
  const inner = (operand: Expression): Operand => operandOf(scope, operand, condition);
  const { type } = expression;
  const result = (sql: string): Operand => ({ sql, sqlType: sqlTypeOf(type), list: isList(type) });

  switch (expression.kind) {
    case 'literal':
      return literalOperand(scope.sql, expression);
    case 'claim':
      return claimOperand(scope.sql, expression.name, type);
    case 'field':
      return fieldValue(scope, expression);
    case 'list':
      return listOperand(expression, expression.items.map(inner));
    case 'arithmetic':
      return arithmetic(expression, inner(expression.left), inner(expression.right));
    case 'call': {
      const args = (): Operand[] => expression.args.map(inner);
      if (expression.name === 'now') return result('now()');
      if (expression.name === 'concat') return result(`(${args().map(asText).join(' || ')})`);
      if (expression.name === 'coalesce') return coalesce(expression, args());
      if (expression.name === 'lower' || expression.name === 'upper') {
        return result(`${expression.name}(${args().map(asText).join()})`);
      }
      return result(`((${condition(scope, expression)}) IS TRUE)`);
    }
    default:
      return result(`((${condition(scope, expression)}) IS TRUE)`);
  }
}

function fieldValue(scope: Scope, expression: Of<'field'>): Operand {
  const { sql, view } = scope;
  const shortcut = foreignKeyValue(scope, expression);
  if (shortcut) return shortcut;
  const { row, relations } = resolve(scope, expression.path);
  const field = scalarNamed(modelThrough(sql.schema, row.model, relations), expression.field);
  return fieldOperand(
    field,
    valueThrough(sql, view, row, relations, (end) => valueInView(sql, view, end, field)),
  );
}

/** `author.id` is `authorId`, with no need to look, as long as no author can be out of view. */
export function foreignKeyValue(scope: Scope, { path, field }: Of<'field'>): Operand | undefined {
  const { row, relations } = resolve(scope, path);
  const [name] = relations;
  if (name === undefined || relations.length > 1 || scope.view !== SCHEMA_VIEW) return undefined;
  const { link, target } = relationNamed(row.model, name);
  if (link.kind !== 'owner' || link.fields.length > 1 || link.targetFields[0] !== field) return undefined;
  if (modelNamed(scope.sql.schema, target).softDelete !== undefined) return undefined;
  const foreignKey = scalarNamed(row.model, link.fields[0] ?? '');
  return fieldOperand(foreignKey, column(row, foreignKey));
}

export function modelThrough(schema: Schema, start: Model, relations: readonly string[]): Model {
  return relations.reduce((model, name) => modelNamed(schema, relationNamed(model, name).target), start);
}

function listOperand(list: Of<'list'>, items: readonly Operand[]): Operand {
  const { sqlType, values } = commonType(list, items);
  const uuids = items.flatMap((item) => item.asUuid ?? []);
  const asUuid = (): string => `ARRAY[${uuids.map((uuid) => uuid()).join(', ')}]::uuid[]`;
  const sql = `ARRAY[${values.join(', ')}]::${sqlType}[]`;
  return { sql, sqlType, list: true, asUuid: uuids.length === items.length ? asUuid : undefined };
}

function coalesce(call: Of<'call'>, args: readonly Operand[]): Operand {
  const { sqlType, values } = commonType(call, args);
  return { sql: `coalesce(${values.join(', ')})`, sqlType, list: isList(call.type) };
}

/** Numbers meet as numeric, the one type that a cast from any other cannot overflow. */
function commonType({ type }: Expression, operands: readonly Operand[]): { sqlType: string; values: string[] } {
  const sqlType = sqlTypeOf(type);
  if (sqlType === 'double precision' || operands.some((operand) => operand.sqlType === 'numeric')) {
    return { sqlType: 'numeric', values: operands.map((operand) => exact(operand)) };
  }
  return { sqlType, values: operands.map((operand) => standard(operand, type).sql) };
}

/**
 * Arithmetic never raises an error. PostgreSQL may evaluate a caller's condition before the policy, so an error that
 * depends on a value would tell of rows that the caller may not see.
 */
function arithmetic({ operator, type, left, right }: Of<'arithmetic'>, a: Operand, b: Operand): Operand {
  const [x, y] = [exact(a), exact(b)];
  let sql = `(${x} ${operator} ${operator === '/' || operator === '%' ? `nullif(${y}, 0)` : y})`;
  if (operator === '/' && sqlTypeOf(type) === 'bigint') sql = `div(${x}, nullif(${y}, 0))`;
  const compounds = [left, right].some(({ kind }) => kind === 'arithmetic' || kind === 'call');
  if (compounds && (operator === '*' || operator === '/')) sql = nullWhenHuge(sql);
  return { sql, sqlType: 'numeric', list: false };
}

/** A float goes through its text, because the direct cast keeps only 15 digits. */
export function exact(operand: Operand): string {
  const isFloat = operand.sqlType === 'double precision' || operand.sqlType === 'real';
  return cast(isFloat ? cast(operand, 'text') : operand, 'numeric').sql;
}

/** Names `sql` once, since naming it twice at each level would double the text each time. */
function nullWhenHuge(sql: string): string {
  return `nullif(nullif(least(greatest(${sql}, -${HUGE}), ${HUGE}), ${HUGE}), -${HUGE})`;
}
