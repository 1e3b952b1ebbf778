import { randomUUID } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { jest } from '@jest/globals';
import { HttpAdapterHost } from '@nestjs/core';
import { sweepEvents } from '#events';
import { RECEIVE_TIME, startServer } from '#http';
import * as jobs from '#jobs';
import { createSystemTables, qualifyRoutine, TENANT_ID_FUNCTION } from '#system-tables';
import { UNLIMITED } from '#tiers';
import { UsageMeter } from '#usage';
import { deliverDue, secretContext, sweepDeliveries, WEBHOOK_REQUESTS } from '#webhooks';
import { Feeds } from '../../../apps/tenant-runtime/events/feeds.ts';
import { PAUSE_WAIT } from '../../../apps/tenant-runtime/routing/limits.ts';
import { Successors } from '../../../apps/tenant-runtime/routing/successors.ts';
import * as events from '../../../libs/events/limits.ts';
import * as functions from '../../../libs/functions/limits.ts';
import { writeEntry } from '../../../libs/functions/state/cache.ts';
import { countCalls, logCall } from '../../../libs/functions/state/logs.ts';
import { FENCE_SQL } from '../../../libs/move/fence-sql.ts';
import { limitSilence, pauseWrites } from '../../../libs/move/fence.ts';
import { MOVE_SILENCE } from '../../../libs/move/limits.ts';
import { PAUSED } from '../../../libs/postgres/errors.ts';
import { poolLimits } from '../../../libs/postgres/limits.ts';
import { Scheduler } from '../../../libs/postgres/pool/scheduler.ts';
import { USAGE_BACKLOG, USAGE_BATCH } from '../../../libs/usage/limits.ts';
import { boundaries, never, times } from '../../limits/boundaries.fixture.ts';
import { addTenants, database, host, sql, url } from './installation.fixture.ts';

afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
});

const [tenantId] = await addTenants(1);
const outbox = { database, tenantId, namespace: 'own' };
await sql(`CREATE SCHEMA own; ${createSystemTables('own').join(';')}; ${FENCE_SQL};
           CREATE FUNCTION ${qualifyRoutine('own', TENANT_ID_FUNCTION)}() RETURNS uuid RETURN '${tenantId}'::uuid;
           INSERT INTO terrace_events.streams (tenant_id) VALUES ('${tenantId}')`);

const webhookId = randomUUID();
await sql(`INSERT INTO terrace_events.webhooks (id, tenant_id, url, events, timeout_seconds, secret)
           VALUES ('${webhookId}', '${tenantId}', 'https://app.invalid/', '{}', 1,
                   '${host.vault.seal('whsec_a', secretContext(webhookId))}')`);

// Each adds a row for every `n` of `rows`, which also has its time as `at`.
const addEvents = (rows: string) => `
  INSERT INTO terrace_events.outbox (tenant_id, position, at, schema_hash, layout, model, kind, record_id, data, snapshot)
  SELECT '${tenantId}', n, at, '', '', 'Note', 'created', n, '{}', '{}' FROM ${rows}`;
const addDeliveries = (rows: string) => `
  INSERT INTO terrace_events.deliveries (webhook_id, position, event_id, type, status, due_at, attempts, created_at)
  SELECT '${webhookId}', n, gen_random_uuid(), '', 'pending', at, '[]', at FROM ${rows}`;
const addRuns = (status: string) => (rows: string) =>
  `
  INSERT INTO terrace_events.job_runs (tenant_id, id, name, trigger, status, finished_at)
  SELECT '${tenantId}', gen_random_uuid(), 'old', 'manual', '${status}', at FROM ${rows}`;

test.each([
  ['eventRetention', events.EVENT_RETENTION.max, 'outbox', addEvents, sweepEvents],
  ['eventRetention', events.EVENT_RETENTION.max, 'deliveries', addDeliveries, sweepDeliveries],
  ['jobRetention', jobs.JOB_RETENTION.max, 'job_runs', addRuns('succeeded'), jobs.sweepRuns],
  ['jobRetention', jobs.JOB_RETENTION.max, 'job_runs', addRuns('cancelled'), jobs.sweepRuns],
  ['failedJobRetention', jobs.FAILED_JOB_RETENTION.max, 'job_runs', addRuns('failed'), jobs.sweepRuns],
])('%s keeps %i days of %s, to the microsecond', (_, days, table, add, sweep) =>
  // In one transaction PostgreSQL's clock stands still.
  database.transaction(async (transaction) => {
    const edge = `now() - interval '${days} days'`;
    await sql(add(`(VALUES (1, ${edge} - interval '1 us'), (2, ${edge})) aged (n, at)`), transaction);
    await sweep(transaction);
    expect(await sql(`DELETE FROM terrace_events.${table} RETURNING 1`, transaction)).toHaveLength(1);
  }),
);

