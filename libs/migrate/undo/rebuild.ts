import type { Schema } from '#schema';
import { qualify, quoteName } from '#sql';
import { raiseFenceSql } from '../apply/fence.ts';
import { layoutOf } from '../layout/layout-of.ts';
import { withKey, type Column, type Layout, type Table } from '../layout/layout.ts';
import { identified, type Lineage } from '../plan/lineage.ts';
import { sqlOf } from '../plan/schedule.ts';
import { createIndex } from '../steps/add-index.ts';
import { foreignKeySql } from '../steps/add-relation.ts';
import { createModel } from '../steps/create-model.ts';
import { advanceSequence } from '../steps/identity.ts';
import type { Artifact } from './artifacts.ts';
import { hiddenTables } from './revive.ts';

/** The tables that a tenant has between deploys: its schema's and the hidden ones, each with its hidden columns. */
export function physicalLayout(schema: Schema, lineage: Lineage, artifacts: readonly Artifact[]): Layout {
  return [...identified(layoutOf(schema), lineage), ...hiddenTables(artifacts)].map((table) => {
    const hidden = artifacts.flatMap(({ id, tableId, content }): Column[] =>
      tableId === table.id && content.kind !== 'model'
        ? [{ ...content.column, key: content.column.name, artifact: id }]
        : [],
    );
    return { ...table, columns: [...table.columns, ...hidden] };
  });
}

/** Tables to load rows into, in any order: they have their checks, and as yet no index or foreign key. */
export function bareTablesSql(namespace: string, layout: Layout): string[] {
  const site = { namespace, version: 0, online: false };
  return layout.flatMap((table) => createModel({ ...table, indexes: [] }).script(site).create ?? []).map(sqlOf);
}

/** What makes bare tables whole once their rows are in. The foreign keys in `unvalidated` bind only new writes. */
export function completeTablesSql(
  namespace: string,
  layout: Layout,
  schemaHash: string | null,
  unvalidated: readonly string[],
): string[] {
  const alter = (table: Table, name: string, definition: string): string =>
    `ALTER TABLE ${qualify(namespace, table.name)} ADD CONSTRAINT ${quoteName(name)} ${definition}`;
  const indexes = layout.flatMap((table) => {
    const column = (field: string): string => withKey(table.columns, field).name;
    return table.indexes.map((index) =>
      index.kind === 'primary'
        ? alter(table, index.name, `PRIMARY KEY (${index.parts.sql(column)})`)
        : createIndex(index, quoteName(index.name), qualify(namespace, table.name), column),
    );
  });
  const links = layout.flatMap((table) =>
    table.foreignKeys.map((key) => {
      const definition = foreignKeySql(namespace, table, key, withKey(layout, key.target));
      return alter(table, key.name, unvalidated.includes(key.name) ? `${definition} NOT VALID` : definition);
    }),
  );
  const sequences = layout.flatMap((table) =>
    table.columns.filter(({ sequence }) => sequence).map((column) => advanceSequence(namespace, table, column)),
  );
  return [...indexes, ...links, ...sequences, ...(schemaHash === null ? [] : [raiseFenceSql(namespace, schemaHash)])];
}
