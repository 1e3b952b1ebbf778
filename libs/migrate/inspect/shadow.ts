import { Problem } from '#problem';
import type { Database } from '#sql';
import { withKey, type Layout, type Table } from '../layout/layout.ts';
import { changesOf } from '../plan/changes.ts';
import { stepsOf } from '../plan/diff.ts';
import { matchByName } from '../plan/match-by-name.ts';
import type { Plan } from '../plan/plan.ts';
import { scheduleOf, tasksOf } from '../plan/schedule.ts';
import type { Site } from '../plan/site.ts';
import type { Step } from '../steps/step.ts';
import { differences, readCatalogue, type Catalogue } from './catalogue.ts';
import { inScratch } from './scratch.ts';

const verified = { online: new WeakSet<Plan>(), direct: new WeakSet<Plan>() };

/**
 * Applies the plan to an empty copy of the tables that it touches, and compares the result with a fresh build of them.
 * The outcome is the same for every tenant, so a plan is verified once.
 */
export async function verifyInShadow(database: Database, plan: Plan, site: Site): Promise<void> {
  const known = verified[site.online ? 'online' : 'direct'];
  const touched = new Set(plan.steps.flatMap((step) => tablesFor(step, plan.changes.before)));
  // A plan that only creates tables is a fresh build.
  if (touched.size === 0 || known.has(plan)) return;

  const tables = plan.changes.tables.filter(({ before }) => !before || touched.has(before));
  const migrated = await inScratch(database, async (transaction, namespace) => {
    const scratch = { ...site, namespace };
    const text = [...buildSql(closed([...touched]), scratch), ...statementsOf(plan.steps, scratch)].join(';\n');
    await transaction.query({ text });
    return readCatalogue(transaction, namespace);
  });
  const found = differences(await freshCatalogue(database, closed(tables.map(({ after }) => after))), migrated);
  if (found.length > 0) {
    const detail =
      'Tried on a scratch copy, the plan did not give the new schema. Nothing was changed. This is a fault in Terrace: please report it.';
    throw new Problem('deployment_failed', detail, { extensions: { differences: found } });
  }
  known.add(plan);
}

/** A foreign key can be renamed without locking its target, but cannot be built without it. */
function tablesFor({ kind, locks }: Step, layout: Layout): readonly Table[] {
  const keys = kind === 'rename_constraint' ? locks.flatMap(({ foreignKeys }) => foreignKeys) : [];
  return [...locks, ...keys.map(({ target }) => withKey(layout, target))];
}

export function freshCatalogue(database: Database, layout: Layout): Promise<Catalogue> {
  return inScratch(database, async (transaction, namespace) => {
    await transaction.query({ text: buildSql(layout, { namespace, version: 0, online: false }).join(';\n') });
    return readCatalogue(transaction, namespace);
  });
}

function buildSql(layout: Layout, site: Site): string[] {
  return statementsOf(stepsOf(changesOf([], layout, matchByName([], layout))), { ...site, online: false });
}

/** The steps for one transaction over tables that have no rows. */
function statementsOf(steps: readonly Step[], site: Site): string[] {
  return tasksOf(scheduleOf(steps, site))
    .flatMap(({ actions }) => actions)
    .flatMap((action) => {
      if (typeof action === 'string') return [action];
      if (action.kind === 'batches') return [];
      return [action.kind === 'index' ? action.sql.replace(' CONCURRENTLY ', ' ') : action.sql];
    });
}

/** The tables without their links to any others, and with the hidden columns that the plan reads. */
function closed(tables: readonly Table[]): Layout {
  const keys = new Set(tables.map(({ key }) => key));
  return tables.map((table) => ({
    ...table,
    columns: table.columns.flatMap((column) => [
      column,
      ...(column.originals ?? []).map((original) => ({
        ...original.column,
        key: original.artifact,
        artifact: original.artifact,
      })),
    ]),
    foreignKeys: table.foreignKeys.filter(({ target }) => keys.has(target)),
  }));
}
