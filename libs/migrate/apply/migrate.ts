import { isDatabaseError } from '#postgres';
import { andMore, Problem } from '#problem';
import { fileTables } from '#system-tables';
import { assess, type Assessment, type StepReport } from '../inspect/assess.ts';
import { preflight, probe, type Blocker } from '../inspect/preflight.ts';
import { verifyInShadow } from '../inspect/shadow.ts';
import { invalidRows } from '../inspect/validation.ts';
import { hasFiles } from '../layout/layout.ts';
import type { Lineage } from '../plan/lineage.ts';
import type { Plan } from '../plan/plan.ts';
import type { PolicyChange } from '../plan/policies.ts';
import type { Warning } from '../plan/warnings.ts';
import { runSql, type DataStep } from '../steps/run-sql.ts';
import { RISKS, type Risk } from '../steps/step.ts';
import { artifactSql } from '../undo/artifacts.ts';
import { execute } from './execute.ts';
import type { Actor, Entry } from './journal.ts';
import { validatePending } from './recover.ts';
import { retireNamesSql } from './retire-names.ts';
import { paceOf, type Ending, type Target } from './target.ts';
import type { Head } from './turn.ts';

export interface MigrationOptions {
  /** Give the same id when trying again after a crash, and the work is done once. */
  readonly id?: string;
  readonly allow?: readonly Risk[];
  readonly dryRun?: boolean;
  readonly actor?: Actor;
  /** The version that the caller planned against. */
  readonly expectedVersion?: number;
}

/** One move from the live version to the next. */
export interface Migration extends MigrationOptions {
  readonly id: string;
  readonly plan: Plan;
  readonly schemaHash: string;
  readonly lineage: Lineage;
  readonly warnings?: readonly Warning[];
  readonly data?: DataStep;
  readonly rollbackTo?: number;
}

export interface Outcome {
  /** The live version. */
  readonly version: number;
  readonly status: 'planned' | 'unchanged' | 'succeeded';
  readonly steps: readonly StepReport[];
  readonly warnings: readonly Warning[];
  readonly policies: readonly PolicyChange[];
  /** What `allow` must hold. */
  readonly requires: readonly Risk[];
  readonly blockers: readonly Blocker[];
}

export async function migrate(target: Target, head: Head, migration: Migration): Promise<Outcome> {
  if (migration.dryRun) return attempt(target, head, migration);
  const start = performance.now();
  const ended = (ending: Ending): void => target.observe?.(ending, (performance.now() - start) / 1000);
  try {
    const outcome = await attempt(target, head, migration);
    if (outcome.status === 'succeeded') ended('succeeded');
    return outcome;
  } catch (error) {
    const refused = error instanceof Problem && ['risk_not_allowed', 'preflight_failed'].includes(error.code);
    ended(refused ? 'refused' : 'failed');
    throw error;
  }
}

async function attempt(target: Target, head: Head, migration: Migration): Promise<Outcome> {
  const { id, plan, schemaHash, lineage, data, dryRun } = migration;
  const invalid = await inspecting(head, () => invalidRows(target, plan.revalidations));
  const warnings = [...(migration.warnings ?? []), ...plan.warnings, ...invalid];
  const steps = data ? [...plan.steps, runSql(data)] : plan.steps;
  const base = { version: head.version, warnings, policies: plan.policies, blockers: [] };
  if (steps.length === 0 && schemaHash === head.schemaHash) {
    if (!dryRun) warnings.push(...(await inspecting(head, () => validatePending(target))));
    return { ...base, status: 'unchanged', steps: [], requires: [] };
  }

  const assessment = await inspecting(head, () => assess(target, steps, head.version + 1, paceOf(target)));
  const reports = [...assessment.reports.values()];
  const planned: Outcome = { ...base, status: 'planned', steps: reports, requires: risksOf(reports) };
  if (!dryRun) requireAllowed(planned, migration.allow);
  const blockers = await inspecting(head, () => rehearse(target, plan, assessment));
  if (dryRun) return { ...planned, blockers };
  requireUnblocked(blockers);

  const entry: Entry = {
    id,
    version: head.version + 1,
    status: 'expanding',
    schemaHash,
    previousHash: head.schemaHash,
    lineage,
    steps: reports,
    warnings,
    data: data ?? null,
    rollbackTo: migration.rollbackTo ?? null,
    actor: migration.actor ?? null,
    error: null,
  };
  const bookkeeping = [
    ...artifactSql(assessment, head.lineage),
    ...retireNamesSql(target.namespace, plan.changes, head.lineage),
    ...(bringsFiles(plan) ? fileTables(target.namespace) : []),
  ];
  // Foreign keys are not staged, so nothing has held writes to them while the deploy expanded.
  const relations = steps.filter(({ kind }) => kind === 'add_relation');
  const recheck = async (): Promise<void> => requireUnblocked(await probe(target, relations));
  return outcomeOf(await execute(target, assessment, entry, bookkeeping, recheck), plan.policies);
}

function bringsFiles({ changes }: Plan): boolean {
  return !hasFiles(changes.before) && hasFiles(changes.tables.map(({ after }) => after));
}

export function outcomeOf({ version, steps, warnings }: Entry, policies: readonly PolicyChange[] = []): Outcome {
  return { version, status: 'succeeded', steps, warnings, policies, requires: risksOf(steps), blockers: [] };
}

export function risksOf(steps: readonly StepReport[]): Risk[] {
  return RISKS.filter((risk) => risk !== 'safe' && steps.some((step) => step.risk === risk));
}

export function requireAllowed({ steps, requires, warnings, policies }: Outcome, allow: readonly Risk[] = []): void {
  const refused = steps.filter(({ risk }) => risk !== 'safe' && !allow.includes(risk));
  const [first] = refused;
  if (!first) return;
  const detail = `The step "${first.summary}" is ${first.risk}${andMore(refused)}. Nothing was changed. To go ahead, allow ${requires.join(', ')}.`;
  throw new Problem('risk_not_allowed', detail, { extensions: { steps, requires, warnings, policies } });
}

export function requireVersion(version: number, expected: number | undefined): void {
  if (expected === undefined || expected === version) return;
  const detail = `Version ${version} is live, and not version ${expected}. Nothing was changed. Plan it again.`;
  throw new Problem('stale_version', detail, { extensions: { version } });
}

function requireUnblocked(blockers: readonly Blocker[]): void {
  const errors = blockers.map(({ code, model, field, message, count, rows }) => {
    const more = count > rows.length ? ` and ${count - rows.length} more` : '';
    return { code, field: field ? `${model}.${field}` : model, message: `${message} Ids: ${rows.join('; ')}${more}.` };
  });
  if (errors[0])
    throw new Problem('preflight_failed', `${errors[0].message} Nothing was changed.`, {
      errors,
      extensions: { blockers },
    });
}

async function rehearse(target: Target, plan: Plan, { site }: Assessment): Promise<Blocker[]> {
  await verifyInShadow(target.database, plan, site);
  if (site.online) await target.progress?.({ message: 'Checking the rows' });
  return preflight(target, plan);
}

async function inspecting<Result>({ version }: Head, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!isDatabaseError(error)) throw error;
    const advice = ['42P01', '42703'].includes(error.code ?? '')
      ? ` The tables may have drifted from version ${version}.`
      : '';
    const detail = `PostgreSQL refused the plan when it was tried: ${error.message}.${advice} Nothing was changed.`;
    throw new Problem('deployment_failed', detail, { cause: error });
  }
}
