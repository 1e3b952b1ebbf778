import { createTenant, eventually, onTier, succeeded } from '../../support/index.ts';
import { gauge, startReceiver } from '../events/events.fixture.ts';
import { jobsOf } from './jobs.fixture.ts';

const BACKLOG = 50_000;

async function tenantWithJobs() {
  const tenant = await createTenant();
  const functions = `export function bulk() {}
    export function urgent() {}
    export const call = (ctx, { url }) => ctx.fetch(url, { method: 'POST', body: '{}' });`;
  await succeeded(tenant.deploy('job bulk()\njob urgent()\njob call(url: String) { @@attempts(1) }', { functions }));
  return { ...tenant, ...jobsOf(tenant) };
}

let quiet;
beforeAll(async () => {
  quiet = await tenantWithJobs();
});

test("a tenant's 50,000 queued jobs hold up neither another tenant's one nor its own other jobs", async () => {
  const busy = await tenantWithJobs();
  // More lanes than the worker has places.
  await onTier(busy, { limits: { concurrentJobs: 10 } });
  await busy.sql(
    `INSERT INTO terrace_events.job_runs (tenant_id, id, name, trigger, due_at)
     SELECT $1, gen_random_uuid(), 'bulk', 'enqueue', now() - interval '1 hour' FROM generate_series(1, ${BACKLOG})`,
    [busy.id],
  );
  try {
    await busy.start('bulk');
    await eventually(async () => (await busy.count('status=succeeded')) >= 50);
    const late = await Promise.all([quiet.run('urgent'), busy.run('urgent')]);
    expect(late).toMatchObject([{ status: 'succeeded' }, { status: 'succeeded' }]);
    expect(await busy.count('status=queued')).toBeGreaterThan(BACKLOG * 0.9);
    await eventually(async () => expect(await gauge('terrace_job_queue_depth')).toBeGreaterThan(BACKLOG * 0.8));
    expect(await gauge('terrace_job_oldest_age_seconds')).toBeGreaterThan(3600);
  } finally {
    await succeeded(busy.admin.delete('?purge=true&wait=true'));
  }
});

test("a tenant's jobs that hang leave room for another's", async () => {
  const [slow, receiver] = await Promise.all([tenantWithJobs(), startReceiver(() => undefined)]);
  await onTier(slow, { limits: { concurrentJobs: 10 } });
  await Promise.all(Array.from({ length: 10 }, () => slow.start('call', { args: { url: receiver.url } })));
  await receiver.next(2);
  expect(await quiet.run('urgent')).toMatchObject({ status: 'succeeded' });
  expect(await slow.count('status=failed')).toBe(0);
  await succeeded(slow.admin.post('/jobs/cancel'));
  for (const { id } of await slow.list('status=running')) await slow.admin.post(`/jobs/${id}/cancel`);
});
