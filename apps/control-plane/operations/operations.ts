import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { limitExceeded, Problem } from '#problem';
import { Registry, Tenant, type Operation, type RegistrySession } from '#registry';
import { currentTraceparent } from '#telemetry';
import { actorOf, type Caller } from '../api/caller.ts';
import { API_PREFIX, type AnyCall } from '../api/endpoint.ts';
import { Reply } from '../api/reply.ts';
import { WAITING_OPERATIONS } from '../limits.ts';
import { Workers } from '../workers/workers.ts';
import type {
  FailureHandler,
  OperationContext,
  OperationHandler,
  OperationKind,
  WorkContext,
} from './operation-kind.ts';
import { insert } from './operation-rows.ts';
import { OperationRunner } from './operation-runner.ts';
import { viewOperation } from './operation-view.ts';
import { OperationWatch } from './operation-watch.ts';

const KEPT_DAYS = 30;
const HOUR_MS = 3_600_000;

export interface OperationRequest<Input> {
  /** Null for work on many tenants. */
  readonly tenantId: string | null;
  /** Lets the fleet's owner see it. */
  readonly fleetId?: string;
  readonly input: Input;
  readonly caller: Caller;
}

/** Durable long work: how a feature declares it, starts it, and answers for it. */
@Injectable()
export class Operations {
  constructor(
    private readonly registry: Registry,
    private readonly runner: OperationRunner,
    private readonly watch: OperationWatch,
    workers: Workers,
  ) {
    workers.every('forget-operations', HOUR_MS, async () => {
      await registry.query({
        text: `DELETE FROM terrace.operations WHERE finished_at < now() - interval '${KEPT_DAYS} days'`,
      });
    });
  }

  handle<Input, Result>(
    kind: OperationKind<Input, Result>,
    handler: OperationHandler<OperationContext<Input>, Result>,
    onFailure?: FailureHandler,
  ): void {
    this.runner.register(kind.name, {
      run: async ({ tenantId, ...context }) => {
        const tenant = tenantId && (await this.registry.entities.findOneBy(Tenant, { id: tenantId }));
        if (tenant) return handler({ ...context, tenant, input: JSON.parse(context.input) as Input });
        if (kind.removesTenant) return null;
        throw new Problem('tenant_not_found', 'The tenant has been purged.');
      },
      onFailure,
    });
  }

  /** For work on many tenants, which takes no turn in the queue of any. */
  handleWide<Input, Result>(
    kind: OperationKind<Input, Result>,
    handler: OperationHandler<WorkContext<Input>, Result>,
    onFailure?: FailureHandler,
  ): void {
    this.runner.register(kind.name, {
      run: (context) => handler({ ...context, input: JSON.parse(context.input) as Input }),
      onFailure,
    });
  }

  async start<Input>(kind: OperationKind<Input, unknown>, request: OperationRequest<Input>): Promise<Operation> {
    const operation = await this.record(this.registry, kind, request);
    this.dispatch(operation);
    return operation;
  }

  /** Starts an operation if and when `session` commits. `dispatch` it afterwards, or it waits up to a second. */
  async record<Input>(
    session: RegistrySession,
    { name, exclusive }: OperationKind<Input, unknown>,
    { tenantId, fleetId, input, caller }: OperationRequest<Input>,
  ): Promise<Operation> {
    const values = {
      id: randomUUID(),
      kind: name,
      tenantId,
      fleetId: fleetId ?? null,
      exclusive,
      actor: actorOf(caller),
      requestId: caller.requestId ?? null,
      traceparent: currentTraceparent(),
    };
    const made = await insert(session, { ...values, input }, WAITING_OPERATIONS.max);
    if (!made) throw limitExceeded(WAITING_OPERATIONS, 'Let some of them finish first.');
    return made;
  }

  dispatch(operation: Operation): void {
    this.runner.dispatch(operation);
  }

  untilFinished(id: string, signal: AbortSignal): Promise<Operation> {
    return this.watch.untilFinished(id, signal);
  }

  /** What a handler returns: 202 and the operation, or for a caller who waits, its result or its problem. */
  async answer(call: AnyCall, started: Operation): Promise<unknown> {
    const operation = call.wait ? await this.watch.untilFinished(started.id, call.signal) : started;
    if (operation.error) throw new Problem(operation.error.code, operation.error.detail, operation.error);
    if (operation.finishedAt) return operation.result;
    return Reply.value(viewOperation(operation), 202, { location: `${API_PREFIX}/operations/${operation.id}` });
  }
}
