import { objectsIn } from '#migrate';
import { quoteName, quoteText, type Queryable } from '#sql';
import type { Sealing } from './inventory.ts';
import type { TableEntry } from './manifest.ts';

/** With these, a value has one text on every server, whatever its defaults, and no time limit ends a long copy. */
export const COPY_SETTINGS = `
  SET LOCAL timezone = 'UTC';
  SET LOCAL datestyle = 'ISO, YMD';
  SET LOCAL extra_float_digits = 3;
  SET LOCAL bytea_output = 'hex';
  SET LOCAL lc_monetary = 'C';
  SET LOCAL xmloption = 'content';
  SET LOCAL array_nulls = on;
  SET LOCAL row_security = off;
  SET LOCAL statement_timeout = 0;
  SET LOCAL idle_in_transaction_session_timeout = 0;
  SELECT set_config(name, '0', true) FROM pg_settings WHERE name = 'transaction_timeout'`;

export interface TypedColumn {
  readonly name: string;
  readonly type: string;
}

/** The tables of a namespace, as PostgreSQL has them. */
export async function readColumns(database: Queryable, namespace: string): Promise<Map<string, TypedColumn[]>> {
  const tables = await database.query<{ name: string; columns: TypedColumn[] }>({
    text: `SELECT relname AS name,
                  json_agg(json_build_object('name', attname, 'type', format_type(atttypid, atttypmod))
                           ORDER BY attnum) AS columns
             FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
            WHERE pg_class.oid IN (${objectsIn(namespace, 'pg_class')})
              AND relkind IN ('r', 'p') AND attnum > 0 AND NOT attisdropped
            GROUP BY relname`,
  });
  return new Map(tables.map(({ name, columns }) => [name, columns]));
}

/** Each sequence of a namespace, and the last value drawn from it. */
export function readSequences(
  database: Queryable,
  namespace: string,
): Promise<{ name: string; lastValue: string | null }[]> {
  return database.query({
    text: `SELECT relname AS name, pg_sequence_last_value(oid)::text AS "lastValue" FROM pg_class
            WHERE oid IN (${objectsIn(namespace, 'pg_class')}) AND relkind = 'S' ORDER BY relname`,
  });
}

export function listOf(columns: readonly string[]): string {
  return columns.map(quoteName).join(', ');
}

/** A column as it is stored. PostgreSQL writes every type so but XML, whose declaration it would leave out. */
export function verbatim({ name, type }: TypedColumn, value = quoteName(name)): string {
  return `${value}${type.startsWith('xml') ? type.replace('xml', '::text') : ''} AS ${quoteName(name)}`;
}

/** Sealing gives other bytes each time, so of a sealed value only its presence counts. */
export async function tally(
  database: Queryable,
  relation: string,
  columns: readonly string[],
  sealed?: Sealing,
): Promise<Pick<TableEntry, 'rows' | 'checksum'>> {
  const values = columns.map((name) => quoteName(name) + (sealed?.columns.includes(name) ? ' IS NULL' : ''));
  const hash = `sha256(convert_to(ROW(${values.join(', ')})::text, 'UTF8'))`;
  const [found = { rows: 0, checksum: '0' }] = await database.query<Pick<TableEntry, 'rows' | 'checksum'>>({
    text: `SELECT count(*)::float8 AS rows,
                  coalesce(sum(('x' || encode(substr(${hash}, 1, 8), 'hex'))::bit(64)::bigint), 0)::text AS checksum
             FROM ${relation} AS copied`,
  });
  return found;
}

export function isTenant(tenantId: string): string {
  return `tenant_id = ${quoteText(tenantId)}`;
}
