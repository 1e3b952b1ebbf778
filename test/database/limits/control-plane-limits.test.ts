import { randomUUID } from 'node:crypto';
import { jest } from '@jest/globals';
import { DATA_TOKEN_TIME, openDataToken } from '#data-tokens';
import { Problem } from '#problem';
import { Cluster, Fleet } from '#registry';
import { compileSchema } from '#schema';
import { UNLIMITED } from '#tiers';
import { BackupScheduler } from '../../../apps/control-plane/backups/backup-scheduler.ts';
import { BackupStore } from '../../../apps/control-plane/backups/backup-store.ts';
import { BackupTaker } from '../../../apps/control-plane/backups/backup-taker.ts';
import * as backups from '../../../apps/control-plane/backups/limits.ts';
import { Clusters } from '../../../apps/control-plane/clusters/clusters.ts';
import { Drainer } from '../../../apps/control-plane/clusters/drainer.ts';
import * as clusters from '../../../apps/control-plane/clusters/limits.ts';
import { DataTokensController } from '../../../apps/control-plane/data-tokens/data-tokens.controller.ts';
import { DryRuns } from '../../../apps/control-plane/fleets/dry-runs.ts';
import { DRY_RUN } from '../../../apps/control-plane/fleets/kinds.ts';
import { REPORTED_TENANTS } from '../../../apps/control-plane/fleets/limits.ts';
import * as admin from '../../../apps/control-plane/limits.ts';
import { OperationWatch } from '../../../apps/control-plane/operations/operation-watch.ts';
import { Operations } from '../../../apps/control-plane/operations/operations.ts';
import { TiersController } from '../../../apps/control-plane/tiers/tiers.controller.ts';
import * as tierLimits from '../../../libs/tiers/limits.ts';
import { boundaries, nth, times } from '../../limits/boundaries.fixture.ts';
import { afterFile, eventually, uniqueName } from '../../support/index.ts';
import { addTenants, database, host, registry, sql, url } from './installation.fixture.ts';

afterEach(() => jest.restoreAllMocks());

// No worker runs. What the services hand to one is kept here, for a test to call.
const work = new Map();
const workers = { every: () => undefined, repeat: (name, _ms, round) => work.set(name, round) };
const runner = { register: (name, { run }) => work.set(name, run), dispatch: () => undefined };
const attempt = (kind: string, id: string, input: object) =>
  work.get(kind)({ id, input: JSON.stringify(input), signal: new AbortController().signal, progress: async () => {} });

const caller = { kind: 'operator' };
const tiers = { of: async () => UNLIMITED };
const operations = new Operations(registry, runner, undefined, workers);
const store = new BackupStore(host, registry, tiers);
const taker = new BackupTaker(host, registry, store, undefined, undefined, operations);
const servers = new Clusters(host, registry, { serverUrl: () => url }, undefined, workers);
const drainer = new Drainer(registry, operations);
const [busy, hoarding, waiting] = await addTenants(3);

const WAIT = { name: 'wait', exclusive: false };
const record = (tenantId: string) => operations.start(WAIT, { tenantId, caller });

const addClusters = (count: number) =>
  sql(`INSERT INTO terrace.clusters (id, name, status)
       SELECT gen_random_uuid(), gen_random_uuid(), 'closed' FROM generate_series(1, ${count}) RETURNING id, name`);

async function drainOne() {
  const [cluster] = await addClusters(1);
  return drainer.start(cluster, { concurrency: 1 }, caller);
}

const repeating = (once: () => Promise<unknown>) => async (count: number) => {
  for (let made = 0; made < count; made++) await once();
};

boundaries(
  [admin, backups, clusters, tierLimits],
  [
    [
      'waitingOperations',
      nth(
        repeating(() => record(busy)),
        () => record(busy),
      ),
    ],
    [
      'backups',
      nth(
        (count) =>
          sql(`INSERT INTO terrace.backups (id, tenant_id, object, kind, status)
               SELECT gen_random_uuid(), '${hoarding}', '', 'manual', 'ready' FROM generate_series(1, ${count})`),
        () => taker.start({ id: hoarding }, null, caller),
      ),
    ],
    [
      'tiers',
      nth(
        (count) =>
          sql(`INSERT INTO terrace.tiers (name)
               SELECT n FROM generate_series(1, ${count} - (SELECT count(*) FROM terrace.tiers)) n`),
        () => new TiersController(host, registry).create({ body: { name: uniqueName(), from: 'free' } }),
      ),
    ],
    ['drains', nth(repeating(drainOne), drainOne)],
    [
      'clusters',
      nth(
        async (count) => addClusters(count - (await registry.entities.count(Cluster))),
        () => servers.register(uniqueName(), {}),
      ),
    ],
  ],
);

async function untilBlocked(count: number) {
  const blocked = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
  await eventually(async () => (await sql(blocked)).length === count);
}

