import { quoteName } from '#sql';
import type { Table, TableCheck } from '../layout/layout.ts';
import { alterTable, type Step } from './step.ts';

export function dropCheck(table: Table, check: TableCheck): Step {
  return {
    kind: 'drop_check',
    risk: 'safe',
    reason: 'drops_constraint',
    summary: `Drop the check ${check.text} of ${table.key}`,
    model: table.key,
    locks: [table],
    script: (site) => ({ release: [alterTable(site, table, `DROP CONSTRAINT ${quoteName(check.name)}`)] }),
  };
}
