import type { Layout } from '../layout/layout.ts';
import type { Alteration } from '../plan/changes.ts';
import { renameRelation } from './renaming.ts';
import type { Step } from './step.ts';

export function renameModel(layout: Layout, { before, after }: Alteration): Step[] {
  const common = {
    model: after.key,
    locks: [before],
    script: (site) => renameRelation(site, layout, 'TABLE', before.name, after.name),
  } satisfies Partial<Step>;
  if (before.artifact) {
    const summary = `Bring back ${after.key} from artifact ${before.artifact}`;
    return [
      { ...common, kind: 'restore_model', risk: 'safe', reason: 'restores_data', summary, consumes: [before.artifact] },
    ];
  }
  if (before.key !== after.key && !after.joins) {
    const summary = `Rename ${before.key} to ${after.key}`;
    return [{ ...common, kind: 'rename_model', risk: 'breaking', reason: 'renames_api', summary }];
  }
  if (before.name === after.name) return [];
  const summary = `Rename the table ${before.name} to ${after.name}`;
  return [{ ...common, kind: 'rename_table', risk: 'safe', reason: 'renames_storage', summary }];
}
