import { Injectable } from '@nestjs/common';
import { Host } from '#host';
import { toProblem } from '#http';
import { jobQueue, Jobs } from '#jobs';
import { Problem } from '#problem';
import { explainOutage, Registry, type Progress } from '#registry';
import { traced } from '#telemetry';
import { Workers } from '../workers/workers.ts';
import type { FailureHandler, OperationHandler, WorkContext } from './operation-kind.ts';
import { OperationMetrics, type AttemptOutcome } from './operation-metrics.ts';
import { claim, fail, findRunnable, LEASE_MS, postpone, renew, succeed } from './operation-rows.ts';
import type { Attempt, Claim } from './operation-rows.ts';
import { OperationWatch } from './operation-watch.ts';

const OPERATIONS = jobQueue<string>('operations', { concurrency: 8 });
/** A worker with fewer operations than this takes a new one itself, which is quicker than through the queue. */
const TAKEN_DIRECTLY = 2;
const RECONCILE_MS = 1000;
const RECONCILE_BATCH = 50;
const RETRY_MS = 250;
const LONGEST_RETRY_MS = 30_000;
/** An outage or a crash may pass. An error that nobody expected probably will not. */
const ATTEMPTS = { outage: 12, unexpected: 4 };

interface Handlers {
  /** Its input is still JSON text. */
  readonly run: OperationHandler<WorkContext<string> & Pick<Claim, 'tenantId'>, unknown>;
  readonly onFailure: FailureHandler | undefined;
}

/**
 * Runs operations under a lease. The queue only makes that prompt and spreads it over the workers: every worker also
 * looks for runnable rows each second, so a job that was lost, or taken by a worker that died, is sent again.
 */
@Injectable()
export class OperationRunner {
  private readonly handlers = new Map<string, Handlers>();
  private readonly metrics: OperationMetrics;
  private running = 0;

  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly jobs: Jobs,
    private readonly workers: Workers,
    private readonly watch: OperationWatch,
  ) {
    this.metrics = new OperationMetrics(host);
    workers.process(OPERATIONS, (id) => this.run(id));
    workers.repeat('reconciling operations', RECONCILE_MS, () => this.reconcile());
  }

  register(kind: string, handlers: Handlers): void {
    this.handlers.set(kind, handlers);
    this.metrics.expect(kind);
  }

  /** Nothing waits for the queue, and nothing is lost if it is away. */
  dispatch(attempt: Attempt, delayMs?: number): void {
    const isIdle = delayMs === undefined && this.running < TAKEN_DIRECTLY;
    if (isIdle && this.workers.runHere('an operation', () => this.run(attempt.id))) return;
    this.enqueue(attempt, delayMs).catch((err: unknown) => {
      this.host.logger.warn({ err, operation: attempt.id }, 'an operation could not be queued yet');
    });
  }

  private async enqueue({ id, attempts }: Attempt, delayMs?: number): Promise<void> {
    if (this.workers.stopping.aborted) return;
    // The key changes with each attempt, so the job that a dead worker still holds does not shut out its successor.
    await this.jobs.enqueue(OPERATIONS, id, { key: `${id}:${attempts}`, delayMs });
  }

  private async reconcile(): Promise<void> {
    for (const attempt of await findRunnable(this.registry, RECONCILE_BATCH)) await this.enqueue(attempt);
  }

  private async run(id: string): Promise<void> {
    this.running++;
    try {
      await this.attempt(id);
    } finally {
      this.running--;
    }
  }

  private async attempt(id: string): Promise<void> {
    const claimed = await claim(this.registry, id, [...this.handlers.keys()]);
    if (!claimed) return;
    const { kind, tenant, requestId, traceparent: parent } = claimed;
    const attributes = { 'terrace.operation_id': id, 'terrace.tenant': tenant, 'terrace.request_id': requestId };
    await traced(`operation ${kind}`, { kind: 'consumer', parent, attributes }, async (span) => {
      const ended = this.metrics.begin(kind);
      const outcome = await this.conclude(claimed);
      ended(outcome);
      if (outcome === 'retried' || outcome === 'failed') span?.fail(outcome);
      this.host.logger.info({ ...logFields(claimed), outcome }, 'operation');
    });
    for (const next of await findRunnable(this.registry, 1, claimed.tenantId)) this.dispatch(next);
  }

  private async conclude(claimed: Claim): Promise<AttemptOutcome> {
    try {
      if (claimed.attempts > ATTEMPTS.outage) throw new Error('Every attempt was interrupted');
      const finished = await succeed(this.registry, claimed, await this.underLease(claimed));
      if (finished) this.watch.tell(finished);
      return 'succeeded';
    } catch (error) {
      return this.retryOrFail(claimed, error);
    }
  }

  private async underLease(claimed: Claim): Promise<unknown> {
    const { id, kind, input, tenantId, actor, attempts } = claimed;
    const interruption = new AbortController();
    const interrupt = (): void => interruption.abort();
    const progress = async (reached?: Progress): Promise<void> => {
      if (await renew(this.registry, claimed, reached)) return;
      interrupt();
      throw new Error('Another worker has taken this operation over');
    };
    const heartbeat = setInterval(() => {
      progress().catch((err: unknown) =>
        this.host.logger.warn({ err, ...logFields(claimed) }, 'a lease was not renewed'),
      );
    }, LEASE_MS / 5);
    this.workers.stopping.addEventListener('abort', interrupt);
    try {
      return await this.handlers.get(kind)?.run({
        id,
        input,
        tenantId,
        actor,
        attempt: attempts,
        signal: interruption.signal,
        progress,
      });
    } finally {
      clearInterval(heartbeat);
      this.workers.stopping.removeEventListener('abort', interrupt);
    }
  }

  private async retryOrFail(claimed: Claim, error: unknown): Promise<AttemptOutcome> {
    const { id, kind, tenantId, attempts } = claimed;
    const problem = toProblem(explainOutage(error), this.host.config);
    if (problem.status >= 500) {
      this.host.logger.error({ err: problem.cause ?? problem, ...logFields(claimed) }, 'operation error');
      const allowed = problem.status === 503 ? ATTEMPTS.outage : ATTEMPTS.unexpected;
      if (attempts < allowed || this.workers.stopping.aborted) {
        const pauseMs = Math.min(RETRY_MS * 2 ** (attempts - 1), LONGEST_RETRY_MS);
        if (await postpone(this.registry, claimed, pauseMs)) this.dispatch(claimed, pauseMs);
        return 'retried';
      }
    }
    const told =
      problem.code === 'internal_error'
        ? new Problem(problem.code, `The operation failed ${attempts} times. The log has the cause under ${id}.`)
        : problem;
    await this.registry.transaction(async (session) => {
      if (await fail(session, claimed, told)) await this.handlers.get(kind)?.onFailure?.(session, tenantId ?? id);
    });
    return problem.status >= 500 ? 'failed' : 'refused';
  }
}

function logFields({ id, kind, attempts, tenant, tenantId, requestId }: Claim): object {
  return { operation: id, kind, attempts, tenant, tenantId, requestId };
}
