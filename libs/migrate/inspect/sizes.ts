import { qualify, quoteText, type Store } from '#sql';
import type { Table } from '../layout/layout.ts';
import { COUNTED_ROWS } from '../limits.ts';

export interface Size {
  /** Counted when that is quick, and estimated otherwise. */
  readonly rows: number;
  readonly bytes: number;
}

export async function readSizes(
  { database, namespace }: Store,
  tables: readonly Table[],
): Promise<Map<Table, Size | undefined>> {
  if (tables.length === 0) return new Map();
  const measures = tables.map(({ name }, place) => {
    const table = qualify(namespace, name);
    return `
      SELECT ${place} AS place,
             (pg_relation_size(oid) + coalesce(pg_relation_size(reltoastrelid), 0))::float8 AS bytes,
             CASE WHEN reltuples > ${COUNTED_ROWS} THEN round(reltuples::float8) ELSE (SELECT count(*) FROM ${table}) END AS rows
      FROM pg_class WHERE oid = ${quoteText(table)}::regclass`;
  });
  const sizes = await database.query<Size>({ text: `${measures.join(' UNION ALL ')} ORDER BY place` });
  return new Map(tables.map((table, place) => [table, sizes[place]]));
}
