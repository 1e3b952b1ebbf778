import type { Alteration, ColumnChange } from '../plan/changes.ts';
import { aboutField, alterColumn, type Step } from './step.ts';

export function relaxField(table: Alteration, { before, after, fill }: ColumnChange): Step[] {
  if (!before || before.nullable || !after.nullable || fill) return [];
  return [
    {
      ...aboutField(table, after),
      kind: 'relax_field',
      risk: 'safe',
      reason: 'allows_null',
      summary: `Make ${table.after.key}.${after.key} optional`,
      script: (site) => ({ alter: [alterColumn(site, table.after, after.name, 'DROP NOT NULL')] }),
    },
  ];
}
