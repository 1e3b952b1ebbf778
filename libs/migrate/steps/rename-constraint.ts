import type { Layout } from '../layout/layout.ts';
import type { Alteration } from '../plan/changes.ts';
import { renameInTable, renameRelation } from './renaming.ts';
import type { Step } from './step.ts';

export function renameConstraint(table: Alteration, from: string, to: string): Step {
  return {
    ...renamed('constraint', table, from, to),
    script: (site) => renameInTable(site, table, 'CONSTRAINT', from, to),
  };
}

export function renameIndex(layout: Layout, table: Alteration, from: string, to: string): Step {
  return { ...renamed('index', table, from, to), script: (site) => renameRelation(site, layout, 'INDEX', from, to) };
}

function renamed(what: string, { before, after }: Alteration, from: string, to: string): Omit<Step, 'script'> {
  return {
    kind: `rename_${what}`,
    risk: 'safe',
    reason: 'renames_storage',
    summary: `Rename the ${what} ${from} to ${to}`,
    model: after.key,
    locks: [before],
  };
}
