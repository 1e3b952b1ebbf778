import { qualify, quoteName } from '#sql';
import { isUnique, type TableIndex } from '../layout/layout.ts';
import { indexedSql } from '../layout/table-index.ts';
import { isVacant, type Alteration } from '../plan/changes.ts';
import { columnsAt, nameAt, tableAt, type Site } from '../plan/site.ts';
import { alterTable, type Probe, type Script, type Step } from './step.ts';

export const INDEX_NOUNS: Readonly<Record<TableIndex['kind'], string>> = {
  primary: 'primary key',
  unique: 'unique index',
  plain: 'index',
  search: 'search index',
};

/** `rekeys` says that records will have other ids than before. */
export function addIndex(table: Alteration, index: TableIndex, rekeys: boolean): Step {
  return {
    kind: index.kind === 'primary' ? 'set_key' : 'add_index',
    risk: rekeys ? 'breaking' : 'safe',
    reason: rekeys ? 'changes_key' : 'builds_index',
    summary: `Build the ${INDEX_NOUNS[index.kind]} of ${table.after.key} on ${index.parts.fields.join(', ')}${index.folded ? ', ignoring case' : ''}`,
    model: table.after.key,
    locks: [table.before],
    scans: [table.before],
    // The index comes with the relation, and asks for no more consent than that does.
    quick: table.after.foreignKeys.some(
      (key) => key.fields.join() === index.parts.fields.join() && isVacant(table, key),
    ),
    compatible: !isUnique(index),
    probes: isUnique(index) ? [duplicates(table, index)] : [],
    script: (site) => script(site, table, index),
  };
}

export function createIndex(index: TableIndex, name: string, table: string, column: (field: string) => string): string {
  const options = index.options ? ` WITH (${index.options})` : '';
  const using = index.method === 'btree' ? '' : ` USING ${index.method}`;
  const where = index.where ? ` WHERE ${index.where.sql(column)}` : '';
  return `CREATE ${isUnique(index) ? 'UNIQUE ' : ''}INDEX ${name} ON ${table}${using} (${index.parts.sql(column)})${options}${where}`;
}

function script(site: Site, table: Alteration, index: TableIndex): Script {
  const name = nameAt(site, 'index', index.name);
  const [built, final] = [qualify(site.namespace, name), quoteName(index.name)];
  const create = (how: string): string =>
    createIndex(index, how + quoteName(name), tableAt(site, table), columnsAt(site, table));
  return {
    constrain: [site.online ? { kind: 'index', index: built, sql: create('CONCURRENTLY ') } : create('')],
    adopt: site.online ? [`ALTER INDEX ${built} RENAME TO ${final}`] : [],
    finish:
      index.kind === 'primary'
        ? [alterTable(site, table.after, `ADD CONSTRAINT ${final} PRIMARY KEY USING INDEX ${final}`)]
        : [],
  };
}

function duplicates(table: Alteration, { parts: { fields }, where, folded }: TableIndex): Probe {
  return {
    code: 'duplicate_values',
    message: `These rows of ${table.after.key} share their ${fields.join(' and ')} with another${folded ? ', ignoring case' : ''}. Change or delete them first.`,
    table,
    field: fields.join(','),
    where: ({ rows, columns }) => {
      const values = fields.map((field) => indexedSql(columns(table)(field), folded?.includes(field))).join(', ');
      const covered = where?.sql(columns(table)) ?? 'true';
      return `${covered} AND (${values}) IN (
        SELECT ${values} FROM ${rows(table)} AS other WHERE ${covered} GROUP BY ${values} HAVING count(*) > 1)`;
    },
  };
}
