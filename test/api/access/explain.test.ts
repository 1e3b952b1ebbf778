import type { Explanation } from '#query';
import { createTenant, succeeded, type TestTenant, type TestUser } from '../../support/index.ts';
import { outcome } from '../auth/auth.fixture.ts';
import { SCHEMA } from './access.fixture.ts';

let tenant: TestTenant;
let users: Record<'owner' | 'member' | 'stranger', TestUser>;
beforeAll(async () => {
  tenant = await createTenant({ schema: SCHEMA });
  users = { owner: await tenant.user(), member: await tenant.user(), stranger: await tenant.user() };
  await seed();
});

async function seed() {
  await succeeded(tenant.service.delete('/api/project?id__isnull=false'));
  const ownerId = users.owner.id;
  const live = { id: 2, ownerId, stage: 'LIVE', pin: 'hunter2', orgId: '9007199254740993' };
  await succeeded(tenant.service.post('/api/project', [{ id: 1, ownerId, budget: 5 }, live]));
  await succeeded(tenant.service.post('/api/member', { id: 1, projectId: 1, userId: users.member.id }));
}

const stored = (name: keyof typeof users) => ({ kind: 'stored', id: users[name].id });
const ask = (principal: object, question: object) =>
  tenant.admin.post<Explanation>('/explain', { principal, model: 'Project', ...question });

test('each rule is shown with the values of its parts, and secrets are kept back', async () => {
  const { body, text } = await ask(stored('owner'), { action: 'delete', id: 2 });
  expect(body).toMatchObject({
    allowed: false,
    reason: expect.stringMatching(/line \d+ denies the delete of Project/),
  });
  expect(body.checks[0]?.rules[2]).toMatchObject({ held: false, parts: [{ matches: 0 }] });
  expect(body.checks[1]?.rules[1]).toMatchObject({
    effect: 'deny',
    held: true,
    parts: [
      { text: 'stage != DRAFT', value: true, parts: [{ text: 'stage', value: 'LIVE' }] },
      { text: 'pin == "keep"', value: false, parts: [{ text: 'pin', value: '[redacted]' }] },
    ],
  });
  expect(text).not.toContain('hunter2');
  expect(await tenant.sql(body.sql.text, body.sql.values)).toEqual([{ allowed: false }]);
});

test('the principal can be made up, anonymous or a service, and the record proposed', async () => {
  const allowed = async (principal: object, question: object = { id: 2 }) =>
    (await succeeded(ask(principal, { action: 'read', ...question }))).allowed;
  const withOrg = (orgId: string) =>
    tenant.admin.post(
      '/explain',
      `{"principal":{"kind":"user","claims":{"orgId":${orgId}}},"model":"project","action":"read","id":2}`,
    );
  expect((await withOrg('9007199254740993')).body).toMatchObject({ allowed: true, hiddenFields: ['budget', 'memo'] });
  expect((await withOrg('9007199254740992')).body).toMatchObject({ allowed: false });
  expect(await allowed({ kind: 'user', grants: [{ role: 'reader', scope: 2 }] })).toBe(true);
  expect(await allowed({ ...stored('owner'), scopes: ['note.*'] })).toBe(false);
  expect(await allowed({ kind: 'anonymous' })).toBe(false);
  expect(await allowed({ kind: 'service' })).toBe(true);
  expect(await allowed({ kind: 'user', id: 'u' }, { data: { ownerId: 'u' } })).toBe(true);
});

test('nothing changes, not even a sequence', async () => {
  const state = () =>
    tenant.sql('SELECT sequencename, last_value FROM pg_sequences WHERE schemaname = $1 ORDER BY 1', [
      tenant.namespace,
    ]);
  const before = await state();
  expect((await ask(stored('owner'), { action: 'create', data: {} })).body.allowed).toBe(true);
  expect((await ask(stored('owner'), { action: 'update', id: 1, data: { name: 'new' } })).body.allowed).toBe(true);
  expect(await state()).toEqual(before);
  expect((await tenant.service.get('/api/project/1')).body).toMatchObject({ name: '' });
});

test.each([
  [{ action: 'read' }, '422 validation_failed'],
  [{ action: 'read', id: 99 }, '404 not_found'],
  [{ action: 'read', id: 1, model: 'Nothing%' }, '404 model_not_found'],
  [{ action: 'create', id: 1 }, '422 validation_failed'],
  [{ action: 'create', data: { members: [{ userId: 'u' }] } }, '422 validation_failed'],
  [{ action: 'update', id: 1, data: { budget: 'much' } }, '422 validation_failed'],
  [{ action: 'update', id: 1, data: { budget: { multiply: 2_000_000_000 } } }, '200'],
])('%j answers %s', async (question, expected) => {
  expect(await outcome(ask(stored('owner'), question))).toBe(expected);
});

test('users learn what they may do, and nothing of a record that they cannot read', async () => {
  const { body } = await users.member.get<{ fields: object }>('/permissions/project/1');
  expect(body).toMatchObject({
    update: true,
    delete: false,
    fields: { name: { read: true, update: true }, budget: { read: false, update: false }, id: { update: false } },
  });
  expect(body.fields).not.toHaveProperty('memo');
  const detailOf = async (id: number) =>
    (await users.stranger.get<{ detail: string }>(`/permissions/project/${id}`)).body.detail;
  expect([await detailOf(1), await detailOf(99)]).toEqual(Array(2).fill('There is no such Project.'));
  expect((await users.member.get('/permissions/project')).body).toMatchObject({ read: 'some' });
  const reader = await tenant.user({ roles: ['reader'] });
  expect((await reader.get('/permissions/note')).body).toEqual({
    read: 'all',
    create: 'none',
    update: 'none',
    delete: 'none',
  });
  expect((await tenant.anonymous.get('/openapi.json')).text).toContain('/permissions/{model}/{id}');
});

const METHODS = { read: 'GET', create: 'POST', update: 'PATCH', delete: 'DELETE' };

test.each([
  ['project', 'read', 1, undefined, 'owner member'],
  ['project', 'create', undefined, { budget: 1 }, 'owner member stranger'],
  ['project', 'create', undefined, { ownerId: 'other' }, ''],
  ['project', 'update', 1, { name: 'x', budget: 5 }, 'owner'],
  ['project', 'update', 1, { budget: { increment: 1 } }, 'owner'],
  ['project', 'update', 1, { ownerId: 'other' }, 'member'],
  ['project', 'delete', 1, undefined, 'owner'],
  ['project', 'delete', 2, undefined, ''],
  ['member', 'update', 1, { projectId: 2 }, ''],
  ['member', 'update', 1, { userId: 'other' }, ''],
  ['member', 'create', undefined, { projectId: 1, userId: 'other' }, 'member'],
] as const)('the verdict on %s %s %j %j is what the runtime does', async (model, action, id, data, expected) => {
  for (const name of ['owner', 'member', 'stranger'] as const) {
    const { allowed } = await succeeded(ask(stored(name), { model, action, id, data }));
    const { status } = await users[name].request(METHODS[action], `/api/${model}${id ? `/${id}` : ''}`, data);
    expect([name, allowed, status < 300]).toEqual([name, expected.includes(name), allowed]);
    if (allowed && action !== 'read') await seed();
  }
});
