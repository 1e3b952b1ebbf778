import type { Schema } from '#schema';
import { layoutOf } from '../layout/layout-of.ts';
import type { Column, Layout, Original, Table } from '../layout/layout.ts';
import { changesOf } from '../plan/changes.ts';
import { identified, matchById, type Lineage } from '../plan/lineage.ts';
import { planOf, type Plan } from '../plan/plan.ts';
import type { Artifact } from './artifacts.ts';

export interface Version {
  readonly version: number;
  readonly schema: Schema;
  readonly lineage: Lineage;
}

/**
 * A rollback is an ordinary plan, from a layout that also has the hidden tables and columns that the earlier version
 * needs. The differ then renames them back and rebuilds their indexes and constraints.
 */
export function planRollback(live: Version, earlier: Version, artifacts: readonly Artifact[]): Plan {
  const after = identified(layoutOf(earlier.schema), earlier.lineage);
  const visible = identified(layoutOf(live.schema), live.lineage);
  const hidden = hiddenTables(artifacts).filter(({ id }) => after.some((table) => table.id === id));
  const before = [...visible, ...hidden].map((table) => {
    const wanted = after.find(({ id }) => id === table.id);
    const own = artifacts.filter(({ tableId }) => tableId === table.id);
    return wanted ? withHiddenColumns(table, wanted, own, earlier.version) : table;
  });
  return planOf(live.schema, earlier.schema, changesOf(before, after, matchById(before, after)));
}

/** Keyed by their hidden names, because live tables may have taken the keys that they had. */
export function hiddenTables(artifacts: readonly Artifact[]): Layout {
  return artifacts.flatMap(({ id: artifact, tableId: id, content }): Table[] =>
    content.kind === 'model'
      ? [{ ...content.table, key: content.table.name, id, artifact, indexes: [], checks: [], foreignKeys: [] }]
      : [],
  );
}

function withHiddenColumns(table: Table, wanted: Table, artifacts: readonly Artifact[], version: number): Table {
  const hidden = artifacts.flatMap(({ id: artifact, columnId, content }): Column[] =>
    content.kind === 'field' && wanted.columns.some(({ id }) => id === columnId)
      ? [{ ...content.column, key: content.column.name, artifact }]
      : [],
  );
  const withOriginals = (column: Column): Column => {
    const originals = artifacts.flatMap(({ id, columnId, content, version: made }): Original[] =>
      content.kind === 'values' && columnId === column.id && made > version
        ? [{ artifact: id, column: content.column, became: content.became }]
        : [],
    );
    return originals.length > 0 ? { ...column, originals } : column;
  };
  return { ...table, columns: [...table.columns, ...hidden].map(withOriginals) };
}
