import { randomUUID } from 'node:crypto';
import type { Schema } from '#schema';
import { nextLineage } from '../plan/lineage.ts';
import { planDeploy } from '../plan/plan.ts';
import type { Warning } from '../plan/warnings.ts';
import type { DataStep } from '../steps/run-sql.ts';
import { readEntries } from './journal.ts';
import { migrate, outcomeOf, requireVersion, type MigrationOptions, type Outcome } from './migrate.ts';
import { inSettledTurn } from './recover.ts';
import { schemaAt, type Target } from './target.ts';
import { readHead, type Head } from './turn.ts';

export interface DeployOptions extends MigrationOptions {
  /** The checker's warnings, to be shown and kept with the plan's own. */
  readonly warnings?: readonly Warning[];
  readonly data?: DataStep;
}

/** Brings one tenant to `schema`. It throws a Problem and leaves the tenant as it was, or resolves once the schema is served. */
export async function deploy(target: Target, schema: Schema, options: DeployOptions = {}): Promise<Outcome> {
  const id = options.id ?? randomUUID();
  const run = async (head: Head): Promise<Outcome> => {
    const [earlier] = head.repeated ? await readEntries(target, 'id = $1', [id]) : [];
    if (earlier) return outcomeOf(earlier);
    requireVersion(head.version, options.expectedVersion);
    const plan = planDeploy(await schemaAt(target, head.schemaHash), schema);
    const lineage = nextLineage(head.lineage, plan.changes.tables, head.version + 1);
    return migrate(target, head, { ...options, id, plan, schemaHash: schema.hash, lineage });
  };
  return options.dryRun ? run(await readHead(target)) : inSettledTurn(target, run, id);
}
