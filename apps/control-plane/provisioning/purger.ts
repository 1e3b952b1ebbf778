import { Injectable } from '@nestjs/common';
import { announceChange, awaitRuntimes } from '#directory';
import { Host } from '#host';
import { Registry, Tenant } from '#registry';
import { Outboxes } from '../events/outboxes.ts';
import type { OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { TenantStores } from '../tenants/tenant-stores.ts';
import { Workers } from '../workers/workers.ts';
import { dropDatabase, dropLogin, lockOut } from './cluster-objects.ts';
import { PURGE } from './kinds.ts';
import { dropNamespace } from './namespace.ts';
import { runSteps, type Step } from './steps.ts';

const SWEEP_MS = 5000;
const SWEEP_BATCH = 100;

/** Removes all that a deleted tenant had, once its grace period is over. */
@Injectable()
export class Purger {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly stores: TenantStores,
    private readonly outboxes: Outboxes,
    private readonly operations: Operations,
    workers: Workers,
  ) {
    operations.handle(PURGE, (context) => this.purge(context));
    workers.every('purge-tenants', SWEEP_MS, () => this.sweep());
  }

  private async sweep(): Promise<void> {
    const started = await this.registry.transaction(async (session) => {
      // Taking the lock in a statement of its own lets the next one see what an overlapping sweep has committed.
      await session.query({ text: `SELECT pg_advisory_xact_lock(hashtext('terrace.purge-tenants'))` });
      const due = await session.query<{ id: string }>({
        text: `SELECT id FROM terrace.tenants t
                WHERE purge_at <= now()
                  AND NOT EXISTS (SELECT FROM terrace.operations o
                                   WHERE o.tenant_id = t.id
                                     AND (o.finished_at IS NULL
                                          OR o.kind = $1 AND o.finished_at > now() - interval '10 minutes'))
                ORDER BY purge_at LIMIT ${SWEEP_BATCH}
                  FOR UPDATE SKIP LOCKED`,
        values: [PURGE.name],
      });
      const operations = [];
      for (const { id: tenantId } of due) {
        operations.push(
          await this.operations.record(session, PURGE, { tenantId, input: null, caller: { kind: 'operator' } }),
        );
      }
      return operations;
    });
    for (const operation of started) this.operations.dispatch(operation);
  }

  private async purge(context: OperationContext<null>): Promise<null> {
    const { tenant } = context;
    const { registry } = this;
    await runSteps(context, [
      ['Waiting for the runtimes', async () => awaitRuntimes(registry, await announceChange(registry, tenant.id))],
      ...(tenant.mode === 'schema' ? this.schemaSteps(tenant) : this.databaseSteps(tenant)),
      ['Forgetting the tenant', () => registry.entities.delete(Tenant, { id: tenant.id })],
    ]);
    return null;
  }

  private schemaSteps(tenant: Tenant): Step[] {
    const drop = async (): Promise<void> => {
      // Provisioning may have failed before the shared database was opened.
      const open = await this.stores.server(tenant).query({
        text: 'SELECT FROM pg_database WHERE datname = $1 AND datallowconn',
        values: [tenant.databaseName],
      });
      if (open.length === 0) return;
      await dropNamespace(this.stores.admin(tenant));
      await this.outboxes.forget(tenant);
    };
    return [['Dropping the tables', drop]];
  }

  private databaseSteps(tenant: Tenant): Step[] {
    const server = this.stores.server(tenant);
    const disconnect = async (): Promise<void> => {
      await lockOut(server, tenant.login);
      await this.host.connections.release(this.stores.adminUrl(tenant));
      await this.host.connections.release(this.stores.rowsUrl(tenant));
    };
    return [
      ['Closing the login', disconnect],
      ['Dropping the database', () => dropDatabase(server, tenant.databaseName)],
      ['Dropping the login', () => dropLogin(server, tenant.login)],
    ];
  }
}
