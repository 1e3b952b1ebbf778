import { sweepRuns } from '#jobs';
import { createTenant, eventually, onTier, runCli, shared, succeeded, testConnections } from '../../support/index.ts';
import { startReceiver } from '../events/events.fixture.ts';
import { jobsOf } from './jobs.fixture.ts';

const schema = (more = 'job doomed()') => `
model Note {
  id   Int     @id @default(autoincrement())
  text String
  big  BigInt?
}
model Post {
  id        Int     @id
  published Boolean @default(false)
  email     String? @pii
  @@emit(created, updated)
}
job note(text: String, big: BigInt?)
job flaky(text: String, until: Int) { @@attempts(2) }
job call(text: String, url: String) { @@attempts(1) }
job endless {
  @@attempts(1)
  @@timeout("200ms")
}
job announce { @@on(Post.created, where: published) }
mutation procedure later(text: String, key: String?, delay: Int?, fail: Boolean?): String {
  @@allow(true)
}
${more}`;

const functions = `
export async function note(ctx, args) {
  await ctx.db.note.create(args);
  ctx.log.info('noted \\0 \\ud800');
}
export async function flaky(ctx, { text, until }) {
  await ctx.db.note.create({ text });
  ctx.log.warn('attempt ' + ctx.job.attempt);
  if (ctx.job.attempt < until) throw new Error('not yet');
}
export async function call(ctx, { text, url }) {
  await ctx.db.note.create({ text });
  await ctx.fetch(url, { method: 'POST', body: '{}' });
}
export function endless() {
  for (;;);
}
export async function announce(ctx) {
  await ctx.db.note.create({ text: ctx.event.type + ' ' + ctx.event.recordId });
}
export async function later(ctx, { text, key, delay, fail }) {
  const id = await ctx.enqueue('note', { text }, { key: key ?? undefined, delay: delay ?? undefined });
  if (fail) ctx.fail(409, 'Not today.');
  return id;
}
export function doomed() {}`;

let tenant, jobs;
beforeAll(async () => {
  tenant = await createTenant();
  await succeeded(tenant.deploy(schema(), { functions }));
  jobs = jobsOf(tenant);
});

const notes = async (text) => (await succeeded(tenant.service.get(`/api/note?text=${text}`))).items;
const later = (args) => tenant.anonymous.post('/rpc/later', args);
const runs = (text, id) => tenant.sql(`UPDATE terrace_events.job_runs SET ${text} WHERE id = $1`, [id]);

test('a job runs now with every digit of its arguments, and keeps what it logged', async () => {
  const big = '9007199254740993';
  const run = await succeeded(tenant.admin.post('/jobs?wait=true', `{"name":"note","args":{"text":"a","big":${big}}}`));
  expect(run).toMatchObject({ status: 'succeeded', trigger: 'manual', attempts: 1, args: { big }, event: null });
  expect(await notes('a')).toMatchObject([{ big }]);
  expect(await jobs.attempts(run.id)).toMatchObject([
    { number: 1, outcome: 'succeeded', logs: [{ level: 'info', message: expect.stringMatching(/^noted/) }] },
  ]);
});

test.each([
  [{ name: 'nope' }, /name: .*declares note, flaky/],
  [{ name: 'note' }, /text/],
  [{ name: 'note', args: { text: 'a', colour: 1 } }, /colour/],
  [{ name: 'note', args: [] }, /args/],
  [{ name: 'endless', delaySeconds: -1 }, /delaySeconds/],
  [{ name: 'endless', key: 'k'.repeat(201) }, /key/],
  [{ name: 'note', args: { text: 'x'.repeat(70_000) } }, /jobArguments/],
])('bad request %# is refused with its cause', async (body, cause) => {
  const { status, body: problem } = await tenant.admin.post('/jobs', body);
  expect([400, 422]).toContain(status);
  expect(problem.detail).toMatch(cause);
});

test('a failed attempt writes nothing and is retried after a pause; the last one ends in the failed set', async () => {
  const [mended, hopeless] = await Promise.all([2, 3].map((until) => jobs.run('flaky', { text: `f${until}`, until })));
  expect(mended).toMatchObject({ status: 'succeeded', attempts: 2, error: null });
  expect(await notes('f2')).toHaveLength(1);
  expect(await notes('f3')).toEqual([]);
  const [first, second] = await jobs.attempts(hopeless.id);
  expect(first).toMatchObject({ outcome: 'failed', logs: [{ message: 'attempt 1' }, { level: 'error' }] });
  expect(second.error.message).toMatch(/not yet[^]*line 9\b|line 9\b[^]*not yet/);
  expect(Date.parse(second.startedAt) - Date.parse(first.finishedAt)).toBeGreaterThan(1700);
  expect(await jobs.list('status=failed')).toMatchObject([{ id: hopeless.id, error: second.error }]);

  expect((await tenant.admin.post(`/jobs/${mended.id}/retry`)).body).toMatchObject({ code: 'invalid_state' });
  expect((await tenant.admin.post('/jobs/retry', { name: 'note' })).body).toEqual({ count: 0 });
  expect((await tenant.admin.post('/jobs/retry')).body).toEqual({ count: 1 });
  await jobs.until(hopeless.id, 'succeeded');
  expect(await notes('f3')).toHaveLength(1);
});

