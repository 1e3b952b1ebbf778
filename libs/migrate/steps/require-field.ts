import { quoteName } from '#sql';
import type { Column } from '../layout/layout.ts';
import { stagedName } from '../layout/names.ts';
import type { Alteration, ColumnChange } from '../plan/changes.ts';
import { columnsAt, type Site } from '../plan/site.ts';
import { proveOnline } from './add-check.ts';
import { aboutField, alterColumn, alterTable, type Probe, type Script, type Step } from './step.ts';

export function requireField(table: Alteration, { before, after, fill }: ColumnChange): Step[] {
  if (!before?.nullable || after.nullable || fill) return [];
  return [
    {
      ...aboutField(table, after),
      kind: 'require_field',
      risk: 'breaking',
      reason: 'requires_value',
      summary: `Make ${table.after.key}.${after.key} required`,
      scans: [table.before],
      probes: [missingValues(table, after)],
      script: (site) => requireScript(site, table, after),
    },
  ];
}

export function requireScript(site: Site, table: Alteration, column: Column): Script {
  const require = alterColumn(site, table.after, column.name, 'SET NOT NULL');
  if (!site.online) return { require: [require] };
  // With a valid check to go by, SET NOT NULL reads no rows.
  const proof = stagedName('required', column.key);
  return {
    constrain: proveOnline(site, table, proof, `${quoteName(columnsAt(site, table)(column.key))} IS NOT NULL`),
    require: [require, alterTable(site, table.after, `DROP CONSTRAINT ${quoteName(proof)}`)],
  };
}

export function missingValues(table: Alteration, { key }: Column): Probe {
  return {
    code: 'null_values',
    message: `${table.after.key}.${key} is required, and these rows have no value for it. Give it a @backfill.`,
    table,
    field: key,
    where: ({ columns }) => `${quoteName(columns(table)(key))} IS NULL`,
  };
}