test('waitingOperations count one that is about to commit', async () => {
  jest.replaceProperty(admin.WAITING_OPERATIONS, 'max', 1);
  const [tenantId, other] = await addTenants(2);
  const { second } = await registry.transaction(async (session) => {
    await operations.record(session, WAIT, { tenantId, caller });
    await record(other);
    const second = record(tenantId).catch((error) => error.message);
    await Promise.race([second, untilBlocked(1)]);
    return { second };
  });
  expect(await second).toEqual(expect.stringContaining('waitingOperations'));
});

test('clusters leave their last place to one of two that race for it', async () => {
  jest.replaceProperty(clusters.CLUSTERS, 'max', (await registry.entities.count(Cluster)) + 1);
  const { both } = await database.transaction(async (holder) => {
    await sql('LOCK terrace.clusters IN SHARE MODE', holder);
    const both = Promise.allSettled(times(2, () => servers.register(uniqueName(), {})));
    await untilBlocked(2);
    return { both };
  });
  expect((await both).flatMap(({ reason }) => reason?.message ?? [])).toEqual([
    expect.stringContaining('limit clusters'),
  ]);
});

test('scheduledBackups start, and one more only when one of them has ended', async () => {
  const { max } = backups.SCHEDULED_AT_ONCE;
  await sql(`INSERT INTO terrace.backup_schedules (tenant_id, every_hours, keep, next_at)
             SELECT unnest('{${(await addTenants(max + 1)).join()}}'::uuid[]), 1, 1, now()`);
  const _scheduler = new BackupScheduler(registry, store, taker, tiers, operations, workers);
  const afterRound = async () => {
    await work.get('starting scheduled backups')();
    return sql(`SELECT id FROM terrace.backups WHERE kind = 'scheduled'`);
  };
  const started = await afterRound();
  expect([started.length, (await afterRound()).length]).toEqual([max, max]);
  await sql(`UPDATE terrace.backups SET status = 'ready' WHERE id = '${started[0].id}'`);
  expect(await afterRound()).toHaveLength(max + 1);
});

test('drainFailures end a drain with the last of them', async () => {
  const { max } = clusters.DRAIN_FAILURES;
  const [[{ id: clusterId }], ids, drainId] = [await addClusters(1), await addTenants(max + 1), randomUUID()];
  await sql(`UPDATE terrace.tenants SET cluster_id = '${clusterId}' WHERE id = ANY ('{${ids.join()}}');
             UPDATE terrace.clusters SET drain_id = '${drainId}' WHERE id = '${clusterId}'`);
  jest.spyOn(operations, 'untilFinished').mockResolvedValue({ error: { code: 'conflict', detail: '' } });
  const { status, failures } = await attempt('drain', drainId, { clusterId, total: max + 1, concurrency: 1 });
  expect([status, failures.length]).toEqual(['partial', max]);
});

test.each([0, 1])('reportedTenants are named when %i more are blocked', async (more) => {
  const { max } = REPORTED_TENANTS;
  const fleet = { id: randomUUID(), name: uniqueName() };
  await registry.entities.insert(Fleet, fleet);
  await sql(`UPDATE terrace.tenants SET fleet = '${fleet.name}', fleet_version = 0
              WHERE id = ANY ('{${(await addTenants(max + more)).join()}}')`);
  const history = { with: () => history, schemaAt: async () => compileSchema('') };
  const deployer = { withTarget: () => Promise.reject(new Problem('unavailable', 'Its database is away.')) };
  const _dryRuns = new DryRuns(
    registry,
    { history: () => history },
    deployer,
    { explain: (error) => error },
    operations,
  );
  const view = await attempt(DRY_RUN.name, randomUUID(), { fleetId: fleet.id, warnings: [], concurrency: 1 });
  expect([view.blocked, view.blockedTenants.length]).toEqual([max + more, max]);
});

test('waitTime is waited out, and after it the operation is given unfinished', async () => {
  /** The first look at the operation comes `ms` late, and then it ends. */
  const statusAfter = async (ms: number) => {
    const { id } = await record(waiting);
    const clock = jest.spyOn(Date, 'now').mockReturnValue(0);
    const query = async (statement) => {
      const rows = await registry.query(statement);
      clock.mockReturnValue(ms);
      await sql(`UPDATE terrace.operations SET status = 'succeeded', finished_at = now() WHERE id = '${id}'`);
      return rows;
    };
    const watch = new OperationWatch(host, { query });
    afterFile(() => watch.onApplicationShutdown());
    return (await watch.untilFinished(id, new AbortController().signal)).status;
  };
  const { max } = admin.WAIT_TIME;
  expect([await statusAfter(max), await statusAfter(max + 1)]).toEqual(['succeeded', 'queued']);
});

test('dataTokenTime ends with its last millisecond', async () => {
  jest.spyOn(Date, 'now').mockReturnValue(0);
  const call = { tenant: { id: 'a', status: 'active' }, caller, role: 'owner', body: {} };
  const { token } = await new DataTokensController(host).create(call);
  const opening = (now: number) => () => openDataToken(host.vault, 'a', token, now);
  expect(opening(DATA_TOKEN_TIME.max * 1000 - 1)).not.toThrow();
  expect(opening(DATA_TOKEN_TIME.max * 1000)).toThrow('expired');
});
