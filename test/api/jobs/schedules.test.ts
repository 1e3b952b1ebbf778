import {
  createTenant,
  eventually,
  inRegistry,
  operator,
  runCli,
  shared,
  succeeded,
  uniqueName,
} from '../../support/index.ts';
import { jobsOf } from './jobs.fixture.ts';

const TICKING = 'job tick { @@cron("* * * * * *") }';
const YEARLY = 'job yearly { @@cron("0 0 1 1 *", timeZone: "Asia/Tokyo") }';
const functions = 'export function tick() {}\nexport function yearly() {}';

let tenant, jobs;
beforeAll(async () => {
  tenant = await createTenant();
  jobs = jobsOf(tenant);
});

const deploy = (source) => succeeded(tenant.deploy(source, { functions, allow: ['breaking'] }));
const stored = () =>
  tenant.sql('SELECT name, next_at FROM terrace_events.job_schedules WHERE tenant_id = $1 ORDER BY name', [tenant.id]);
const marks = (condition = 'true') =>
  inRegistry(`SELECT FROM terrace.relay_marks WHERE tenant_id = $1 AND ${condition}`, [tenant.id]);
const isLeftAlone = async () => (await marks(`due_at < now() + interval '5 minutes'`)).length === 0;

async function firesAgain(of = jobs) {
  const before = await of.count('name=tick');
  await eventually(async () => (await of.count('name=tick&status=succeeded')) > before);
}

test('a deploy starts a schedule, and the list gives its next firing', async () => {
  await deploy(`${TICKING}\n${YEARLY}`);
  await firesAgain();
  expect(await succeeded(tenant.admin.get('/schedules'))).toMatchObject({
    paused: false,
    items: [
      { name: 'tick', timeZone: 'UTC', lastRunId: expect.any(String) },
      { name: 'yearly', nextAt: expect.stringMatching(/-12-31T15:00:00.000Z$/), lastFiredAt: null },
    ],
  });
  expect((await jobs.list())[0]).toMatchObject({ trigger: 'schedule' });
});

test('one schedule or all are paused and resumed, and a tenant with none due is not visited', async () => {
  const env = { TERRACE_URL: shared.controlUrl, TERRACE_TOKEN: tenant.key, TERRACE_TENANT: tenant.slug };
  await runCli(['schedule', 'pause', 'tick'], { env });
  expect((await runCli(['schedule', 'list'], { env })).stdout).toMatch(/tick .* paused .*\nyearly .*-12-31T15/);
  await eventually(isLeftAlone);

  await succeeded(tenant.admin.patch('/schedules', { paused: true }));
  expect((await tenant.admin.patch('/schedules/tick', { paused: false })).body).toMatchObject({ nextAt: null });
  await eventually(async () => expect(await marks()).toEqual([]));
  await succeeded(tenant.admin.patch('/schedules', { paused: false }));
  await firesAgain();
  expect((await tenant.admin.patch('/schedules/nope', { paused: true })).status).toBe(404);
});

test('a suspended or deleted tenant fires nothing, and makes up for all that it missed with one run', async () => {
  await succeeded(tenant.admin.post('/suspend'));
  await eventually(isLeftAlone);
  await tenant.sql(
    `UPDATE terrace_events.job_schedules SET next_at = now() - interval '3 years' WHERE tenant_id = $1`,
    [tenant.id],
  );
  await succeeded(tenant.admin.delete(''));
  await succeeded(tenant.admin.post('/restore'));
  await eventually(isLeftAlone);
  expect(await jobs.list('name=yearly')).toEqual([]);

  await succeeded(tenant.admin.post('/resume'));
  await firesAgain();
  await eventually(async () => expect(await jobs.list('name=yearly')).toMatchObject([{ status: 'succeeded' }]));
});

test('jobs wait through maintenance', async () => {
  await succeeded(tenant.admin.patch('/settings', { maintenance: { enabled: true } }));
  const { id } = await jobs.start('yearly');
  await eventually(async () => expect(await marks(`due_at > now() + interval '30 seconds'`)).toHaveLength(1));
  expect(await jobs.show(id)).toMatchObject({ status: 'queued' });
  await succeeded(tenant.admin.patch('/settings', { maintenance: { enabled: false } }));
  await jobs.until(id, 'succeeded');
});

test('a deploy ends a schedule, and a rollback brings it back', async () => {
  await deploy('job tick()');
  await eventually(async () => expect([await stored(), await marks()]).toEqual([[], []]));
  await succeeded(tenant.admin.post('/rollback?wait=true', { version: 1, allow: ['breaking'] }));
  await firesAgain();
});

test('a purge leaves nothing of a tenant', async () => {
  await succeeded(operator.delete(`/tenants/${tenant.slug}?purge=true&wait=true`));
  expect(await tenant.sql('SELECT FROM terrace_events.job_runs WHERE tenant_id = $1', [tenant.id])).toEqual([]);
  await eventually(async () => expect([await stored(), await marks()]).toEqual([[], []]));
});

test("a rollout starts the schedules of a fleet's members, and a new member has them from the start", async () => {
  const fleet = uniqueName();
  await succeeded(operator.post('/fleets', { name: fleet }));
  const early = await createTenant({ fleet });
  await succeeded(operator.post(`/fleets/${fleet}/rollouts?wait=true`, { source: TICKING, functions }));
  const members = [early, await createTenant({ fleet })];
  await Promise.all(members.map((member) => firesAgain(jobsOf(member))));
  for (const { admin } of members) await succeeded(admin.patch('/schedules', { paused: true }));
});
