import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { awaitRuntimes } from '#directory';
import { inParallel } from '#fair-queue';
import { Host } from '#host';
import { Fleet, Registry, Rollout, type RolloutStatus, type Tenant } from '#registry';
import type { WorkContext } from '../operations/operation-kind.ts';
import { Operations } from '../operations/operations.ts';
import { ROLLOUT } from './kinds.ts';
import { lockFleet, recordVisits, tally, tallyWaves, tenantsOfWave, type Tally, type Visit } from './rollout-rows.ts';
import { viewRollout, type RolloutView } from './rollout-views.ts';
import { TenantVisits } from './tenant-visits.ts';

/** The tenants that are held in memory, and that share one wait for the runtimes. */
const BATCH_SIZE = 1000;
/** How often outcomes are written, and a pause is looked for. */
const RECORD_MS = 200;

interface Batch {
  readonly wave: number;
  readonly tenants: readonly Tenant[];
  /** A worker died with these in hand. They are finished even if the rollout is to stop. */
  readonly interrupted: boolean;
}

/** Takes a rollout from wave to wave. All that it needs is in the registry, so any worker can carry on after a crash. */
@Injectable()
export class RolloutRunner {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly visits: TenantVisits,
    operations: Operations,
  ) {
    operations.handleWide(
      ROLLOUT,
      (context) => this.run(context),
      async ({ entities }, operationId) => {
        await entities.update(
          Rollout,
          { operationId },
          { status: 'failed', operationId: null, finishedAt: new Date() },
        );
      },
    );
  }

  private async run(context: WorkContext<string | null>): Promise<RolloutView> {
    for (;;) {
      context.signal.throwIfAborted();
      const { rollout, batch } = await this.next(context.input ?? context.id, context.id);
      if (!batch) return viewRollout(this.registry, rollout);
      await this.work(context, rollout, batch);
    }
  }

  /** The tenants to do now. When there are none, the rollout gets its outcome and this operation lets go of it. */
  private next(id: string, operationId: string): Promise<{ rollout: Rollout; batch?: Batch }> {
    return this.registry.transaction(async (session) => {
      const { entities } = session;
      const { fleet } = await entities.findOneByOrFail(Rollout, { id });
      await lockFleet(session, fleet);
      const rollout = await entities.findOneByOrFail(Rollout, { id });
      if (rollout.operationId !== operationId) return { rollout };

      const status = statusOf(rollout, await tally(session, id));
      const waves = await tallyWaves(session, id);
      const interrupted = waves.find(({ running }) => running > 0);
      const { wave } = interrupted ?? waves.find(({ pending }) => status === 'running' && pending > 0) ?? {};
      if (wave) {
        const listed = { id, wave, status: interrupted ? 'running' : 'pending' } as const;
        const tenants = await tenantsOfWave(session, listed, BATCH_SIZE);
        return { rollout, batch: { wave, tenants, interrupted: interrupted !== undefined } };
      }

      const outcome = { status, operationId: null, finishedAt: status === 'paused' ? null : new Date() };
      await entities.update(Rollout, { id }, outcome);
      if (fleet !== null && (status === 'succeeded' || status === 'partial')) {
        await entities.update(Fleet, { name: fleet }, { version: rollout.version });
      }
      return { rollout: Object.assign(rollout, outcome) };
    });
  }

  private async work({ signal, progress }: WorkContext<string | null>, rollout: Rollout, batch: Batch): Promise<void> {
    const { registry } = this;
    const { id, concurrency, maxFailures } = rollout;
    const visit = await this.visits.visitorFor(rollout, signal);
    const unrecorded = new Map<string, Visit>();
    const counts = { ...(await tally(registry, id)) };
    let halted = false;
    let revision: string | undefined;

    const record = async (): Promise<void> => {
      // This comes first because it rejects if another worker has taken over.
      await progress({ message: messageOf(batch, counts), done: doneOf(counts), total: counts.total });
      const visits = [...unrecorded.values()];
      if (visits.length > 0) revision = (await recordVisits(registry, id, visits)) ?? revision;
      for (const each of visits) if (unrecorded.get(each.tenantId) === each) unrecorded.delete(each.tenantId);
      halted ||= !(await registry.entities.existsBy(Rollout, { id, status: 'running' }));
    };
    const visitOne = async (tenant: Tenant): Promise<void> => {
      unrecorded.set(tenant.id, { tenantId: tenant.id, status: 'running' });
      const outcome = await visit(tenant);
      unrecorded.set(tenant.id, outcome);
      counts[outcome.status]++;
    };
    const goOn = (): boolean => !signal.aborted && (batch.interrupted || (!halted && counts.failed <= maxFailures));

    const ended = new AbortController();
    const recording = (async (): Promise<void> => {
      while (await pause(RECORD_MS, true, { signal: ended.signal }).catch(() => false)) {
        await record().catch((err: unknown) => {
          halted = true;
          this.host.logger.warn({ err, rollout: id }, "a rollout's progress was not recorded");
        });
      }
    })();
    try {
      await inParallel(batch.tenants, concurrency, visitOne, goOn);
    } finally {
      ended.abort();
      await recording;
      await record();
    }
    if (revision && !(await awaitRuntimes(registry, revision))) {
      this.host.logger.warn({ rollout: id, revision }, 'a runtime is slow to take a change');
    }
  }
}

function statusOf({ status, maxFailures }: Rollout, { pending, failed }: Tally): RolloutStatus {
  if (status === 'cancelled') return status;
  if (failed > maxFailures) return 'failed';
  if (pending > 0) return status;
  return failed > 0 ? 'partial' : 'succeeded';
}

function doneOf({ succeeded, failed, skipped }: Tally): number {
  return succeeded + failed + skipped;
}

function messageOf({ wave }: Batch, { failed }: Tally): string {
  return failed > 0 ? `Wave ${wave} (${failed} failed)` : `Wave ${wave}`;
}
