import { qualify, quoteName } from '#sql';
import { isUnique, type Table, type TableIndex } from '../layout/layout.ts';
import type { Site } from '../plan/site.ts';
import { INDEX_NOUNS } from './add-index.ts';
import { alterTable, type Step } from './step.ts';

/** `rekeys` says that records will have other ids than before. */
export function dropIndex(table: Table, index: TableIndex, rekeys: boolean): Step {
  return {
    kind: 'drop_index',
    risk: rekeys ? 'breaking' : 'safe',
    reason: rekeys ? 'changes_key' : isUnique(index) ? 'drops_constraint' : 'drops_index',
    summary: `Drop the ${INDEX_NOUNS[index.kind]} of ${table.key} on ${index.parts.fields.join(', ')}`,
    model: table.key,
    locks: [table],
    // An upsert needs the unique index that it names.
    compatible: !isUnique(index),
    script: (site) => ({ release: [dropIndexSql(site, table, index)] }),
  };
}

export function dropIndexSql(site: Site, table: Table, { kind, name }: TableIndex): string {
  return kind === 'primary'
    ? alterTable(site, table, `DROP CONSTRAINT ${quoteName(name)}`)
    : `DROP INDEX ${qualify(site.namespace, name)}`;
}
