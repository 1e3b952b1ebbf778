import { parse } from 'csv-parse/sync';
import { createTenant, eventually, inRegistry, type TestTenant } from '../../support/index.ts';

const DIGITS = '{"price": 12345678901234567890.123456789,\n"big": 9007199254740993}';

interface Listing {
  items: { id: string }[];
  nextCursor: string | null;
}

let tenant: TestTenant;

const registry = (text: string, { id }: TestTenant) => inRegistry(text, [id]);
const ids = async (query: string) =>
  (await tenant.admin.get<Listing>(`/audit?${query}`)).body.items.map(({ id }) => id);
const verify = async ({ admin }: TestTenant) => (await admin.post('/audit/verify')).body;

function fill(target: TestTenant, count: number, at = 'now()', after = `'{}'`) {
  return target.sql(`INSERT INTO ${target.namespace}._terrace_audit (at, model, record_id, action, actor_type, after)
              SELECT ${at}, 'Filler', n, 'create', 'service', ${after} FROM generate_series(1, ${count}) n`);
}

beforeAll(async () => {
  tenant = await createTenant();
  await tenant.sql(
    `INSERT INTO ${tenant.namespace}._terrace_audit (at, model, record_id, action, actor_type, actor_id, request_id, after)
     VALUES ('2020-01-01T00:00:00Z',        'Post', '1',    'create', 'user',    'ann', 'r1', $1),
            ('2020-01-01T00:00:00.000001Z', 'Post', '1',    'update', 'service', 'key', 'r2', '{}'),
            ('2020-01-02T00:00:00Z',        'Tag',  '=1+1', 'delete', 'user',    'ann', 'r2', NULL)`,
    [DIGITS],
  );
  await fill(tenant, 2100);
});

test('entries come newest first, with every digit', async () => {
  const { body, text } = await tenant.admin.get('/audit?model=Post&recordId=1&count=true');
  expect(body).toMatchObject({
    items: [
      { id: '2', at: '2020-01-01T00:00:00.000001Z', action: 'update', actor: { type: 'service', id: 'key' } },
      { id: '1', at: '2020-01-01T00:00:00.000Z', model: 'Post', recordId: '1', requestId: 'r1', before: null },
    ],
    nextCursor: null,
    total: 2,
  });
  expect(text).toContain(DIGITS);
});

test.each([
  ['id=2', ['2']],
  ['action=delete', ['3']],
  ['actor=ann', ['3', '1']],
  ['actorType=user&model=Tag', ['3']],
  ['requestId=r2', ['3', '2']],
  ['since=2020-01-01T00:00:00.000001Z&until=2020-01-02T01:00:00%2B01:00', ['2']],
  ['model=%25', []],
])('%s finds %j', async (query, expected) => {
  expect(await ids(query)).toEqual(expected);
});

test('pages add up to the whole, and a cursor is worthless in another tenant', async () => {
  const seen: string[] = [];
  let page: Listing | undefined;
  let cursor = '';
  while (page?.nextCursor !== null) {
    cursor = page ? `&cursor=${page.nextCursor}` : '';
    page = (await tenant.admin.get<Listing>(`/audit?limit=701${cursor}`)).body;
    seen.push(...page.items.map(({ id }) => id));
  }
  expect(seen).toEqual(Array.from({ length: 2103 }, (_, index) => String(2103 - index)));
  expect((await (await createTenant()).admin.get(`/audit?${cursor}`)).body).toMatchObject({ code: 'invalid_cursor' });
});

test('a page of very large entries ends early, with a cursor', async () => {
  const large = await createTenant();
  await fill(large, 3, 'now()', `to_json(repeat('x', 9000000))`);
  const first = (await large.admin.get<Listing>('/audit')).body;
  const second = (await large.admin.get<Listing>(`/audit?cursor=${first.nextCursor}`)).body;
  expect([first.items.length, second.items.length, second.nextCursor]).toEqual([2, 1, null]);
});

test('an export has one line for each entry, oldest first', async () => {
  const lines = (await tenant.admin.get('/audit/export')).text.trimEnd().split('\n');
  expect(lines.map((line) => JSON.parse(line).id)).toEqual(
    Array.from({ length: 2103 }, (_, index) => String(index + 1)),
  );
  expect(lines[0]).toContain(DIGITS.replace('\n', ' '));
});

test('a CSV export keeps the records whole and holds no formula', async () => {
  const { text } = await tenant.admin.get('/audit/export?format=csv&actor=ann');
  expect(parse(text, { columns: true })).toMatchObject([{ id: '1', after: DIGITS }, { recordId: "'=1+1" }]);
});

test('verify passes, then names what was altered, and does not trust a log whose anchor is gone', async () => {
  const answers = await Promise.all([verify(tenant), verify(tenant), verify(tenant)]);
  for (const answer of answers) expect(answer).toEqual({ ok: true, checked: 2103, unsealed: 0, fault: null });
  await tenant.sql(`UPDATE ${tenant.namespace}._terrace_audit SET actor_id = 'bob' WHERE id = 1500`);
  expect(await verify(tenant)).toMatchObject({
    ok: false,
    checked: 1499,
    fault: { entryId: '1500', reason: 'altered' },
  });
  await registry('DELETE FROM terrace.audit_anchors WHERE tenant_id = $1', tenant);
  expect(await verify(tenant)).toMatchObject({ ok: false, fault: { reason: 'anchor_broken' } });
});

test('writes through either server are sealed in the background, and retention trims what has expired', async () => {
  const schema = 'model Note {\n  id Int @id\n}';
  const busy = await createTenant({ schema, mode: 'database' });
  await fill(busy, 5, `now() - interval '31 days'`);
  await verify(busy);
  const sealedUpTo = (id: string) =>
    eventually(async () => {
      const seals = await busy.sql(`SELECT max(last_id) AS id FROM ${busy.namespace}._terrace_audit_seals`);
      expect(seals).toEqual([{ id }]);
      expect(await registry('SELECT FROM terrace.audit_marks WHERE tenant_id = $1', busy)).toEqual([]);
    });
  expect((await busy.admin.patch('/settings', { audit: { retentionDays: 30 } })).status).toBe(200);
  await sealedUpTo('6');
  expect((await busy.service.post('/api/note', { id: 1 })).status).toBe(201);
  await sealedUpTo('7');
  expect((await busy.admin.get('/audit')).body).toMatchObject({
    items: [{ model: 'Note', after: { id: 1 } }, { model: 'terrace.settings' }],
  });
  expect(await verify(busy)).toMatchObject({ ok: true, checked: 2 });
});
