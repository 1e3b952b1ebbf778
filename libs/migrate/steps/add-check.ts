import { quoteName } from '#sql';
import type { TableCheck } from '../layout/layout.ts';
import type { Alteration } from '../plan/changes.ts';
import { columnsAt, nameAt, tableAt, type Site } from '../plan/site.ts';
import { alterTable, type Action, type Probe, type Script, type Step } from './step.ts';

export function addCheck(table: Alteration, check: TableCheck): Step {
  const message = `These rows of ${table.after.key} fail the check ${check.text}. Change them first.`;
  return {
    kind: 'add_check',
    risk: 'safe',
    reason: 'validates_rows',
    summary: `Check ${check.text} on ${table.after.key}`,
    model: table.after.key,
    locks: [table.before],
    scans: [table.before],
    probes: [{ ...failing(table, check), code: 'check_failed', message }],
    script: (site) => buildCheck(site, table, check),
  };
}

export function failing(table: Alteration, { condition }: TableCheck): Pick<Probe, 'table' | 'where'> {
  return { table, where: ({ columns }) => `NOT (${condition.sql(columns(table))})` };
}

export function buildCheck(site: Site, table: Alteration, check: TableCheck): Script {
  const name = nameAt(site, 'check', check.name);
  const condition = check.condition.sql(columnsAt(site, table));
  if (!site.online) {
    return { constrain: [alterTable(site, table.after, `ADD CONSTRAINT ${quoteName(name)} CHECK (${condition})`)] };
  }
  return {
    constrain: proveOnline(site, table, name, condition),
    adopt: [alterTable(site, table.after, `RENAME CONSTRAINT ${quoteName(name)} TO ${quoteName(check.name)}`)],
  };
}

/** Holds new writes to a condition at once, then reads the older rows without stopping anyone. */
export function proveOnline(site: Site, table: Alteration, name: string, condition: string): Action[] {
  const alter = `ALTER TABLE ${tableAt(site, table)}`;
  return [
    `${alter} ADD CONSTRAINT ${quoteName(name)} CHECK (${condition}) NOT VALID`,
    { kind: 'scan', sql: `${alter} VALIDATE CONSTRAINT ${quoteName(name)}` },
  ];
}