test('a job that outlasts its timeout fails', async () => {
  expect(await jobs.run('endless')).toMatchObject({
    status: 'failed',
    error: { message: expect.stringContaining('200') },
  });
});

test('what a mutation enqueues commits with it or not at all', async () => {
  expect((await later({ text: 'undone', fail: true })).status).toBe(409);
  const { result: id } = await succeeded(later({ text: 'done', delay: 300 }));
  await jobs.until(id, 'succeeded');
  const { createdAt, startedAt, trigger } = await jobs.show(id);
  expect(trigger).toBe('enqueue');
  expect(Date.parse(startedAt) - Date.parse(createdAt)).toBeGreaterThanOrEqual(290);
  expect(await tenant.sql(`SELECT FROM terrace_events.job_runs WHERE args::text LIKE '%undone%'`)).toEqual([]);
});

test('a key admits one waiting run, and is free again once that has started or been cancelled', async () => {
  const enqueue = async () => (await succeeded(later({ text: 'keyed', key: 'k', delay: 3_600_000 }))).result;
  const [first, ...others] = await Promise.all([1, 2, 3, 4].map(enqueue));
  expect(others).toEqual([first, first, first]);
  expect(await succeeded(tenant.admin.post(`/jobs/${first}/cancel`))).toMatchObject({ status: 'cancelled' });
  const second = await enqueue();
  expect(second).not.toBe(first);
  expect(await succeeded(tenant.admin.post(`/jobs/${first}/retry?wait=true`))).toMatchObject({ status: 'succeeded' });
  expect((await tenant.admin.post('/jobs/cancel', { name: 'note' })).body).toEqual({ count: 1 });

  const receiver = await startReceiver(() => undefined);
  const request = { key: 'k', args: { text: 'held', url: receiver.url } };
  const running = await jobs.start('call', request);
  await receiver.next(1);
  const waiting = await jobs.start('call', { ...request, delaySeconds: 3600 });
  expect(waiting.id).not.toBe(running.id);
  for (const { id } of [running, waiting]) await succeeded(tenant.admin.post(`/jobs/${id}/cancel`));
  await eventually(async () => expect(await jobs.attempts(running.id)).toMatchObject([{ outcome: 'cancelled' }]));
  expect(await notes('held')).toEqual([]);
});

test('an attempt that has lost its lease cannot commit, and costs the run no attempt', async () => {
  const answers = [];
  const receiver = await startReceiver(() => new Promise((resolve) => answers.push(resolve)));
  const { id } = await jobs.start('call', { args: { text: 'once', url: receiver.url } });
  await receiver.next(1);
  // The worker renews its lease each second, so the relay may have to be sent more than once.
  await eventually(async () => {
    if (answers.length === 2) return true;
    await runs(`due_at = CASE WHEN attempts = 1 THEN now() ELSE due_at END`, id);
    await tenant.admin.post('/jobs/retry', { name: 'none' });
    return false;
  });
  for (const answer of answers) answer(204);
  await jobs.until(id, 'succeeded');
  expect(await jobs.attempts(id)).toMatchObject([{ outcome: 'interrupted' }, { outcome: 'succeeded' }]);
  expect(await notes('once')).toHaveLength(1);
});

test('an event starts a job when it meets the condition', async () => {
  await succeeded(tenant.service.post('/api/post', { id: 1 }));
  await succeeded(tenant.service.patch('/api/post/1', { published: true }));
  await succeeded(tenant.service.post('/api/post', { id: 2, published: true, email: 'a@example.com' }));
  await eventually(async () => expect(await notes('Post.created%202')).toHaveLength(1));
  const started = await jobs.list('name=announce');
  expect(started).toMatchObject([{ trigger: 'event', requestId: expect.any(String) }]);
  expect((await jobs.show(started[0].id)).event).toEqual({
    id: expect.any(String),
    type: 'Post.created',
    timestamp: expect.stringMatching(/Z$/),
    recordId: '2',
    data: { id: 2, published: true, email: '[redacted]' },
  });
});

