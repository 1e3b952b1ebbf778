import { qualify } from '#sql';
import { AUDIT_TABLE, FORMER_KEY, STATE_TABLE, type CurrentNames, type FormerName } from '#system-tables';
import { constant } from './journal.ts';
import { withKey, type Column, type Table } from '../layout/layout.ts';
import { isAlteration, isRekeyed, type Changes } from '../plan/changes.ts';
import { identify, type Lineage } from '../plan/lineage.ts';

/** A model or field that is renamed, dropped or brought back. */
interface Move {
  readonly table: Table;
  readonly tableName: string | null;
  readonly column?: Column;
  readonly name: string | null;
}

/**
 * Lets history follow renames. It runs in the switch, which has locked the tables concerned, so the newest audit entry
 * then is the last that can have their old names.
 */
export function retireNamesSql(namespace: string, changes: Changes, lineage: Lineage): string[] {
  const former: FormerName[] = [];
  const current: [string, CurrentNames[string]][] = [];
  for (const { table, tableName, column, name } of movesOf(changes)) {
    const { id: model = table.key, columns } = identify(table, lineage);
    const part = column ? `${model}.${withKey(columns, column.key).id}` : model;
    const { artifact, key } = column ?? table;
    if (!artifact) former.push({ name: key, model, part });
    current.push([model, tableName], [part, name]);
  }
  for (const { before, after } of changes.tables.filter(isAlteration).filter(isRekeyed)) {
    const model = identify(before, lineage).id ?? before.key;
    former.push({ name: FORMER_KEY, model, part: `${model}.${FORMER_KEY}` });
    current.push([model, after.key]);
  }
  if (current.length === 0) return [];
  return [
    `UPDATE ${qualify(namespace, STATE_TABLE)} SET
       current_names = current_names || ${constant(Object.fromEntries(current))}::jsonb,
       former_names = former_names || (
         SELECT coalesce(jsonb_agg(name || jsonb_build_object('until', until, 'version', version)), '[]')
         FROM jsonb_array_elements(${constant(former)}) AS name,
              (SELECT coalesce(max(id), 0) AS until FROM ${qualify(namespace, AUDIT_TABLE)}) AS newest)`,
  ];
}

function movesOf({ tables, dropped }: Changes): Move[] {
  const altered = tables.filter(isAlteration).flatMap(({ before: table, after, columns, dropped: gone }): Move[] => {
    const tableName = after.key;
    return [
      { table, tableName, name: tableName },
      ...columns.flatMap(({ before: column, after: { key } }) =>
        column ? { table, tableName, column, name: key } : [],
      ),
      ...gone.map((column) => ({ table, tableName, column, name: null })),
    ];
  });
  return [...altered, ...dropped.map((table): Move => ({ table, tableName: null, name: null }))].filter(
    ({ table, column, name }) => !table.joins && (column ?? table).key !== name,
  );
}
