import { quoteName } from '#sql';
import type { Column, StoredColumn, Table } from '../layout/layout.ts';
import { keptName } from '../layout/names.ts';
import type { Alteration } from '../plan/changes.ts';
import { artifactAt, type Site } from '../plan/site.ts';
import { enumCheck } from './set-enum-values.ts';
import { aboutField, alterColumn, alterTable, joinScripts, type Script, type Step } from './step.ts';

export function dropField(table: Alteration, column: Column): Step {
  const check = enumCheck(table.before, column);
  return {
    ...aboutField(table, column),
    kind: 'drop_field',
    risk: 'destructive',
    reason: 'hides_data',
    summary: `Drop ${table.after.key}.${column.key}, keeping its values as an artifact`,
    keeps: { table: table.before, column },
    script: (site) =>
      joinScripts(
        { release: check ? [alterTable(site, table.before, `DROP CONSTRAINT ${quoteName(check.name)}`)] : [] },
        { release: column.sequence ? [alterColumn(site, table.before, column.name, 'DROP IDENTITY')] : [] },
        setAside(site, table, column),
        { finish: silence(site, table, column) },
      ),
  };
}

/** Frees the column's name, so that a namesake starts empty. */
export function setAside(site: Site, { before, after }: Alteration, column: Column): Script {
  const { name } = keptColumn(site, before, column);
  return { vacateColumns: [alterTable(site, after, `RENAME COLUMN ${quoteName(column.name)} TO ${quoteName(name)}`)] };
}

/** From now on, new rows have null in the column that was set aside. */
export function silence(site: Site, { before, after }: Alteration, column: Column): string[] {
  const { name } = keptColumn(site, before, column);
  const actions = [...(column.nullable ? [] : ['DROP NOT NULL']), ...(column.default ? ['DROP DEFAULT'] : [])];
  return actions.map((action) => alterColumn(site, after, name, action));
}

/** The column once it is set aside and silenced. */
export function keptColumn(site: Site, table: Table, column: Column): StoredColumn {
  const { id, key, type, label, values } = column;
  return { id, key, name: keptName(artifactAt(site, table, column)), type, label, values, nullable: true };
}
