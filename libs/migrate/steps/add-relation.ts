import { qualify, quoteName } from '#sql';
import { withKey, type ForeignKey, type Table } from '../layout/layout.ts';
import {
  columnChange,
  isAlteration,
  isVacant,
  type Alteration,
  type Changes,
  type TableChange,
} from '../plan/changes.ts';
import type { Site } from '../plan/site.ts';
import { alterTable, type Probe, type Step } from './step.ts';

/**
 * A foreign key is never staged, because its cascades would delete rows by a rule that is not deployed yet. Online, it
 * binds new writes from the switch on, and the older rows are validated afterwards.
 */
export function addRelation(changes: Changes, table: TableChange, key: ForeignKey, target: TableChange): Step {
  const altered = isAlteration(table) ? table : undefined;
  const vacant = isVacant(table, key);
  const repair = altered && repairOf(changes, altered, key);
  const existing = [table.before, target.before].filter((each) => each !== undefined);
  return {
    kind: 'add_relation',
    risk: 'safe',
    reason: altered && !vacant ? 'validates_rows' : 'new_relation',
    summary: `Link ${table.after.key} to ${target.after.key} by ${key.fields.join(', ')}${repair ? `, ${repair.summary}` : ''}`,
    model: table.after.key,
    field: key.relation,
    locks: existing,
    scans: altered && existing,
    quick: vacant,
    // Old statements would cascade into the table without recording it.
    compatible: !target.before,
    probes: altered && !vacant && !repair ? [orphans(altered, key, target)] : [],
    script: (site) => {
      const name = quoteName(key.name);
      const later = site.online && altered !== undefined;
      const definition = foreignKeySql(site.namespace, table.after, key, target.after);
      return {
        repair: repair ? [repairSql(site, table.after, key, target.after, repair.deletes)] : [],
        link: [alterTable(site, table.after, `ADD CONSTRAINT ${name} ${definition}${later ? ' NOT VALID' : ''}`)],
        validate: later ? [{ kind: 'scan', sql: alterTable(site, table.after, `VALIDATE CONSTRAINT ${name}`) }] : [],
      };
    },
  };
}

/** It is checked after each statement, unless an import puts that off for rows that refer to later ones. */
export function foreignKeySql(namespace: string, table: Table, key: ForeignKey, target: Table): string {
  return `FOREIGN KEY (${columnList(table, key.fields)})
  REFERENCES ${qualify(namespace, target.name)} (${columnList(target, key.targetFields)})
  ON DELETE ${key.onDelete} ON UPDATE ${key.onUpdate} DEFERRABLE`;
}

function columnList({ columns }: Table, fields: readonly string[]): string {
  return fields.map((field) => quoteName(withKey(columns, field).name)).join(', ');
}

/** What comes back from an artifact may refer to rows deleted since. It gets what `onDelete` would have done then. */
function repairOf(
  { tables }: Changes,
  table: Alteration,
  key: ForeignKey,
): { deletes: boolean; summary: string } | undefined {
  const columns = key.fields.map((field) => columnChange(table, field));
  const restored = table.before.artifact !== undefined || columns.every(({ before }) => before?.artifact);
  if (restored && key.onDelete === 'SET NULL' && columns.every(({ after }) => after.nullable)) {
    return { deletes: false, summary: 'clearing references to rows deleted since' };
  }
  const referenced = tables.some(({ after }) => after.foreignKeys.some(({ target }) => target === table.after.key));
  return table.before.artifact && key.onDelete === 'CASCADE' && !referenced
    ? { deletes: true, summary: 'leaving out rows whose parent was deleted since' }
    : undefined;
}

function repairSql({ namespace }: Site, table: Table, key: ForeignKey, target: Table, deletes: boolean): string {
  const own = (field: string): string => withKey(table.columns, field).name;
  const where = dangling(key, own, qualify(namespace, target.name), (field) => withKey(target.columns, field).name);
  const name = `${qualify(namespace, table.name)} AS candidate`;
  const cleared = key.fields.map((field) => `${quoteName(own(field))} = NULL`).join(', ');
  return deletes ? `DELETE FROM ${name} WHERE ${where}` : `UPDATE ${name} SET ${cleared} WHERE ${where}`;
}

function orphans(table: Alteration, key: ForeignKey, target: TableChange): Probe {
  return {
    code: 'missing_reference',
    message: `These rows of ${table.after.key} refer by ${key.fields.join(' and ')} to a ${key.target} that does not exist. Create it, or change them first.`,
    table,
    field: key.fields.join(','),
    where: ({ rows, columns }) => dangling(key, columns(table), rows(target), columns(target)),
  };
}

function dangling(
  key: ForeignKey,
  own: (field: string) => string,
  parents: string,
  theirs: (field: string) => string,
): string {
  const referring = key.fields.map((field) => `candidate.${quoteName(own(field))}`).join(', ');
  const referred = key.targetFields.map((field) => `parent.${quoteName(theirs(field))}`).join(', ');
  return `(${referring}) IS NOT NULL AND NOT EXISTS (SELECT FROM ${parents} AS parent WHERE (${referred}) = (${referring}))`;
}
