import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { recheckIn, RECOUNT_MS, type Backlog, type EventBatch, type Outbox } from '#events';
import { Host } from '#host';
import {
  DEFAULT_LANES,
  findTriggered,
  glanceAtJobs,
  jobQueue,
  readOutlook,
  reclaimRuns,
  recordTriggered,
  sweepRuns,
  tenantsWithDueRuns,
  tendSchedules,
  type Outlook,
} from '#jobs';
import type { Tenant } from '#registry';
import { parseSettings } from '#settings';
import type { Queryable } from '#sql';
import { SchemaSources } from '../deployments/schema-sources.ts';
import type { EventConsumer } from '../events/event-consumer.ts';
import { Relay } from '../events/relay.ts';
import { Turns, type Prompt, type Turn } from '../events/turns.ts';
import { Tiers } from '../tiers/tiers.ts';
import { JobRunner } from './job-runner.ts';

interface LaneTurn extends Turn {
  readonly lane: number;
}

/** A change of a tier's features reaches its tenants at their next visit. */
const WITHHELD: Backlog = { of: 'jobs', dueInMs: 60_000, waiting: 0, oldestAt: null };
/** The most lanes that one visit prompts. The turns that it starts bring the next visit. */
const PROMPTS_AT_ONCE = 64;

/** Decides when a tenant's jobs run: it starts them for events and schedules, and prompts a turn for each free lane. */
@Injectable()
export class JobConsumer implements EventConsumer {
  readonly name = 'jobs';
  readonly #prompt: Prompt<LaneTurn>;

  constructor(
    { config }: Host,
    private readonly sources: SchemaSources,
    private readonly tiers: Tiers,
    runner: JobRunner,
    turns: Turns,
    relay: Relay,
  ) {
    // A running job holds a connection, and renewing its lease takes another.
    const concurrency = Math.min(config.jobConcurrency, Math.floor(config.maxConnections / 2));
    const queue = jobQueue<LaneTurn>('tenant-jobs', { concurrency });
    this.#prompt = turns.serve(
      queue,
      async ({ lane }, tenant, outbox) => !isInMaintenance(tenant) && runner.runNext(tenant, outbox, lane),
    );
    relay.add(this);
  }

  async record(outbox: Outbox, batch: EventBatch, tenant: Tenant): Promise<void> {
    const triggered = await findTriggered(outbox, batch, (hash) => this.sources.schema(hash));
    if (triggered.length === 0 || !(await this.tiers.of(tenant)).features.jobs) return;
    await recordTriggered(batch.transaction, outbox.tenantId, triggered);
  }

  async dispatch(outbox: Outbox, tenant: Tenant): Promise<Backlog | undefined> {
    const { schemaHash, hasRuns, hasSchedules } = await glanceAtJobs(outbox);
    const schema = await this.sources.schemaOrEmpty(schemaHash);
    const isScheduled = hasSchedules || [...schema.jobs.values()].some(({ schedule }) => schedule);
    if (!hasRuns && !isScheduled) return undefined;
    const { features, limits } = await this.tiers.of(tenant);
    const lanes = limits.concurrentJobs ?? DEFAULT_LANES;
    if (!features.jobs || lanes === 0 || isInMaintenance(tenant)) return WITHHELD;

    const firesInMs = isScheduled
      ? await tendSchedules(outbox, schema, (hash) => this.sources.schemaOrEmpty(hash))
      : undefined;
    const outlook = await this.#look(outbox, lanes);
    for (const lane of chooseLanes(outlook, lanes)) {
      this.#prompt(`${outbox.tenantId} ${lane}`, { tenantId: outbox.tenantId, lane });
    }
    const { waiting, isCounted, due, firstDueAt, firstDueInMs, firstLeaseEndsInMs } = outlook;
    const dues = [firesInMs, firstDueInMs, firstLeaseEndsInMs, isCounted ? null : RECOUNT_MS].flatMap((ms) => ms ?? []);
    if (dues.length === 0) return undefined;
    return { of: 'jobs', dueInMs: recheckIn(dues), waiting, oldestAt: due > 0 ? firstDueAt : null };
  }

  sweep(database: Queryable, signal: AbortSignal): Promise<void> {
    return sweepRuns(database, signal);
  }

  waiting(database: Queryable): Promise<string[]> {
    return tenantsWithDueRuns(database);
  }

  async #look(outbox: Outbox, lanes: number): Promise<Outlook> {
    const most = Math.min(lanes, PROMPTS_AT_ONCE);
    const outlook = await readOutlook(outbox, most);
    if (outlook.firstLeaseEndsInMs === null || outlook.firstLeaseEndsInMs > 0) return outlook;
    await reclaimRuns(outbox);
    return readOutlook(outbox, most);
  }
}

/** Jobs write as the service does, and so wait when it is shut out. */
function isInMaintenance({ settings }: Tenant): boolean {
  const { enabled, allowServiceKeys } = parseSettings(settings).maintenance;
  return enabled && !allowServiceKeys;
}

/**
 * A free lane for each due run. The search starts anywhere, since the queue keeps the key of a dead worker's turn for a
 * while, and drops the prompts for that lane.
 */
function chooseLanes({ due, busyLanes }: Outlook, lanes: number): number[] {
  const wanted = Math.min(due, lanes - busyLanes.length, PROMPTS_AT_ONCE);
  const chosen: number[] = [];
  for (let lane = randomInt(lanes); chosen.length < wanted; lane = (lane + 1) % lanes) {
    if (!busyLanes.includes(lane)) chosen.push(lane);
  }
  return chosen;
}
