import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Outbox } from '#events';
import { Functions, type FunctionTenant, type LogLine } from '#functions';
import { Host } from '#host';
import { toProblem } from '#http';
import { claimRun, endAttempt, Jobs, type ClaimedRun, type Ending, type RunError } from '#jobs';
import { isDatabaseError } from '#postgres';
import { Problem } from '#problem';
import type { Tenant } from '#registry';
import type { Queryable } from '#sql';
import { counter, durations, traced } from '#telemetry';
import { readStorage, UsageMeter } from '#usage';
import { SchemaSources } from '../deployments/schema-sources.ts';
import { Turns } from '../events/turns.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { Tiers } from '../tiers/tiers.ts';
import { Workers } from '../workers/workers.ts';
import { keepLease } from './lease-keeper.ts';

const STOPPED: RunError = { code: 'unavailable', message: 'The worker was shut down.' };
const OVERTAKEN: RunError = { code: 'unavailable', message: 'A deploy or a move changed the tables meanwhile.' };

type Setting = Omit<FunctionTenant, 'schema'>;

interface Result {
  readonly ending: Ending;
  readonly logs: readonly LogLine[];
}

/** Makes attempts at runs. One that succeeds is recorded in the job's own transaction, so its writes happen once. */
@Injectable()
export class JobRunner implements OnApplicationShutdown {
  readonly #functions: Functions;
  /** Each turn loads its tenant anew, and all of its runs share what goes with that. */
  readonly #settings = new WeakMap<Tenant, Setting>();
  readonly #attempts: ReturnType<typeof counter>;
  readonly #seconds: ReturnType<typeof durations>;

  constructor(
    private readonly host: Host,
    private readonly sources: SchemaSources,
    private readonly stores: TenantStores,
    private readonly tiers: Tiers,
    private readonly meter: UsageMeter,
    private readonly turns: Turns,
    private readonly workers: Workers,
    jobs: Jobs,
  ) {
    this.#functions = new Functions(host, jobs, meter);
    this.#attempts = counter(host.metrics, 'terrace_job_attempts_total', "Attempts at tenants' jobs.", ['outcome']);
    this.#seconds = durations(host.metrics, 'terrace_job_duration_seconds', "Time of an attempt at a tenant's job.");
  }

  /** Tells whether there was a run to make an attempt at. */
  async runNext(tenant: Tenant, outbox: Outbox, lane: number): Promise<boolean> {
    const setting = this.#settings.get(tenant) ?? (await this.#load(tenant));
    const run = await claimRun(outbox, lane);
    if (!run) return false;
    const { id: runId, name: job, attempt, requestId } = run;
    const attributes = { 'terrace.tenant': tenant.slug, 'terrace.job': job, 'terrace.request_id': requestId };
    await traced('job', { kind: 'consumer', parent: run.traceparent, attributes }, async (span) => {
      const started = performance.now();
      const { ending, logs } = await keepLease(outbox.database, run, this.workers.stopping, (signal) =>
        this.#attempt(setting, run, signal),
      );
      const isHeld = ending.outcome === 'succeeded' || (await endAttempt(outbox.database, run, ending, logs));
      if (ending.outcome !== 'succeeded') span?.fail(ending.error.code);
      const ms = performance.now() - started;
      const outcome = isHeld ? ending.outcome : 'cancelled';
      const about = { tenant: tenant.slug, tenantId: tenant.id, requestId, runId, job, attempt };
      this.host.logger.info({ ...about, outcome, ms: Math.round(ms) }, 'job');
      this.#attempts.inc({ outcome });
      this.#seconds.observe(ms / 1000);
      if (ending.outcome !== 'interrupted') this.meter.countJob(tenant.id, { failed: ending.outcome === 'failed', ms });
    });
    // It may have emitted events, enqueued jobs or be due again, and this turn can go on for long.
    this.turns.revisit(tenant.id);
    return true;
  }

  onApplicationShutdown(): Promise<void> {
    return this.#functions.close();
  }

  async #load(tenant: Tenant): Promise<Setting> {
    const { id, slug } = tenant;
    const tier = await this.tiers.of(tenant);
    const { storageBytes } = await readStorage(this.host.registry, id);
    const cursorKey = this.host.vault.derive(`cursor:${id}`);
    const setting = { id, slug, tier, storageBytes, cursorKey, store: this.stores.rows(tenant) };
    this.#settings.set(tenant, setting);
    return setting;
  }

  async #attempt(setting: Setting, run: ClaimedRun, signal: AbortSignal): Promise<Result> {
    let logged: readonly LogLine[] = [];
    const finish = async (transaction: Queryable, logs: readonly LogLine[]): Promise<void> => {
      logged = logs;
      if (await endAttempt(transaction, run, { outcome: 'succeeded' }, logs)) return;
      throw new Problem('unavailable', 'The attempt no longer holds its run.');
    };
    try {
      const schema = await this.sources.schemaOrEmpty(run.schemaHash);
      const job = schema.jobs.get(run.name);
      if (!job) {
        const error = { code: 'not_found', message: `The deployed schema no longer declares the job ${run.name}.` };
        return { ending: { outcome: 'failed', error, attempts: 1 }, logs: [] };
      }
      const { id, attempt, args, event } = run;
      const { failure, logs } = await this.#functions.runJob(
        { ...setting, schema },
        { job, id, attempt, args, event: event ?? undefined, signal, finish },
      );
      if (!failure) return { ending: { outcome: 'succeeded' }, logs };
      if (signal.aborted) return { ending: { outcome: 'interrupted', error: STOPPED }, logs };
      const error = { code: failure.code, message: failure.message };
      return { ending: { outcome: 'failed', error, attempts: job.attempts }, logs };
    } catch (error) {
      return { ending: { outcome: 'interrupted', error: this.#explain(error, setting, run) }, logs: logged };
    }
  }

  /** An error that is not the job's fault, as its tenant may see it. */
  #explain(err: unknown, { id: tenantId, slug: tenant }: Setting, { id: runId, requestId }: ClaimedRun): RunError {
    if (isDatabaseError(err) && /^(42|3F|3D|TM)/.test(err.code ?? '')) return OVERTAKEN;
    const { code, message } = toProblem(err, this.host.config);
    const level = code === 'internal_error' ? 'error' : 'warn';
    this.host.logger[level]({ err, tenant, tenantId, requestId, runId }, 'a job was interrupted');
    return { code, message };
  }
}
