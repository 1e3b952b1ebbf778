import { quoteName, quoteText } from '#sql';
import { isList } from '../convert/sql-type.ts';
import type { Column, Named, Table, TableCheck } from '../layout/layout.ts';
import { enumCheckName } from '../layout/names.ts';
import type { Alteration, ColumnChange } from '../plan/changes.ts';
import { buildCheck, failing } from './add-check.ts';
import { renameConstraint } from './rename-constraint.ts';
import { aboutField, alterTable, joinScripts, type Step } from './step.ts';

/** An enum is text under a check, so that values come and go in a transaction like anything else. */
export function enumCheck(table: Table, { key, name, type, label, values, artifact }: Column): TableCheck | undefined {
  // What is kept as an artifact has lost its checks.
  if (!values || artifact || table.artifact) return undefined;
  // Sorted, because the order of the values is no business of the table's.
  const allowed = `ARRAY[${values
    .map((value) => quoteText(value.name))
    .sort()
    .join(', ')}]::text[]`;
  const sql = (column: string): string => (isList(type) ? `${column} <@ ${allowed}` : `${column} = ANY (${allowed})`);
  return {
    name: enumCheckName(name),
    text: label,
    condition: { fields: [key], sql: (columnOf) => sql(quoteName(columnOf(key))) },
  };
}

export function allChecks(table: Table): TableCheck[] {
  return [...table.checks, ...table.columns.flatMap((column) => enumCheck(table, column) ?? [])];
}

export function setEnumValues(table: Alteration, column: ColumnChange): Step[] {
  const { before, after, values, fill } = column;
  const old = before && enumCheck(table.before, before);
  const check = enumCheck(table.after, after);
  if (!old && !check) return [];

  const paired = new Set(values.values());
  const added = (after.values ?? []).filter((value) => !values.has(value));
  const removed = check ? (before?.values ?? []).filter((value) => !paired.has(value)) : [];
  const renamed = [...values].filter(([now, was]) => now.key !== was.key);
  const stays = old && check && !fill && added.length + removed.length === 0;
  const rename = stays && old.name !== check.name ? [renameConstraint(table, old.name, check.name)] : [];
  if (stays && renamed.length === 0) return rename;

  const path = `${table.after.key}.${after.key}`;
  const listed = (verb: string, some: readonly Named[]): string[] =>
    some.length > 0 ? [`${verb} ${some.map(({ key }) => key).join(', ')}`] : [];
  const edits = [
    ...listed('add', added),
    ...listed('remove', removed),
    ...renamed.map(([now, was]) => `rename ${was.key} to ${now.key}`),
  ];
  const message = `These rows hold a value of ${path} that ${after.label} does not have. Change them first, or mark the value that takes its place with @renamed_from.`;
  const mayFail = check && !stays && (removed.length > 0 || fill || (before && !old));
  const reason = removed.length > 0 ? 'removes_enum_value' : renamed.length > 0 ? 'renames_api' : undefined;
  const step: Step = {
    ...aboutField(table, after),
    kind: 'set_enum_values',
    risk: reason ? 'breaking' : 'safe',
    reason: reason ?? (check ? 'allows_values' : 'drops_constraint'),
    summary: check
      ? `Set the values of ${path}${edits.length > 0 ? `: ${edits.join('; ')}` : ''}`
      : `Allow any value in ${path}`,
    scans: check && !stays ? [table.before] : undefined,
    quick: true,
    compatible: !before,
    probes: mayFail ? [{ ...failing(table, check), code: 'unknown_enum_value', message, field: after.key }] : [],
    script: (site) =>
      stays
        ? {}
        : joinScripts(
            { release: old ? [alterTable(site, table.before, `DROP CONSTRAINT ${quoteName(old.name)}`)] : [] },
            check ? buildCheck(site, table, check) : {},
          ),
  };
  return [step, ...rename];
}
