import { scalarNamed, scalarOf, scalarsOf, type Literal, type Model, type ScalarField, type Schema } from '#schema';
import { quoteName, quoteText } from '#sql';
import { SYSTEM_PREFIX } from '#system-tables';
import { literalText } from '../../expression/literal.ts';
import type { SqlBuilder } from '../../sql/builder.ts';
import { and } from '../../sql/logic.ts';
import { column, type Row } from '../../sql/row.ts';
import { comparableSql } from '../../sql/types.ts';

/** The column that numbers the rows of a statement from 0, so that a result or a fault can be traced to its input. */
export const ORDINAL = `${SYSTEM_PREFIX}ordinal`;

/** A cast to this rounds as storing would. A cast to `varchar(n)` would also cut text short, where storing refuses. */
export function storedType({ sqlType }: ScalarField): string {
  return sqlType.replace(/^(character varying|bit varying)\(\d+\)/, '$1');
}

/** Always by name: a table may hold hidden columns that a deployment keeps. */
export function columnsOf(row: Row, fields: readonly ScalarField[] = scalarsOf(row.model)): string {
  return fields.map((field) => column(row, field)).join(', ');
}

export function bare(model: Model): Row {
  return { model, alias: '' };
}

export function aliased(field: ScalarField, value: string): string {
  return `${value} AS ${quoteName(field.column)}`;
}

export function imageSql(row: Row, fields: readonly string[]): string {
  return `ARRAY[${fields.map((name) => `${column(row, scalarNamed(row.model, name))}::text`).join(', ')}]`;
}

export function sameKey(a: Row, b: Row): string {
  const key = a.model.key.map((name) => scalarNamed(a.model, name));
  return and(...key.map((field) => `${column(a, field)} = ${column(b, field)}`));
}

export function differs(field: ScalarField, a: string, b: string): string {
  return `${comparableSql(field, a, field.list)} IS DISTINCT FROM ${comparableSql(field, b, field.list)}`;
}

/** A `timestamptz` in the field's own type, which holds UTC when it has no zone. */
export function instantSql(field: ScalarField, instant: string): string {
  const zoned = /^timestamp.* with time zone/.test(field.sqlType);
  return `(${zoned ? instant : `${instant} AT TIME ZONE 'UTC'`})::${field.sqlType}`;
}

export function defaultText(schema: Schema, { type }: ScalarField, value: Literal): string {
  return type.kind === 'shape' ? String(value) : literalText(schema, { ...type, list: false }, value);
}

/**
 * What a field holds when nobody gives it a value, or undefined when that is null. The statement works it out in place
 * of the column's own default, because policies judge the whole row before it is inserted.
 */
export function defaultSql(sql: SqlBuilder, field: ScalarField): string | undefined {
  const type = storedType(field);
  const fallback = field.default;
  switch (fallback?.kind) {
    case 'literal': {
      const text = (item: Literal): string => quoteText(defaultText(sql.schema, field, item));
      const { value } = fallback;
      if (typeof value === 'object') return `ARRAY[${value.map(text).join(', ')}]::${type}`;
      const isInstant = scalarOf(field.type) === 'DateTime' && /T/i.test(String(value));
      return isInstant ? instantSql(field, `${text(value)}::timestamptz`) : `${text(value)}::${type}`;
    }
    case 'now':
      return instantSql(field, 'now()');
    case 'autoincrement':
      return `nextval(${sequenceSql(sql, fallback.sequence)})::${type}`;
    case 'database':
      return `(${fallback.sql})::${type}`;
    default:
      if (field.updatedAt) return instantSql(field, 'now()');
      return field.list ? `'{}'::${type}` : undefined;
  }
}

export function sequenceSql(sql: SqlBuilder, name: string): string {
  return `E'${sql.table(name).replaceAll(/['\\]/g, '$&$&')}'::regclass`;
}

/**
 * The fields that every change to a row moves on. The time is read after the row is locked, so that a write that had
 * to wait does not set it back.
 */
export function bookkeeping(row: Row): Map<ScalarField, string> {
  const values = new Map<ScalarField, string>();
  for (const field of scalarsOf(row.model)) {
    if (field.updatedAt) values.set(field, instantSql(field, 'clock_timestamp()'));
    if (field.name === row.model.version)
      values.set(field, `(coalesce(${column(row, field)}, 0) + 1)::${field.sqlType}`);
  }
  return values;
}