test('webhookRequests go out at once, and one more in the next round', async () => {
  const { max } = WEBHOOK_REQUESTS;
  const rows = `generate_series(1, ${max + 1}) n, now() at`;
  await sql(`${addEvents(rows)}; ${addDeliveries(rows)}`);
  let open = 0;
  const seen: number[] = [];
  const fetch = async () => {
    seen.push(++open);
    await setImmediate();
    open--;
    return { ok: true, status: 200 };
  };
  const courier = { vault: host.vault, logger: host.logger, outbound: { fetch } };
  const round = () => deliverDue(courier, outbox, { tenant: 'a', webhookId });
  await round();
  await round();
  expect(seen).toEqual([...times(max, (at) => at + 1), 1]);
});

const enqueue = () =>
  jobs.enqueueRun({ id: tenantId, tier: UNLIMITED }, database, { job: { name: 'a' }, args: '{}', delayMs: 0 });

test('jobInterruptions fail a run with the last of them', async () => {
  const id = await enqueue();
  const statuses = [];
  for (let count = 0; count < jobs.JOB_INTERRUPTIONS.max; count++) {
    await jobs.claimRun(outbox, 0);
    await sql(`UPDATE terrace_events.job_runs SET due_at = now()`);
    await jobs.reclaimRuns(outbox);
    await sql(`UPDATE terrace_events.job_runs SET due_at = now() WHERE status = 'queued'`);
    statuses.push((await jobs.findRun(outbox, id)).status);
  }
  expect(statuses).toEqual([...times(jobs.JOB_INTERRUPTIONS.max - 1, () => 'queued'), 'failed']);
});

/** An enqueue goes by the relay's last count of the queue. */
async function enqueueNth(n: number) {
  await sql(`INSERT INTO terrace_events.job_queues (tenant_id, waiting) VALUES ('${tenantId}', ${n - 1})
             ON CONFLICT (tenant_id) DO UPDATE SET waiting = excluded.waiting`);
  await enqueue();
}

/** Opens streams on a runtime, `each` to a tenant. The tenants never load, so nothing is sent. */
async function streaming(count: number, each: number) {
  let close;
  const fastify = { addHook: (_, hook) => (close = hook) };
  const tenants = { get: never, onChange: never, onPrincipalChange: never };
  const feeds = new Feeds(host, undefined, tenants, { httpAdapter: { getInstance: () => fastify } });
  try {
    for (let at = 0; at < count; at++) feeds.subscribe({ id: Math.floor(at / each), tier: UNLIMITED }, { after: 0 });
  } finally {
    await close();
  }
}

boundaries(
  [jobs, events, [events.runtimeStreams(host.config.maxStreams)]],
  [
    ['queuedJobs', enqueueNth],
    ['tenantStreams', (n) => streaming(n, n)],
    ['runtimeStreams', (n) => streaming(n, 1000)],
  ],
);

test('cacheBytes are kept, and with one more the entry that expires first is dropped', async () => {
  const { max } = functions.CACHE_BYTES;
  await sql(`INSERT INTO terrace.function_cache
             SELECT '${tenantId}', n, repeat('x', ${max / 256} - (n = 1)::int), now() + n * interval '1 hour'
               FROM generate_series(1, 256) n`);
  // A write trims the cache by lot.
  jest.spyOn(Math, 'random').mockReturnValue(0);
  const isFirstKept = async (value: string) => {
    await writeEntry(database, tenantId, 'last', value, functions.CACHE_TTL.max);
    return (await sql(`SELECT FROM terrace.function_cache WHERE key = '1'`)).length > 0;
  };
  expect([await isFirstKept('1'), await isFirstKept('12')]).toEqual([true, false]);
});

test('loggedCalls are kept, and one more drops the oldest', async () => {
  const { max } = functions.LOGGED_CALLS;
  await sql(`INSERT INTO terrace.function_logs (tenant_id, procedure, request_id, failed, duration_ms, lines)
             SELECT '${tenantId}', 'a', n, false, 0, '[]' FROM generate_series(1, ${max - 1}) n`);
  const afterCall = async () => {
    await logCall(database, tenantId, { procedure: 'a', requestId: '', failed: false, durationMs: 0, lines: [] });
    return [await countCalls(database, tenantId, {}), await countCalls(database, tenantId, { requestId: '1' })];
  };
  expect(await afterCall()).toEqual([max, 1]);
  expect(await afterCall()).toEqual([max, 0]);
});

