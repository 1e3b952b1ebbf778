import { createTenant, eventually, operator, signUp } from '../../support/index.ts';

const posts = (fields = '', rules = '') => `
model Post {
  id    Int    @id @default(autoincrement())
  title String
  ${fields}
  ${rules}
}`;

describe.each(['schema', 'database'] as const)('a tenant in %s mode', (mode) => {
  test('serves each version as soon as its deploy is done, and keeps the history', async () => {
    const tenant = await createTenant({ mode });
    const first = await tenant.deploy(posts());
    expect(first.status).toBe(200);
    expect(first.body).toMatchObject({
      version: 1,
      status: 'succeeded',
      steps: [{ kind: 'create_model', risk: 'safe', sql: expect.stringContaining('CREATE TABLE'), outcome: 'done' }],
    });
    await tenant.sql(`INSERT INTO "${tenant.namespace}"."Post" (title) VALUES ('Hello')`);

    const source = posts('views Int @default(7)', '@@allow("read", true)');
    expect((await tenant.deploy(source)).body).toMatchObject({
      version: 2,
      policies: [{ change: 'added', model: 'Post', rule: '@@allow("read", true)' }],
    });
    expect((await tenant.anonymous.get('/api/post/1')).body).toEqual({ id: 1, title: 'Hello', views: 7 });
    expect((await tenant.deploy(source)).body).toMatchObject({ version: 2, status: 'unchanged', steps: [] });

    expect((await tenant.admin.get('')).body.version).toBe(2);
    expect((await tenant.admin.get('/deployments/2')).body).toMatchObject({ source, actor: { type: 'operator' } });
    const page = (await tenant.admin.get('/deployments?limit=1&count=true')).body;
    expect(page).toMatchObject({ total: 2, items: [{ version: 2, steps: [{ durationMs: expect.any(Number) }] }] });
    const rest = await tenant.admin.get(`/deployments?limit=1&cursor=${page.nextCursor}`);
    expect(rest.body).toMatchObject({ items: [{ version: 1 }], nextCursor: null });
    expect((await tenant.admin.get('/deployments/3')).status).toBe(404);
    expect((await tenant.admin.get('/drift')).body).toEqual({ version: 2, drifted: false, differences: [] });
  });
});

describe('refusals', () => {
  let tenant;
  beforeAll(async () => {
    tenant = await createTenant({ schema: posts('note String?'), owner: await signUp() });
    await tenant.sql(`INSERT INTO "${tenant.namespace}"."Post" (title) VALUES ('Same'), ('Other'), ('Same')`);
  });
  afterEach(async () => expect((await tenant.admin.get('')).body.version).toBe(1));

  test('a bad schema is a 422 with its place', async () => {
    const { status, body } = await tenant.deploy('model Post {\n  id Itn @id\n}');
    expect([status, body.code]).toEqual([422, 'invalid_schema']);
    expect(body.errors[0]).toMatchObject({ line: 2, column: 6, message: expect.stringContaining('Itn') });
  });

  test('a risk that was not allowed is a 409 with the steps, and a likely rename is pointed out', async () => {
    const { status, body } = await tenant.deploy(posts('remark String?'), { allow: ['slow', 'breaking'] });
    expect([status, body.code, body.requires]).toEqual([409, 'risk_not_allowed', ['destructive']]);
    expect(body.steps.map(({ kind, risk }) => [kind, risk])).toEqual([
      ['add_field', 'safe'],
      ['drop_field', 'destructive'],
    ]);
    expect(body.warnings).toContainEqual({
      code: 'possible_rename',
      message: expect.stringContaining('@renamed_from("note")'),
    });
  });

  test('rows in the way are named, by a dry run too', async () => {
    const source = posts('note String?', '@@unique([title])');
    const blockers = [expect.objectContaining({ code: 'duplicate_values', model: 'Post', count: 2, rows: ['1', '3'] })];
    expect(await tenant.deploy(source)).toMatchObject({ status: 409, body: { code: 'preflight_failed', blockers } });
    const dryRun = await tenant.admin.post('/deployments', { source, dryRun: true });
    expect(dryRun).toMatchObject({ status: 200, body: { version: 1, status: 'planned', blockers } });
  });

  test('only the operator can attach SQL', async () => {
    const data = { up: 'SELECT 1', down: 'SELECT 1' };
    expect((await tenant.deploy(posts('note String?'), { data, allow: ['destructive'] })).status).toBe(403);
    const plan = await operator.post(`/tenants/${tenant.slug}/deployments`, { source: posts(), data, dryRun: true });
    expect(plan.body.steps.at(-1)).toMatchObject({ kind: 'run_sql', risk: 'destructive' });
  });

  test.each([
    ['/deployments', { source: posts(), allow: ['everything'] }, 422],
    ['/deployments', { source: 'model A {\n id Int @id // \u0000\n}' }, 422],
    ['/deployments', {}, 422],
    ['/rollback', { version: 9 }, 404],
    ['/rollback', { version: 1e12 }, 422],
    ['/artifacts/1-000000000000/restore', {}, 404],
  ])('POST %s with %j is a %i', async (path, body, status) => {
    expect((await tenant.admin.post(`${path}?wait=true`, body)).status).toBe(status);
  });
});

test('deploys that arrive together are applied one after the other', async () => {
  const tenant = await createTenant({ schema: posts() });
  const started = [];
  for (const fields of ['a Int?', 'a Int?\nb Int?', 'a Int?\nb Int?\nc Int?']) {
    started.push(await tenant.admin.post('/deployments', { source: posts(fields) }));
  }
  expect(started.map(({ status }) => status)).toEqual([202, 202, 202]);
  await eventually(async () => expect((await tenant.admin.get('')).body.version).toBe(4));
  expect((await tenant.service.get('/api/post?fields=a,b,c')).status).toBe(200);
});

test('dropped data can be listed, exported, rolled back to, restored and purged', async () => {
  const tenant = await createTenant({ schema: posts('price Decimal?') });
  const allow = ['destructive'];
  const price = async () => (await tenant.service.get('/api/post/1')).body.price;
  await tenant.sql(`INSERT INTO "${tenant.namespace}"."Post" (title, price) VALUES ('A', 12345678901234567890.10)`);
  await tenant.deploy(posts(), { allow });
  expect(await price()).toBeUndefined();
  expect((await tenant.admin.post('/rollback?wait=true', { version: 1 })).body).toMatchObject({ version: 3 });
  expect(await price()).toBe('12345678901234567890.10');

  await tenant.deploy(posts(), { allow });
  const { items } = (await tenant.admin.get('/artifacts')).body;
  expect(items).toMatchObject([{ kind: 'field', model: 'Post', field: 'price', version: 4, rows: 1 }]);
  const path = `/artifacts/${items[0].id}`;
  expect((await tenant.admin.get(`${path}/export`)).text).toBe('{"id":1,"price":"12345678901234567890.10"}\n');
  expect((await tenant.admin.post(`${path}/restore`, {})).status).toBe(409);

  await tenant.deploy(posts('price Decimal?'));
  expect(await price()).toBeNull();
  expect((await tenant.admin.post(`${path}/restore`, {})).body).toMatchObject({ restored: 1, skipped: 0 });
  expect(await price()).toBe('12345678901234567890.10');

  expect((await tenant.admin.delete('/artifacts')).status).toBe(400);
  expect((await tenant.admin.delete('/artifacts?olderThanDays=1')).body.purged).toEqual([]);
  expect((await tenant.admin.delete(path)).body.purged).toHaveLength(1);
  expect((await tenant.admin.get(`${path}/export`)).status).toBe(404);
});
