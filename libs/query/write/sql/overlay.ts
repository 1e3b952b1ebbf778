import { scalarsOf, type ScalarField, type Schema } from '#schema';
import type { Lookup, SqlBuilder } from '../../sql/builder.ts';
import { column } from '../../sql/row.ts';
import { linkingFields } from '../image.ts';
import { isReadByRules } from '../rule-reads.ts';
import { aliased, bare, ORDINAL, storedType } from './columns.ts';

/** Stands in for a table: a query that gives its rows as they will be. With a lookup, it may leave out other rows. */
export type Overlay = (lookup?: Lookup) => string;

/** Types whose equal values have one text. */
const SPELLED_ALIKE = /^(smallint|integer|bigint|uuid|text|character varying)$/;

/**
 * A statement cannot see its own writes. Policies and records compiled with this builder read overlays in place of the
 * tables being written, and so see the outcome while nothing has been written yet.
 */
export function overlaid(sql: SqlBuilder, overlays: ReadonlyMap<string, Overlay>): SqlBuilder {
  return { ...sql, table: (name, lookup) => overlays.get(name)?.(lookup) ?? sql.table(name) };
}

/** `condition` stays outside the union, which leaves PostgreSQL free to use the indexes of the table inside it. */
export function unionWhere(columns: string, branches: readonly string[], condition: string): string {
  return `(SELECT ${columns} FROM (${branches.join(' UNION ALL ')}) overlay WHERE ${condition})`;
}

/**
 * A FROM item with the row of the CTE `rows` that a rule looks up. A CTE has no index, so judging each of many rows by
 * its parent would scan them all each time. A `jsonb` object is one: PostgreSQL builds it once, and finds a key in it
 * by bisection. It holds only the fields that a rule can read.
 */
export function lookedUp(schema: Schema, rows: string, lookup: Lookup | undefined): string {
  if (!lookup?.fields.every((field) => SPELLED_ALIKE.test(storedType(field)))) return rows;
  const { model, fields, values } = lookup;
  const row = bare(model);
  const linking = linkingFields(schema, model);
  const kept = scalarsOf(model).filter((field) => linking.includes(field.name) || isReadByRules(schema, field));
  const texts = (parts: readonly string[]): string => `ARRAY[${parts.map((part) => `${part}::text`).join(', ')}]`;
  const key = texts(fields.map((field) => column(row, field)));
  const entry = texts([ORDINAL, ...kept.map((field) => column(row, field))]);
  // Of two rows with one key the first stays. The statement then fails on their unique anyway.
  const index = `(SELECT jsonb_object_agg(${key}::text, ${entry} ORDER BY ${ORDINAL} DESC) FROM ${rows})`;
  const valueOf = (field: ScalarField): string =>
    aliased(field, `${kept.includes(field) ? `(entry ->> ${kept.indexOf(field) + 1})` : 'NULL'}::${storedType(field)}`);
  return `(SELECT (entry ->> 0)::integer AS ${ORDINAL}, ${scalarsOf(model).map(valueOf).join(', ')}
    FROM jsonb_extract_path(${index}, ${texts(values)}::text) entry WHERE entry IS NOT NULL) found`;
}
