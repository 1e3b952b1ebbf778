import { qualify, type Store } from '#sql';
import { ARTIFACTS_TABLE } from '#system-tables';
import { constant } from '../apply/journal.ts';
import type { Assessment } from '../inspect/assess.ts';
import { withKey, type StoredColumn, type StoredTable } from '../layout/layout.ts';
import { identify, type Lineage } from '../plan/lineage.ts';
import { artifactAt, type Site } from '../plan/site.ts';
import { keptColumn } from '../steps/drop-field.ts';
import { keptTable } from '../steps/drop-model.ts';
import type { Keepsake } from '../steps/step.ts';

/** Where an artifact's data is. A column stays in its table, wherever that goes. */
export type Content =
  | { readonly kind: 'model'; readonly table: StoredTable }
  | { readonly kind: 'field'; readonly column: StoredColumn }
  | { readonly kind: 'values'; readonly column: StoredColumn; readonly became: StoredColumn };

/** Data that a deploy hid instead of deleting. */
export interface Artifact {
  readonly id: string;
  /** The version that hid it. */
  readonly version: number;
  readonly kind: Content['kind'];
  /** These two are the names that it had then. */
  readonly model: string;
  readonly field: string | null;
  /** These two are ids of the lineage. */
  readonly tableId: string;
  readonly columnId: string | null;
  readonly content: Content;
  /** The rows that its table had then. */
  readonly rows: number;
  readonly createdAt: Date;
}

function artifactsOf(namespace: string): string {
  return qualify(namespace, ARTIFACTS_TABLE);
}

/** Newest first. */
export function listArtifacts({ database, namespace }: Store): Promise<Artifact[]> {
  return database.query<Artifact>({
    text: `SELECT id, version, content ->> 'kind' AS kind, model, field, table_id AS "tableId", column_id AS "columnId",
                  content, row_count::float8 AS rows, created_at AS "createdAt"
           FROM ${artifactsOf(namespace)} ORDER BY version DESC, id`,
  });
}

export function forgetSql(namespace: string, ids: readonly string[]): string[] {
  return ids.length > 0 ? [`DELETE FROM ${artifactsOf(namespace)} WHERE id IN (${ids.map(constant).join(', ')})`] : [];
}

/** Records what the steps hide, and forgets what they bring back. */
export function artifactSql({ site, reports }: Assessment, lineage: Lineage): string[] {
  const inserts = [...reports].flatMap(([{ keeps }, { model, field, rows }]) => {
    if (!keeps) return [];
    const table = identify(keeps.table, lineage);
    const column = keeps.column && withKey(table.columns, keeps.column.key);
    const content = contentOf(site, { ...keeps, table, column });
    const values = [artifactAt(site, table, column), site.version, model, field, table.id, column?.id, content, rows];
    return `INSERT INTO ${artifactsOf(site.namespace)} (id, version, model, field, table_id, column_id, content, row_count)
            VALUES (${values.map(constant).join(', ')})`;
  });
  return [
    ...forgetSql(
      site.namespace,
      [...reports.keys()].flatMap(({ consumes = [] }) => consumes),
    ),
    ...inserts,
  ];
}

function contentOf(site: Site, { table, column, became }: Keepsake): Content {
  if (!column) return { kind: 'model', table: keptTable(site, table) };
  const kept = keptColumn(site, table, column);
  if (!became) return { kind: 'field', column: kept };
  const { key, name, type, label, nullable, values } = became;
  return { kind: 'values', column: { ...kept, key }, became: { key, name, type, label, nullable, values } };
}
