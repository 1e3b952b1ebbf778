import { quoteName } from '#sql';
import type { Alteration, ColumnChange } from '../plan/changes.ts';
import { columnsAt, tableAt, type Site } from '../plan/site.ts';
import { addIdentity } from './identity.ts';
import { missingValues, requireScript } from './require-field.ts';
import { aboutField, alterColumn, alterTable, joinScripts, type Script, type Step } from './step.ts';

export function addField(table: Alteration, column: ColumnChange): Step[] {
  const { before, after, fill } = column;
  if (before) return [];
  const demanded = !after.nullable && !after.initial && !after.sequence;
  return [
    {
      ...aboutField(table, after),
      kind: 'add_field',
      risk: demanded ? 'breaking' : 'safe',
      reason: demanded ? 'requires_value' : 'new_column',
      summary: `Add ${table.after.key}.${after.key} ${after.label}${after.nullable ? '?' : ''}`,
      scans: needsProof(column) ? [table.before] : undefined,
      compatible: after.nullable || after.default !== undefined || after.sequence !== undefined,
      probes: demanded || (fill && !after.nullable) ? [missingValues(table, after)] : [],
      script: (site) => buildColumn(site, table, column),
    },
  ];
}

/** Makes the field's new column. The table's backfill step fills it. */
export function buildColumn(site: Site, table: Alteration, column: ColumnChange, formerSequence?: string): Script {
  const { after, fill } = column;
  const name = quoteName(columnsAt(site, table)(after.key));
  // PostgreSQL notes one value for all existing rows in its catalogue, and rewrites nothing.
  const shared = fill ? undefined : after.initial?.sql;
  const definition = [name, after.type, shared && !after.nullable && 'NOT NULL', shared && `DEFAULT ${shared}`];
  const lastDefault = after.default ? `SET DEFAULT ${after.default}` : 'DROP DEFAULT';
  return joinScripts(needsProof(column) ? requireScript(site, table, after) : {}, {
    columns: [`ALTER TABLE ${tableAt(site, table)} ADD COLUMN ${definition.filter(Boolean).join(' ')}`],
    adopt: site.online ? [alterTable(site, table.after, `RENAME COLUMN ${name} TO ${quoteName(after.name)}`)] : [],
    finish: [
      ...(shared === after.default ? [] : [alterColumn(site, table.after, after.name, lastDefault)]),
      ...addIdentity(site, table.after, after, formerSequence),
    ],
  });
}

/** Whether the rows must be read to know that none is null. */
function needsProof({ after, fill }: ColumnChange): boolean {
  return !after.nullable && (fill !== undefined || !after.initial);
}
