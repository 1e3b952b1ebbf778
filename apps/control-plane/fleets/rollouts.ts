import { Injectable } from '@nestjs/common';
import type { Risk } from '#migrate';
import { Problem } from '#problem';
import { Fleet, Operation, Registry, Rollout, type RegistrySession, type RolloutStatus } from '#registry';
import { actorOf, type Caller } from '../api/caller.ts';
import { Operations } from '../operations/operations.ts';
import { ROLLOUT } from './kinds.ts';
import { enrol, latestRollout, lockFleet, tally } from './rollout-rows.ts';
import { requireRuntimesFor } from './runtime-formats.ts';
import { wavesOf, type WaveSize } from './waves.ts';

export interface Pacing {
  readonly waves: readonly WaveSize[];
  readonly concurrency: number;
  readonly maxFailures: number;
}

export interface NewRollout extends Pacing {
  readonly fleet: Fleet | null;
  readonly change: Pick<Rollout, 'kind' | 'version' | 'baseVersion' | 'schemaHash' | 'allow'>;
  /** In the order in which they are done. */
  readonly tenantIds: string[];
}

export interface Amendment {
  readonly allow?: readonly Risk[];
  readonly concurrency?: number;
  readonly maxFailures?: number;
}

/** Starts and steers rollouts, of schemas and of upgrades alike. */
@Injectable()
export class Rollouts {
  constructor(
    private readonly registry: Registry,
    private readonly operations: Operations,
  ) {}

  /** `session` holds the fleet's lock. The rollout takes the id of its first operation, which is what a caller is given. */
  async record(session: RegistrySession, given: NewRollout, caller: Caller): Promise<Operation> {
    const { fleet, change, tenantIds, waves, concurrency, maxFailures } = given;
    const request = { tenantId: null, fleetId: fleet?.id, input: null, caller };
    const operation = await this.operations.record(session, ROLLOUT, request);
    const { id } = operation;
    await session.entities.insert(Rollout, {
      id,
      fleet: fleet?.name ?? null,
      ...change,
      concurrency,
      maxFailures,
      status: 'running',
      operationId: id,
      actor: actorOf(caller),
    });
    await enrol(session, id, tenantIds, wavesOf(tenantIds.length, waves));
    return operation;
  }

  /** `id` may be `latest`. */
  async find(fleet: string | null, id: string): Promise<Rollout> {
    const { registry } = this;
    const rollout = await (id === 'latest'
      ? latestRollout(registry, fleet)
      : registry.entities.findOneBy(Rollout, { id }));
    if (rollout?.fleet === fleet) return rollout;
    const what = fleet === null ? 'upgrade' : `rollout of ${fleet}`;
    throw new Problem(
      'not_found',
      id === 'latest' ? `There has been no ${what}.` : `There is no ${what} with the id ${id}.`,
    );
  }

  /** The tenants in hand are finished, and no others are begun. */
  stop(rollout: Rollout, status: 'paused' | 'cancelled'): Promise<Rollout> {
    const from: RolloutStatus[] = status === 'paused' ? ['running', 'paused'] : ['running', 'paused', 'failed', status];
    return this.steer(rollout, from, status, async ({ entities }, held) => {
      const over = status === 'cancelled' && !held.operationId;
      const change = { status, finishedAt: over ? (held.finishedAt ?? new Date()) : null };
      await entities.update(Rollout, { id: held.id }, change);
      return Object.assign(held, change);
    });
  }

  /** For a paused rollout that another replaces. `session` holds the fleet's lock. */
  async abandon({ entities }: RegistrySession, { id }: Rollout): Promise<void> {
    await entities.update(Rollout, { id }, { status: 'cancelled', finishedAt: new Date() });
  }

  /** Goes on with the tenants that are pending, and accepts the failures so far. */
  resume(rollout: Rollout, amendment: Amendment, caller: Caller): Promise<Operation> {
    return this.restart(rollout, ['running', 'paused', 'failed'], 'resumed', caller, async (session, held) => {
      const { failed } = await tally(session, held.id);
      const { maxFailures = Math.max(held.maxFailures, failed) } = amendment;
      return { ...amendment, maxFailures };
    });
  }

  /** Tries the tenants that failed or were skipped again, and then goes on with those that are pending. */
  retry(rollout: Rollout, amendment: Amendment, caller: Caller): Promise<Operation> {
    return this.restart(rollout, ['paused', 'failed', 'partial', 'succeeded'], 'retried', caller, async (session) => {
      await session.query({
        text: `UPDATE terrace.rollout_tenants SET status = 'pending', error = NULL, duration_ms = NULL
                WHERE rollout_id = $1 AND status IN ('failed', 'skipped')`,
        values: [rollout.id],
      });
      return amendment;
    });
  }

  private async restart(
    rollout: Rollout,
    from: readonly RolloutStatus[],
    done: string,
    caller: Caller,
    prepare: (session: RegistrySession, held: Rollout) => Promise<Amendment>,
  ): Promise<Operation> {
    const started = await this.steer(rollout, from, done, async (session, held) => {
      const { entities } = session;
      const { id, fleet, operationId } = held;
      if (fleet === null) await requireRuntimesFor(session, held.version);
      const {
        allow = [],
        concurrency = held.concurrency,
        maxFailures = held.maxFailures,
      } = await prepare(session, held);
      const fleetId = fleet === null ? undefined : (await entities.findOneByOrFail(Fleet, { name: fleet })).id;
      // An operation that has not let go yet looks at the rollout once more, under this lock, before it does.
      const operation = operationId
        ? await entities.findOneByOrFail(Operation, { id: operationId })
        : await this.operations.record(session, ROLLOUT, { tenantId: null, fleetId, input: id, caller });
      const settings = { allow: [...new Set([...held.allow, ...allow])], concurrency, maxFailures };
      await entities.update(
        Rollout,
        { id },
        { ...settings, status: 'running', operationId: operation.id, finishedAt: null },
      );
      return operation;
    });
    this.operations.dispatch(started);
    return started;
  }

  private steer<Result>(
    { id, fleet }: Rollout,
    from: readonly RolloutStatus[],
    done: string,
    change: (session: RegistrySession, held: Rollout) => Promise<Result>,
  ): Promise<Result> {
    return this.registry.transaction(async (session) => {
      await lockFleet(session, fleet);
      const latest = await latestRollout(session, fleet);
      if (latest?.id !== id) {
        throw new Problem('invalid_state', `Only the latest rollout can be ${done}. It covers all that are behind.`);
      }
      if (!from.includes(latest.status)) {
        throw new Problem('invalid_state', `The rollout cannot be ${done} while its status is ${latest.status}.`);
      }
      return change(session, latest);
    });
  }
}
