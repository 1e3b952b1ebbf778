import type { Alteration, ColumnChange } from '../plan/changes.ts';
import { renameInTable } from './renaming.ts';
import { aboutField, type Step } from './step.ts';

export function renameField(table: Alteration, { before, after, fill }: ColumnChange): Step[] {
  if (!before) return [];
  const path = `${table.after.key}.${after.key}`;
  const common = {
    ...aboutField(table, after),
    // A column that is being replaced needs no new name: its replacement has it.
    script: (site) => (fill ? {} : renameInTable(site, table, 'COLUMN', before.name, after.name)),
  } satisfies Partial<Step>;
  if (before.artifact) {
    const summary = `Bring back ${path} from artifact ${before.artifact}`;
    return [
      { ...common, kind: 'restore_field', risk: 'safe', reason: 'restores_data', summary, consumes: [before.artifact] },
    ];
  }
  if (before.key !== after.key && !table.after.joins) {
    const summary = `Rename ${table.after.key}.${before.key} to ${after.key}`;
    return [{ ...common, kind: 'rename_field', risk: 'breaking', reason: 'renames_api', summary }];
  }
  if (before.name === after.name || fill) return [];
  const summary = `Rename the column of ${path} from ${before.name} to ${after.name}`;
  return [{ ...common, kind: 'rename_column', risk: 'safe', reason: 'renames_storage', summary }];
}
