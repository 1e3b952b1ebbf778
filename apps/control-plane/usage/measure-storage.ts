import { KEPT_PREFIX } from '#migrate';
import { qualify, quoteName, type Store } from '#sql';
import { SYSTEM_PREFIX } from '#system-tables';

/** A larger table is estimated from about this many of its pages, picked at random. */
const SAMPLE_PAGES = 1000;
const ROW_HEADER_BYTES = 24;

interface Table {
  readonly name: string;
  readonly pages: number;
  readonly columns: readonly string[];
}

export interface Sizes {
  /** Of the models' rows, and of what deploys have dropped and kept. */
  readonly rowBytes: number;
  /** Of Terrace's own tables, most of all the audit log, which a delete makes larger. */
  readonly systemBytes: number;
}

// pg_class has no index by namespace, and holds every tenant of a shared database. pg_depend has one.
const TABLES = `
  SELECT relname AS name, (pg_relation_size(class.oid) / current_setting('block_size')::int)::float8 AS pages,
         ARRAY(SELECT attname::text FROM pg_attribute
                WHERE attrelid = class.oid AND attnum > 0 AND NOT attisdropped) AS columns
    FROM pg_depend JOIN pg_class class ON class.oid = objid
   WHERE refclassid = 'pg_namespace'::regclass AND refobjid = $1::regnamespace
     AND classid = 'pg_class'::regclass AND relkind = 'r'`;

/**
 * Adds up live rows as they are stored. The size of the files would not do: it stays the same after a delete, so a
 * tenant that is over its limit could never get back under it.
 */
export function measureStorage({ database, namespace }: Store): Promise<Sizes> {
  return database.transaction(async (transaction) => {
    // It gives way to a deploy before PostgreSQL could take the two for a deadlock.
    await transaction.query({
      text: `SET LOCAL lock_timeout = '100ms'; SET LOCAL statement_timeout = '15s'; SET LOCAL jit = off`,
    });
    const tables = await transaction.query<Table>({ text: TABLES, values: [quoteName(namespace)] });
    const sizes = { rowBytes: 0, systemBytes: 0 };
    const filled = tables.filter(({ pages }) => pages > 0);
    if (filled.length === 0) return sizes;
    const rows = await transaction.query<{ kind: keyof Sizes; bytes: number }>({
      text: filled.map((table) => sizeQuery(namespace, table)).join(' UNION ALL '),
    });
    for (const { kind, bytes } of rows) sizes[kind] += Math.round(bytes);
    return sizes;
  });
}

/** The size of a column is read from its pointer, where that of a whole row would fetch every long value. */
function sizeQuery(namespace: string, { name, pages, columns }: Table): string {
  const isSystem = name.startsWith(SYSTEM_PREFIX) && !name.startsWith(KEPT_PREFIX);
  const share = Math.min(SAMPLE_PAGES / pages, 1);
  const sums = columns.map((column) => ` + coalesce(sum(pg_column_size(${quoteName(column)})), 0)`);
  return `SELECT '${isSystem ? 'systemBytes' : 'rowBytes'}' AS kind,
                 (count(*) * ${ROW_HEADER_BYTES}${sums.join('')})::float8 / ${share} AS bytes
            FROM ${qualify(namespace, name)} TABLESAMPLE SYSTEM (${share * 100}) REPEATABLE (0)`;
}
