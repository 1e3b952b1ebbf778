import { measureMarks } from '#events';
import type { Host } from '#host';
import { Registry } from '#registry';
import type { Queryable } from '#sql';
import { SYSTEM_FORMAT } from '#system-tables';
import { measureRunnable } from '../operations/operation-rows.ts';
import { sealedUnder } from '../resealing/secret-check.ts';
import { failure, faultsOr, warning, type Verdict } from './finding.ts';

const LONG_WAIT_SECONDS = 60;

async function count(registry: Queryable, rows: string): Promise<number> {
  const [row] = await registry.query<{ count: number }>({ text: `SELECT count(*)::integer FROM ${rows}` });
  return row?.count ?? 0;
}

/** Unless the registry is this release's and opens with its secret, nothing in it can be judged. */
export async function checkRegistry({ registry, vault }: Host): Promise<Verdict[]> {
  const { applied, missing, unknown } = await Registry.compare(registry);
  const migrate = 'Run `terrace migrate`, or start the control plane.';
  if (applied.length === 0) return [warning('There is no registry yet.', migrate)];
  if (unknown.length > 0) {
    return [failure(`A newer Terrace has upgraded the registry (${unknown.join(', ')}).`, 'Run that release.')];
  }
  return faultsOr(
    'It is up to date, and its secrets open.',
    missing.length > 0 && warning(`The registry lacks migrations: ${missing.join(', ')}.`, migrate),
    (await sealedUnder(vault, registry)) === 'another' &&
      failure('TERRACE_SECRET is not the secret of this registry.', 'Set it to the one that the other processes have.'),
  );
}

export async function checkRotation({ config, registry, vault }: Host): Promise<Verdict[]> {
  if (config.fallbackSecret === undefined) return [];
  const isNeeded = (await sealedUnder(vault, registry)) === 'fallback';
  const advice = isNeeded
    ? 'Run `terrace reseal`.'
    : 'Finish the change as docs/secret-rotation.md says, and unset it.';
  return [warning(`TERRACE_FALLBACK_SECRET is set${isNeeded ? ', and stored values still need it' : ''}.`, advice)];
}

export async function checkWorkers({ registry }: Host): Promise<Verdict[]> {
  const [{ seconds }, { eventAge, jobAge }] = await Promise.all([measureRunnable(registry), measureMarks(registry)]);
  const late = (work: string, age: number, advice: string): Verdict | false =>
    age > LONG_WAIT_SECONDS && warning(`${work} has waited ${Math.round(age)} seconds.`, advice);
  const advice = 'See that `terrace worker` runs and reaches the queue, and add workers if it is busy.';
  return faultsOr(
    `Nothing has waited more than ${LONG_WAIT_SECONDS} seconds for a worker.`,
    late('An operation', seconds, advice),
    late('An event', eventAge, `${advice} A webhook that keeps failing also does this.`),
    late('A job', jobAge, `${advice} A tenant at its tier's limit of jobs also does this.`),
  );
}

export async function checkTenants({ registry }: Host): Promise<Verdict[]> {
  const [active, failed, behind] = await Promise.all([
    count(registry, `terrace.tenants WHERE status = 'active'`),
    count(registry, `terrace.tenants WHERE status = 'failed'`),
    count(registry, `terrace.tenants WHERE status = 'active' AND format < ${SYSTEM_FORMAT}`),
  ]);
  return faultsOr(
    `Active: ${active}.`,
    failed > 0 && warning(`Provisioning failed for ${failed}.`, '`terrace tenant list --status failed` names them.'),
    behind > 0 && warning(`Yet to be upgraded to this release: ${behind}.`, 'See `terrace upgrade status`.'),
  );
}

export async function checkBackups({ registry }: Host): Promise<Verdict[]> {
  const unscheduled = await count(
    registry,
    `terrace.tenants tenant WHERE status = 'active'
        AND NOT EXISTS (SELECT FROM terrace.backup_schedules WHERE tenant_id = tenant.id)`,
  );
  return faultsOr(
    'Every active tenant has a schedule.',
    unscheduled > 0 &&
      warning(
        `Active tenants with no schedule: ${unscheduled}.`,
        'Give each one with `terrace backup schedule`, unless you back up PostgreSQL itself.',
      ),
  );
}