test.each([0, 1])('usageBatch and %i more are saved in as many more statements', async (more) => {
  const query = jest.fn((statement) => database.query(statement));
  const meter = new UsageMeter({ registry: { query }, logger: host.logger });
  for (let count = 0; count < USAGE_BATCH.max + more; count++) meter.wrote(randomUUID());
  await meter.close();
  expect(query).toHaveBeenCalledTimes(1 + more);
});

test('usageBacklog waits behind the batch that is being sent, and with one more the oldest hour is given up', async () => {
  const logger = { warn: jest.fn(), error: jest.fn() };
  const meter = new UsageMeter({ registry: { query: () => Promise.reject(new Error('away')) }, logger });
  jest.useFakeTimers({ now: 0 });
  for (let count = 1; count < USAGE_BATCH.max + USAGE_BACKLOG.max; count++) meter.wrote(String(count));
  jest.setSystemTime(3_600_000);
  meter.wrote('a');
  await meter.flush();
  expect(logger.error).not.toHaveBeenCalled();
  meter.wrote('b');
  await meter.close();
  expect(logger.error.mock.calls).toMatchObject([
    [{ tenants: USAGE_BACKLOG.max - 1 }, expect.stringMatching('given up')],
  ]);
});

/** Runs `work` during the pause of a move, on the mover's session. */
const duringPause = (work) =>
  host.connections.session(url, async (mover) => {
    expect(await pauseWrites({ database: mover, tenantId })).toBe(true);
    await work(mover);
  });

test('pauseWait is over when a look that late finds the pause', () =>
  duringPause(async () => {
    const refusal = await sql(`DO $$ BEGIN RAISE USING ERRCODE = '${PAUSED}'; END $$`).catch((error) => error);
    const [tenant, moved] = [1, 2].map((version) => ({ id: tenantId, version, store: outbox }));
    /** The first look comes `ms` late, and by the second the tenant has moved. */
    const after = (ms: number) => {
      const [clock, found] = [jest.spyOn(Date, 'now').mockReturnValue(0), [tenant, moved]];
      const get = async () => {
        clock.mockReturnValue(ms);
        return found.shift();
      };
      return new Successors({ get }).after(refusal, tenant, 0, false);
    };
    expect(await after(PAUSE_WAIT.max - 1)).toBe(moved);
    await expect(after(PAUSE_WAIT.max)).rejects.toBe(refusal);
  }));

test('PostgreSQL is given moveSilence, in and out of a transaction', () =>
  duringPause((mover) =>
    mover.transaction(async (transaction) => {
      await limitSilence(transaction);
      const text = `SELECT setting FROM pg_settings WHERE name LIKE 'idle%session_timeout'`;
      expect(await sql(text, transaction)).toEqual(times(2, () => ({ setting: String(MOVE_SILENCE.max) })));
    }),
  ));

test('Node is given receiveTime, for the head of a request as for the whole', async () => {
  let server;
  class Empty {}
  const readiness = (application) => void (server = application.get(HttpAdapterHost).httpAdapter.getHttpServer());
  const running = await startServer(host, { name: 'empty', module: Empty, port: 0, readiness });
  await (await fetch(`${running.url}/readyz`, { headers: { connection: 'close' } })).text();
  await running.close();
  expect([server.headersTimeout, server.requestTimeout]).toEqual([RECEIVE_TIME.max, RECEIVE_TIME.max]);
});

describe('with every connection taken', () => {
  const limits = poolLimits({ max: 1 });
  let scheduler, lease, refusals;
  const wait = async (share: string) => {
    try {
      await scheduler.acquire(url, share);
    } catch (error) {
      refusals.push(error.extensions?.limit);
    }
  };

  beforeEach(async () => {
    jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] });
    [scheduler, refusals] = [new Scheduler(limits), []];
    lease = await scheduler.acquire(url, 'holder');
  });

  afterEach(async () => {
    jest.useRealTimers();
    const closing = scheduler.close();
    scheduler.giveBack(lease);
    await closing;
  });

  test.each([
    ['connectionQueue', limits.maxQueuedPerShare, () => 'a'],
    ['connectionQueue', limits.maxQueued, (at) => `t${at % 10}`],
  ])('%s takes %i statements, and no more', async (name, max, shareOf) => {
    for (let at = 0; at <= max; at++) void wait(shareOf(at));
    await setImmediate();
    expect([scheduler.stats().waiting, refusals]).toEqual([max, [{ name, max }]]);
  });

  test.each([['connectionWait', limits.maxWaitMs]])('%s lets a statement wait %i ms', async (name, max) => {
    // The waiting are looked over once a second.
    for (const ms of [999, 1]) {
      await jest.advanceTimersByTimeAsync(ms);
      void wait('a');
    }
    await jest.advanceTimersByTimeAsync(max);
    expect([scheduler.stats().waiting, refusals]).toEqual([1, [{ name, max }]]);
  });
});
