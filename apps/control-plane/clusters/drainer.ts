import { Injectable } from '@nestjs/common';
import { In, IsNull, Not } from 'typeorm';
import { z } from 'zod';
import { inParallel } from '#fair-queue';
import { enforce, invalidFields } from '#problem';
import { Cluster, Operation, Registry, Tenant } from '#registry';
import type { Caller } from '../api/caller.ts';
import { MOVE } from '../moves/kinds.ts';
import { operationKind, type WorkContext } from '../operations/operation-kind.ts';
import { errorView, viewError } from '../operations/operation-view.ts';
import { Operations } from '../operations/operations.ts';
import { chooseCluster, lockPlacement, unknownCluster } from './choose-cluster.ts';
import { DRAIN_FAILURES, DRAINS } from './limits.ts';

export const drainView = z.object({
  status: z.enum(['drained', 'partial', 'stopped']),
  moved: z.int(),
  remaining: z.int(),
  failures: z.array(z.object({ tenant: z.string(), error: errorView })),
});

type DrainView = z.output<typeof drainView>;

export interface DrainOptions {
  /** Without it, each tenant is placed by capacity. */
  readonly to?: string | undefined;
  readonly concurrency: number;
}

interface DrainInput extends DrainOptions {
  readonly clusterId: string;
  /** The tenants that it had at the start. */
  readonly total: number;
}

const DRAIN = operationKind<DrainInput, DrainView>('drain', { exclusive: false });
const BATCH_SIZE = 100;

/** Empties a cluster, with a move for each tenant. What is left to do is whoever is still there, so it can be resumed. */
@Injectable()
export class Drainer {
  constructor(
    private readonly registry: Registry,
    private readonly operations: Operations,
  ) {
    operations.handleWide(
      DRAIN,
      (context) => this.drain(context),
      async ({ entities }, drainId) => {
        await entities.update(Cluster, { drainId }, { status: 'closed', drainId: null });
      },
    );
  }

  /** Asking again while a drain is under way gives that one. */
  async start({ id: clusterId, name }: Cluster, options: DrainOptions, caller: Caller): Promise<Operation> {
    const { to } = options;
    if (to === name) throw invalidFields([{ field: 'to', code: 'same', message: 'is the cluster to be drained' }]);
    const operation = await this.registry.transaction(async (session) => {
      const { entities } = session;
      await lockPlacement(session);
      const { drainId } = await entities.findOneByOrFail(Cluster, { id: clusterId });
      const underWay = drainId && (await entities.findOneBy(Operation, { id: drainId, finishedAt: IsNull() }));
      if (underWay) return underWay;
      if (to !== undefined && !(await entities.existsBy(Cluster, { name: to }))) throw unknownCluster('to');
      enforce(DRAINS, (await entities.countBy(Cluster, { status: 'draining' })) + 1, 'Let one finish first.');

      const total = await entities.countBy(Tenant, { clusterId });
      const input = { ...options, clusterId, total };
      const started = await this.operations.record(session, DRAIN, { tenantId: null, input, caller });
      await entities.update(Cluster, { id: clusterId }, { status: 'draining', drainId: started.id });
      // With nowhere to go, the refusal leaves the cluster as it was.
      if (total > 0) await chooseCluster(session, to);
      return started;
    });
    this.operations.dispatch(operation);
    return operation;
  }

  private async drain({ id: drainId, input, signal, progress }: WorkContext<DrainInput>): Promise<DrainView> {
    const { entities } = this.registry;
    const { clusterId, total, to, concurrency } = input;
    const failures: DrainView['failures'] = [];
    let isStopped = false;
    const goOn = (): boolean => !isStopped && failures.length < DRAIN_FAILURES.max;

    const moveOff = async ({ id: tenantId, slug }: Tenant): Promise<void> => {
      isStopped ||= !(await entities.existsBy(Cluster, { drainId }));
      if (isStopped) return;
      const done = Math.max(0, total - (await entities.countBy(Tenant, { clusterId })));
      await progress({ message: `Moving ${slug}`, done, total });
      const request = { tenantId, input: { cluster: to, leaving: clusterId }, caller: { kind: 'operator' } } as const;
      const { error } = await this.operations.untilFinished((await this.operations.start(MOVE, request)).id, signal);
      signal.throwIfAborted();
      if (error && error.code !== 'tenant_not_found') failures.push({ tenant: slug, error: viewError(error) });
    };
    while (goOn()) {
      const where = { clusterId, slug: Not(In(failures.map(({ tenant }) => tenant))) };
      const tenants = await entities.find(Tenant, { where, order: { slug: 'ASC' }, take: BATCH_SIZE });
      if (tenants.length === 0) break;
      await inParallel(tenants, concurrency, moveOff, goOn);
    }

    await entities.update(Cluster, { drainId }, { status: 'closed', drainId: null });
    const remaining = await entities.countBy(Tenant, { clusterId });
    const status = remaining === 0 ? 'drained' : isStopped ? 'stopped' : 'partial';
    return { status, moved: Math.max(0, total - remaining), remaining, failures };
  }
}