test('a run whose job a deploy has removed fails at once, even if nothing marks its tenant', async () => {
  const { id } = await jobs.start('doomed', { delaySeconds: 3600 });
  await succeeded(tenant.deploy(schema(''), { functions, allow: ['breaking'] }));
  await runs('due_at = now()', id);
  await jobs.until(id, 'failed');
  expect(await jobs.show(id)).toMatchObject({ attempts: 1, error: { code: 'not_found' } });
});

test('runs are listed in pages, counted by job, and out of reach of another tenant', async () => {
  const all = await jobs.list();
  const first = await succeeded(tenant.admin.get('/jobs?limit=3&count=true'));
  const rest = await succeeded(tenant.admin.get(`/jobs?limit=100&cursor=${first.nextCursor}`));
  expect([...first.items, ...rest.items]).toEqual(all);
  expect(first.total).toBe(all.length);
  expect((await succeeded(tenant.admin.get('/job-definitions?limit=1'))).items).toMatchObject([
    { name: 'announce', events: [{ type: 'Post.created', where: 'published' }], runs: { succeeded: 1, failed: 0 } },
  ]);

  const other = await createTenant();
  const failed = all.find(({ status }) => status === 'failed');
  expect((await other.admin.get(`/jobs/${failed.id}`)).status).toBe(404);
  expect((await other.admin.get(`/jobs/${failed.id}/logs`)).status).toBe(404);
  expect((await other.admin.post(`/jobs/${failed.id}/retry`)).status).toBe(404);
  expect((await other.admin.post('/jobs/retry')).body).toEqual({ count: 0 });
});

test('the CLI runs a job, and shows, retries and cancels runs', async () => {
  const env = { TERRACE_URL: shared.controlUrl, TERRACE_TOKEN: tenant.key, TERRACE_TENANT: tenant.slug };
  const cli = (...args) => runCli(['job', ...args], { env });
  const [failed] = await jobs.list('name=endless');
  const waiting = await jobs.start('note', { args: { text: 'never' }, delaySeconds: 3600 });
  const [good, bad, shown, listed, cancelled, vague] = await Promise.all([
    cli('run', 'note', '--args', '{"text":"cli"}', '--wait'),
    cli('run', 'endless', '--wait'),
    cli('show', failed.id),
    cli('list', '--status', 'failed'),
    cli('cancel', waiting.id),
    cli('retry'),
  ]);
  expect(good).toMatchObject({ code: 0, stdout: expect.stringMatching(/succeeded\n.* info +noted/) });
  expect(bad).toMatchObject({ code: 1, stdout: expect.stringContaining('failed') });
  expect(shown.stdout).toMatch(/status +failed/);
  expect(listed.stdout).toContain(failed.id);
  expect(cancelled.stdout).toBe('Cancelled 1 run.\n');
  expect(vague).toMatchObject({ code: 2, stderr: expect.stringContaining('--all') });
});

test('retention keeps a failed run longer than one that succeeded', async () => {
  const [[succeededRun], [young, old]] = [await jobs.list('status=succeeded'), await jobs.list('status=failed')];
  for (const { id } of [succeededRun, young]) await runs(`finished_at = now() - interval '8 days'`, id);
  await runs(`finished_at = now() - interval '31 days'`, old.id);
  const before = await jobs.list();
  await sweepRuns(testConnections().database(tenant.databaseUrl));
  expect(await jobs.list()).toEqual(before.filter(({ id }) => id !== succeededRun.id && id !== old.id));
});

test('a tier bounds the jobs that run at once and those that wait, or withholds them', async () => {
  await onTier(tenant, { limits: { concurrentJobs: 1, queuedJobs: 2 } });
  const receiver = await startReceiver(() => undefined);
  const request = { name: 'call', args: { text: 'tier', url: receiver.url } };
  const { id } = await succeeded(tenant.admin.post('/jobs', request));
  await receiver.next(1);
  await succeeded(tenant.admin.post('/jobs', request));
  await eventually(async () =>
    expect((await tenant.admin.post('/jobs', request)).body).toMatchObject({
      status: 429,
      limit: { name: 'queuedJobs' },
    }),
  );
  expect((await later({ text: 'full' })).status).toBe(429);
  expect(await jobs.list('status=running')).toMatchObject([{ id }]);
  await succeeded(tenant.admin.post('/jobs/cancel'));
  await succeeded(tenant.admin.post(`/jobs/${id}/cancel`));
  await eventually(() => jobs.run('note', { text: 'room' }));

  await onTier(tenant, { features: { jobs: false } });
  expect((await tenant.admin.post('/jobs', request)).body).toMatchObject({ code: 'feature_not_in_tier' });
});
