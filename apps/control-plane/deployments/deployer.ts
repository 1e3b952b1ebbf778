import { Injectable } from '@nestjs/common';
import { markTenants } from '#events';
import { Host } from '#host';
import {
  deploy,
  PACE,
  rollback,
  type DataStep,
  type MigrationOptions,
  type Outcome,
  type Risk,
  type Target,
  type Warning,
} from '#migrate';
import { Problem } from '#problem';
import type { Tenant } from '#registry';
import { readState } from '#system-tables';
import { durations, LONG_SECONDS } from '#telemetry';
import { operationKind, type OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { TenantChanges } from '../tenants/tenant-changes.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { SchemaSources } from './schema-sources.ts';

export interface DeploymentInput {
  /** Of a source that is already in the registry. */
  readonly schemaHash: string;
  readonly allow: readonly Risk[];
  readonly warnings: readonly Warning[];
  readonly data?: DataStep;
  readonly expectedVersion?: number;
}

export interface RollbackInput {
  readonly version: number;
  readonly allow: readonly Risk[];
  readonly expectedVersion?: number;
}

export const DEPLOYMENT = operationKind<DeploymentInput, Outcome>('deployment', { exclusive: true });
export const ROLLBACK = operationKind<RollbackInput, Outcome>('rollback', { exclusive: true });

const PROGRESS_INTERVAL_MS = 250;
/** How long a request that is not an operation waits for a deploy to end. */
const CALLER_WAIT_MS = 5000;

/** The members of a fleet share its schema, so only a rollout may change theirs. */
export function requireOwnSchema({ slug, fleet }: Tenant): void {
  if (fleet === null) return;
  const detail = `${slug} has the schema of the fleet ${fleet}. Roll the change out to the fleet, or take ${slug} out of it.`;
  throw new Problem('invalid_state', detail, { extensions: { fleet } });
}

/** Connects #migrate to a tenant: its tables, its schemas and its runtimes. */
@Injectable()
export class Deployer {
  private readonly observe: NonNullable<Target['observe']>;

  constructor(
    private readonly host: Host,
    private readonly stores: TenantStores,
    private readonly changes: TenantChanges,
    private readonly sources: SchemaSources,
    operations: Operations,
  ) {
    const seconds = durations(
      host.metrics,
      'terrace_deployment_duration_seconds',
      'Time to deploy or roll back one tenant.',
      ['outcome'],
      LONG_SECONDS,
    );
    this.observe = (outcome, took) => seconds.observe({ outcome }, took);
    operations.handle(DEPLOYMENT, async (context) => {
      const { schemaHash, ...options } = context.input;
      const schema = await sources.schema(schemaHash);
      return this.operate(context, (target, common) => deploy(target, schema, { ...options, ...common }));
    });
    operations.handle(ROLLBACK, (context) => {
      const { version, ...options } = context.input;
      return this.operate(context, (target, common) => rollback(target, version, { ...options, ...common }));
    });
  }

  /** For work that may change the tenant's schema. The target is good until `work` ends. */
  async withTarget<Result>(tenant: Tenant, work: (target: Target) => Promise<Result>): Promise<Result> {
    const [result, { schemaHash }] = await this.withSession(
      tenant,
      async (target) => [await work(target), await readState(target)] as const,
    );
    // Only a marked tenant is visited, and a new schedule may be all that this one has to do. One that is gone needs no
    // mark: it is dropped when it would have fired.
    const { jobs } = await this.sources.schemaOrEmpty(schemaHash);
    if ([...jobs.values()].some(({ schedule }) => schedule)) await markTenants(this.host.registry, [tenant.id]);
    return result;
  }

  /** The same for work that may begin or end with no namespace there, such as a move. */
  withSession<Result>(tenant: Tenant, work: (target: Target) => Promise<Result>): Promise<Result> {
    const target = {
      namespace: tenant.namespace,
      pace: { turnWaitMs: CALLER_WAIT_MS },
      observe: this.observe,
      schemaOf: (hash) => this.sources.schema(hash),
      publish: (version) => this.changes.publish(tenant.id, version),
    } satisfies Partial<Target>;
    return this.host.connections.session(
      this.stores.adminUrl(tenant),
      (database) => work({ ...target, database }),
      tenant.id,
    );
  }

  private async operate(
    { id, tenant, actor, signal, progress }: OperationContext<unknown>,
    work: (target: Target, options: MigrationOptions) => Promise<Outcome>,
  ): Promise<Outcome> {
    // It may have joined while this waited for its turn.
    requireOwnSchema(tenant);
    let reportedAt = 0;
    const throttled: Target['progress'] = async (report) => {
      // Batches come many times a second.
      if (report.done && Date.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
      reportedAt = Date.now();
      await progress(report);
    };
    try {
      return await this.withTarget(tenant, (target) =>
        work({ ...target, pace: PACE, signal, progress: throttled }, { id, actor }),
      );
    } catch (error) {
      // The turn may belong to a dead worker whose index build has yet to end, so the operation has to come back.
      if (!(error instanceof Problem) || error.code !== 'operation_in_progress') throw error;
      throw new Problem('unavailable', error.message, { cause: error });
    }
  }
}
