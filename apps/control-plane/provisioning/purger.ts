import { Injectable } from '@nestjs/common';
import { announceChange, awaitRuntimes } from '#directory';
import { hastenMark } from '#events';
import { tenantFolder } from '#files';
import { Host } from '#host';
import { Registry, Tenant } from '#registry';
import type { OperationContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { Workers } from '../workers/workers.ts';
import { Homes } from './homes.ts';
import { PURGE } from './kinds.ts';
import { runSteps } from './steps.ts';

const SWEEP_MS = 5000;
const SWEEP_BATCH = 100;

/** Removes all that a deleted tenant had, once its grace period is over. */
@Injectable()
export class Purger {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly homes: Homes,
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
      ...this.homes.dropSteps(tenant),
      ['Deleting the files', () => this.host.storage.deleteFolder(tenantFolder(tenant.id))],
      ['Forgetting the tenant', () => registry.entities.delete(Tenant, { id: tenant.id })],
    ]);
    // The relay drops the mark of a tenant that is gone.
    await hastenMark(registry, tenant.id);
    return null;
  }
}
