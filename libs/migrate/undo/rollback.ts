import { randomUUID } from 'node:crypto';
import { Problem } from '#problem';
import { readEntries, SWITCHED, type Entry } from '../apply/journal.ts';
import {
  migrate,
  outcomeOf,
  requireAllowed,
  requireVersion,
  risksOf,
  type MigrationOptions,
  type Outcome,
} from '../apply/migrate.ts';
import { inSettledTurn } from '../apply/recover.ts';
import { schemaAt, type Target } from '../apply/target.ts';
import { readHead } from '../apply/turn.ts';
import { assess, type StepReport } from '../inspect/assess.ts';
import { PACE } from '../limits.ts';
import { runSql, type DataStep } from '../steps/run-sql.ts';
import { listArtifacts } from './artifacts.ts';
import { planRollback } from './revive.ts';

/** A version that a rollback passes through. */
interface Stop {
  readonly id: string;
  readonly entry: Entry;
  readonly data?: DataStep;
}

/**
 * Makes a new version with the schema of an earlier one, and brings back the data that was hidden since. The reverse
 * of a data step was written for that step's schema, so the way back stops at each version that has one.
 */
export function rollback(target: Target, version: number, options: MigrationOptions = {}): Promise<Outcome> {
  const id = options.id ?? randomUUID();
  const run = async (): Promise<Outcome> => {
    const entries = await readEntries(
      target,
      `${SWITCHED} AND (version = $1 OR version > $1 AND data IS NOT NULL OR split_part(id, '/', 1) = $2) ORDER BY version DESC`,
      [version, id],
    );
    const done = new Map(entries.filter((entry) => entry.id.split('/')[0] === id).map((entry) => [entry.id, entry]));
    const history = entries.filter((entry) => !done.has(entry.id));
    const earlier = history.pop();
    if (earlier?.version !== version) throw new Problem('not_found', `The tenant has no version ${version}.`);
    // A rollback that is being resumed has moved the version itself.
    if (done.size === 0) requireVersion((await readHead(target)).version, options.expectedVersion);

    const stops = history.flatMap((entry): Stop[] => {
      const { data } = entry;
      return data ? [{ id: `${id}/${entry.version}`, entry, data: { up: data.down, down: data.up } }] : [];
    });
    const last: Stop = { id, entry: earlier };
    if (options.dryRun || (stops.length > 0 && done.size === 0)) {
      const whole = await withReversals(target, await goTo(target, last, { ...options, dryRun: true }), stops);
      if (options.dryRun) return whole;
      requireAllowed(whole, options.allow);
    }

    const reach = async (stop: Stop): Promise<Outcome> => {
      const reached = done.get(stop.id);
      return reached ? outcomeOf(reached) : goTo(target, stop, options);
    };
    const steps: StepReport[] = [];
    for (const stop of stops) steps.push(...(await reach(stop)).steps);
    const outcome = await reach(last);
    if (steps.length === 0) return outcome;
    steps.push(...outcome.steps);
    return { ...outcome, status: 'succeeded', steps, requires: risksOf(steps) };
  };
  return options.dryRun ? run() : inSettledTurn(target, run);
}

async function goTo(target: Target, { id, entry, data }: Stop, options: MigrationOptions): Promise<Outcome> {
  const head = await readHead(target);
  const { version, schemaHash, lineage } = entry;
  const plan = planRollback(
    { ...head, schema: await schemaAt(target, head.schemaHash) },
    { version, lineage, schema: await target.schemaOf(schemaHash) },
    await listArtifacts(target),
  );
  return migrate(target, head, { ...options, id, plan, schemaHash, lineage, data, rollbackTo: version });
}

async function withReversals(target: Target, planned: Outcome, stops: readonly Stop[]): Promise<Outcome> {
  if (stops.length === 0) return planned;
  const { reports } = await assess(
    target,
    stops.flatMap(({ data }) => (data ? [runSql(data)] : [])),
    planned.version,
    PACE,
  );
  const steps = [...reports.values(), ...planned.steps];
  return { ...planned, status: 'planned', steps, requires: risksOf(steps) };
}
