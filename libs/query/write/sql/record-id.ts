import { keyOf, type ScalarField } from '#schema';
import { outputSql } from '#values';
import type { SqlBuilder } from '../../sql/builder.ts';
import { column, type Row } from '../../sql/row.ts';

const INTEGERS = new Set(['smallint', 'integer', 'bigint']);
const PLAIN = /^(text|uuid|character varying)/;

/** The characters that `encodeURIComponent` leaves alone, as the inside of a SQL string. */
const UNRESERVED = `[A-Za-z0-9_.!~*''()-]`;

/** The `{id}` of a row: its key as text, or the parts of a composite key, percent-encoded and joined by commas. */
export function recordIdSql(sql: SqlBuilder, row: Row): string {
  const key = keyOf(row.model);
  const parts = key.map((field) => {
    const text = keyText(sql, row, field);
    return key.length === 1 || INTEGERS.has(field.sqlType) ? text : percentEncoded(text);
  });
  return parts.join(` || ',' || `);
}

function keyText(sql: SqlBuilder, row: Row, field: ScalarField): string {
  const value = column(row, field);
  if (field.type.kind === 'scalar' && (INTEGERS.has(field.sqlType) || PLAIN.test(field.sqlType)))
    return `${value}::text`;
  return `(to_json(${outputSql(sql.schema, field, value)}) #>> '{}')`;
}

function percentEncoded(text: string): string {
  const escaped = `upper(regexp_replace(encode(convert_to(letter, 'UTF8'), 'hex'), '(?=(..)+$)', '%', 'g'))`;
  return `CASE WHEN ${text} ~ '^${UNRESERVED}*$' THEN ${text} ELSE (
    SELECT string_agg(CASE WHEN letter ~ '${UNRESERVED}' THEN letter ELSE ${escaped} END, '' ORDER BY place)
    FROM unnest(string_to_array(${text}, NULL)) WITH ORDINALITY letters (letter, place)
  ) END`;
}
