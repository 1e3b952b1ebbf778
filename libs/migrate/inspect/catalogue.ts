import { quoteName, quoteText, type Queryable } from '#sql';
import { SYSTEM_PREFIX } from '#system-tables';
import { KEPT_PREFIX } from '../layout/names.ts';

/** Each table, column, index, constraint and trigger of a tenant's models, and PostgreSQL's own definition of it. */
export type Catalogue = ReadonlyMap<string, string>;

/** Null stands for an object that is absent. */
export interface Difference {
  readonly object: string;
  readonly expected: string | null;
  readonly actual: string | null;
}

/** The ids of one kind of object in a namespace. Unlike the catalogues themselves, `pg_depend` has an index for this. */
export function objectsIn(namespace: string, catalogue: 'pg_class' | 'pg_proc'): string {
  return `SELECT objid FROM pg_depend
          WHERE refclassid = 'pg_namespace'::regclass AND refobjid = ${quoteText(quoteName(namespace))}::regnamespace
            AND classid = '${catalogue}'::regclass`;
}

/**
 * A query for the hidden columns that could hold ids of files, as `table`, `column` and `list`. It asks the catalogue,
 * which unlike the artifacts any login can read.
 */
export function hiddenIdColumnsSql(namespace: string): string {
  return `SELECT relname AS "table", attname AS "column", atttypid = 'uuid[]'::regtype AS list
            FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
           WHERE pg_class.oid IN (${objectsIn(namespace, 'pg_class')}) AND relkind = 'r' AND NOT attisdropped
             AND atttypid IN ('uuid'::regtype, 'uuid[]'::regtype)
             AND (starts_with(relname, '${KEPT_PREFIX}') OR starts_with(attname, '${KEPT_PREFIX}'))`;
}

export async function readCatalogue(database: Queryable, namespace: string): Promise<Catalogue> {
  const rows = await database.query<{ object: string; definition: string }>({
    // With the namespace on the path, definitions leave its name out, and two namespaces can be compared.
    text: `
      SET LOCAL search_path = ${quoteName(namespace)};
      SET LOCAL timezone = 'UTC';
      WITH tables AS (
        SELECT oid, relname, relrowsecurity FROM pg_class
        WHERE oid IN (${objectsIn(namespace, 'pg_class')})
          AND relkind IN ('r', 'p', 'v', 'm') AND NOT starts_with(relname, '${SYSTEM_PREFIX}')
      )
      SELECT 'table ' || relname AS object,
             CASE WHEN relrowsecurity THEN 'table with row security' ELSE 'table' END AS definition
      FROM tables
      UNION ALL
      SELECT 'column ' || relname || '.' || attname,
             concat_ws(' ', format_type(atttypid, atttypmod),
                       CASE WHEN attnotnull THEN 'NOT NULL' END,
                       'DEFAULT ' || pg_get_expr(adbin, adrelid, true),
                       CASE WHEN attidentity <> '' THEN
                         'IDENTITY ' || pg_get_serial_sequence(attrelid::regclass::text, attname)::regclass::text
                       END)
      FROM tables
      JOIN pg_attribute ON attrelid = tables.oid
      LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
      WHERE attnum > 0 AND NOT attisdropped AND NOT starts_with(attname, '${KEPT_PREFIX}')
      UNION ALL
      SELECT 'constraint ' || relname || '.' || conname, pg_get_constraintdef(pg_constraint.oid, true)
      FROM tables JOIN pg_constraint ON conrelid = tables.oid
      WHERE contype <> 'n'
      UNION ALL
      SELECT 'index ' || index.relname,
             concat_ws(' ', pg_get_indexdef(indexrelid, 0, true), CASE WHEN NOT indisvalid THEN 'INVALID' END)
      FROM tables JOIN pg_index ON indrelid = tables.oid JOIN pg_class AS index ON index.oid = indexrelid
      UNION ALL
      SELECT 'trigger ' || relname || '.' || tgname, pg_get_triggerdef(pg_trigger.oid, true)
      FROM tables JOIN pg_trigger ON tgrelid = tables.oid
      WHERE NOT tgisinternal
      ORDER BY 1`,
  });
  return new Map(rows.map(({ object, definition }) => [object, definition]));
}

export function differences(expected: Catalogue, actual: Catalogue): Difference[] {
  return [...new Set([...expected.keys(), ...actual.keys()])]
    .map((object) => ({ object, expected: expected.get(object) ?? null, actual: actual.get(object) ?? null }))
    .filter((each) => each.expected !== each.actual);
}
