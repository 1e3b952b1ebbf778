import type { SqlBuilder } from '../../sql/builder.ts';

/** Stands in for a table: a query that gives its rows as they will be. */
export type Overlay = () => string;

/**
 * A statement cannot see its own writes. Policies and records compiled with this builder read overlays in place of the
 * tables being written, and so see the outcome while nothing has been written yet. The new rows have no index: each
 * look into an overlay scans them.
 */
export function overlaid(sql: SqlBuilder, overlays: ReadonlyMap<string, Overlay>): SqlBuilder {
  return { ...sql, table: (name) => overlays.get(name)?.() ?? sql.table(name) };
}

/** `condition` stays outside the union, which leaves PostgreSQL free to use the indexes of the table inside it. */
export function unionWhere(columns: string, branches: readonly string[], condition: string): string {
  return `(SELECT ${columns} FROM (${branches.join(' UNION ALL ')}) overlay WHERE ${condition})`;
}
