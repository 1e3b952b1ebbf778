import { qualify, quoteText, type Store } from '#sql';
import type { Table } from '../layout/layout.ts';
import { COUNTED_ROWS } from '../limits.ts';

/** The rows in each table: counted when that is quick, and estimated otherwise. */
export async function readSizes({ database, namespace }: Store, tables: readonly Table[]): Promise<Map<Table, number>> {
  if (tables.length === 0) return new Map();
  const counts = tables.map(({ name }) => {
    const table = qualify(namespace, name);
    return `(SELECT CASE WHEN reltuples > ${COUNTED_ROWS} THEN reltuples::bigint ELSE (SELECT count(*) FROM ${table}) END
             FROM pg_class WHERE oid = ${quoteText(table)}::regclass)`;
  });
  const [row] = await database.query<{ sizes: string[] }>({
    text: `SELECT ARRAY[${counts.join(', ')}]::text[] AS sizes`,
  });
  return new Map(tables.map((table, place) => [table, Number(row?.sizes[place] ?? 0)]));
}
