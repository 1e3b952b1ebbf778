import { setTimeout as delay } from 'node:timers/promises';
import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { checkArguments } from '#functions';
import {
  changeRun,
  changeRuns,
  countRuns,
  enqueueRun,
  findRun,
  listAttempts,
  listRuns,
  type Run,
  type RunAttempt,
  type RunChange,
} from '#jobs';
import { invalidFields } from '#problem';
import type { Tenant } from '#registry';
import type { Job, Schema } from '#schema';
import { isJsonObject, memberOf, parseJson } from '#values';
import { DeployedSchemas } from '../access/deployed-schemas.ts';
import { Endpoint, type Call, type TenantCall } from '../api/endpoint.ts';
import { serial } from '../api/fields.ts';
import { readCursor, toPage, type Page } from '../api/paging.ts';
import { Reply } from '../api/reply.ts';
import { Outboxes } from '../events/outboxes.ts';
import { WAIT_TIME } from '../limits.ts';
import { Tiers } from '../tiers/tiers.ts';
import { Workers } from '../workers/workers.ts';
import { CANCEL, CANCEL_QUEUED, LIST, LOGS, RETRY, RETRY_FAILED, SHOW, START } from './job-endpoints.ts';

const LONGEST_POLL_MS = 500;

@Controller()
export class JobsController {
  constructor(
    private readonly outboxes: Outboxes,
    private readonly schemas: DeployedSchemas,
    private readonly tiers: Tiers,
    private readonly workers: Workers,
  ) {}

  @Endpoint(LIST)
  async list(call: Call<typeof LIST>): Promise<Page<Run>> {
    const { query } = call;
    const outbox = this.outboxes.of(call.tenant);
    const rows = await listRuns(outbox, query, { before: readCursor(call, z.guid()), limit: query.limit + 1 });
    const total = query.count ? (await countRuns(outbox, query)).reduce((sum, { count }) => sum + count, 0) : undefined;
    return toPage(call, rows, ({ id }) => id, total);
  }

  @Endpoint(START)
  async start(call: Call<typeof START>): Promise<Reply> {
    const { tenant, body, requestId } = call;
    const schema = await this.schemas.of(tenant);
    const job = jobNamed(schema, body.name);
    const exact = parseJson(call.bodyText);
    const args = checkArguments(schema, job, isJsonObject(exact) ? memberOf(exact, 'args') : undefined);
    const id = await enqueueRun(
      { id: tenant.id, tier: await this.tiers.of(tenant) },
      this.outboxes.of(tenant).database,
      { job, args, delayMs: body.delaySeconds * 1000, key: body.key, requestId, trigger: 'manual' },
    );
    await this.outboxes.mark(tenant.id);
    return this.answer(call, id);
  }

  @Endpoint(SHOW)
  show(call: Call<typeof SHOW>): Promise<Reply> {
    return this.answer(call, call.params.id);
  }

  @Endpoint(LOGS)
  async logs(call: Call<typeof LOGS>): Promise<Page<RunAttempt>> {
    const outbox = this.outboxes.of(call.tenant);
    const { id } = await findRun(outbox, call.params.id);
    const rows = await listAttempts(outbox, id, { after: readCursor(call, serial), limit: call.query.limit + 1 });
    return toPage(call, rows, ({ number }) => String(number), call.query.count ? (rows[0]?.total ?? 0) : undefined);
  }

  @Endpoint(RETRY)
  retry(call: Call<typeof RETRY>): Promise<Reply> {
    return this.change(call, 'retry');
  }

  @Endpoint(CANCEL)
  cancel(call: Call<typeof CANCEL>): Promise<Reply> {
    return this.change(call, 'cancel');
  }

  @Endpoint(RETRY_FAILED)
  retryFailed({ tenant, body }: Call<typeof RETRY_FAILED>): Promise<{ count: number }> {
    return this.changeAll(tenant, 'retry', body.name);
  }

  @Endpoint(CANCEL_QUEUED)
  cancelQueued({ tenant, body }: Call<typeof CANCEL_QUEUED>): Promise<{ count: number }> {
    return this.changeAll(tenant, 'cancel', body.name);
  }

  private async change(call: Call<typeof RETRY> | Call<typeof CANCEL>, change: RunChange): Promise<Reply> {
    await changeRun(this.outboxes.of(call.tenant), change, call.params.id);
    await this.outboxes.mark(call.tenant.id);
    return this.answer(call, call.params.id);
  }

  private async changeAll(tenant: Tenant, change: RunChange, name: string | undefined): Promise<{ count: number }> {
    const count = await changeRuns(this.outboxes.of(tenant), change, name);
    await this.outboxes.mark(tenant.id);
    return { count };
  }

  /** The run as it is, or with `wait` as it ends. A wait that is cut short gives it unfinished. */
  private async answer({ tenant, wait, signal }: TenantCall, id: string): Promise<Reply> {
    const deadline = wait ? Date.now() + WAIT_TIME.max : 0;
    for (let pause = 10; ; pause = Math.min(pause * 1.5, LONGEST_POLL_MS)) {
      const { args, event, ...run } = await findRun(this.outboxes.of(tenant), id);
      if (run.finishedAt || Date.now() > deadline || signal.aborted || this.workers.stopping.aborted) {
        return Reply.json(`${JSON.stringify(run).slice(0, -1)},"args":${args},"event":${event}}`);
      }
      await delay(pause);
    }
  }
}

function jobNamed({ jobs }: Schema, name: string): Job {
  const job = jobs.get(name);
  if (job) return job;
  const known = jobs.size === 0 ? 'which declares none' : `which declares ${[...jobs.keys()].join(', ')}`;
  throw invalidFields([{ field: 'name', code: 'not_found', message: `is not a job of the deployed schema, ${known}` }]);
}
