import type { Layout } from '../layout/layout.ts';
import type { Alteration, ColumnChange } from '../plan/changes.ts';
import { addIdentity } from './identity.ts';
import { renameRelation } from './renaming.ts';
import { aboutField, alterColumn, type Step } from './step.ts';

export function setDefault(layout: Layout, table: Alteration, { before, after, fill }: ColumnChange): Step[] {
  if (!before || fill || (before.default === after.default && before.sequence === after.sequence)) return [];
  const path = `${table.after.key}.${after.key}`;
  const common = { ...aboutField(table, after), risk: 'safe' } as const;
  const [oldSequence, newSequence] = [before.sequence, after.sequence];
  if (oldSequence && newSequence) {
    return [
      {
        ...common,
        kind: 'rename_sequence',
        reason: 'renames_storage',
        summary: `Rename the sequence of ${path} to ${newSequence}`,
        script: (site) => renameRelation(site, layout, 'SEQUENCE', oldSequence, newSequence),
      },
    ];
  }
  const action = after.default ? `SET DEFAULT ${after.default}` : 'DROP DEFAULT';
  return [
    {
      ...common,
      kind: 'set_default',
      reason: 'changes_default',
      summary: `${after.default || newSequence ? 'Set' : 'Drop'} the default of ${path}`,
      script: (site) => ({
        release: oldSequence ? [alterColumn(site, table.before, before.name, 'DROP IDENTITY')] : [],
        alter: before.default === after.default ? [] : [alterColumn(site, table.after, after.name, action)],
        finish: addIdentity(site, table.after, after),
      }),
    },
  ];
}
