import { createTenant, eventually, operator, succeeded, testConnections } from '../../support/index.ts';
import { sweepEvents } from '#events';
import { openStream, summary } from './events.fixture.ts';

const EMIT = '@@emit(created, updated, deleted)';
const schema = `
model Team {
  id     Int     @id
  name   String  @default("")
  tasks  Task[]
  badges Badge[]
  labels Label[]
  ${EMIT}
}
model Task {
  id     Int  @id
  teamId Int
  team   Team @relation(fields: [teamId], references: [id], onDelete: Cascade)
  @@audit(false)
  ${EMIT}
}
model Badge {
  id     Int   @id
  teamId Int?
  team   Team? @relation(fields: [teamId], references: [id], onDelete: SetNull)
  @@emit(updated)
}
model Page {
  id Int @id
  @@soft_delete
  ${EMIT}
}
model Label {
  id     Int     @id
  teams  Team[]
  quiets Quiet[]
  ${EMIT}
}
model Quiet {
  id     Int     @id
  labels Label[]
}`;

let tenant;
beforeAll(async () => {
  tenant = await createTenant({ schema });
});

const outbox = (of = tenant) =>
  of.sql(`SELECT model || '.' || kind || ' ' || record_id AS event FROM terrace_events.outbox WHERE tenant_id = $1`, [
    of.id,
  ]);

async function emittedBy(method, path, body?) {
  const before = (await outbox()).map(({ event }) => event);
  const { status } = await tenant.service.request(method, path, body);
  const after = (await outbox()).map(({ event }) => event);
  for (const event of before) after.splice(after.indexOf(event), 1);
  return { ok: status < 300, events: after.toSorted() };
}

test.each([
  ['POST', '/api/team', { id: 1, tasks: [{ id: 1 }], badges: [{ id: 1 }] }, ['Task.created 1', 'Team.created 1']],
  ['POST', '/api/team', [{ id: 2 }, { id: 3 }], ['Team.created 2', 'Team.created 3']],
  ['PATCH', '/api/team/1', { name: 'a' }, ['Team.updated 1']],
  ['PUT', '/api/team/2', { name: 'b' }, ['Team.updated 2']],
  ['PATCH', '/api/team?id__gte=2', { name: 'c' }, ['Team.updated 2', 'Team.updated 3']],
  ['DELETE', '/api/team/1', undefined, ['Badge.updated 1', 'Task.deleted 1', 'Team.deleted 1']],
  ['POST', '/api/page', { id: 1 }, ['Page.created 1']],
  ['DELETE', '/api/page/1', undefined, ['Page.deleted 1']],
  ['POST', '/restore/page/1', undefined, ['Page.created 1']],
  ['DELETE', '/api/page/1', undefined, ['Page.deleted 1']],
  ['DELETE', '/api/page/1?purge=true', undefined, []],
  ['POST', '/api/quiet', { id: 1 }, []],
  ['POST', '/api/team?onConflict=id', [{ id: 3, name: 'd' }, { id: 4 }], ['Team.created 4', 'Team.updated 3']],
  ['POST', '/api/label', { id: 1 }, ['Label.created 1']],
  ['PUT', '/api/team/2/labels/1', undefined, ['Label.updated 1', 'Team.updated 2']],
  ['PUT', '/api/label/1/teams/2', undefined, []],
  ['DELETE', '/api/label/1/teams/2', undefined, ['Label.updated 1', 'Team.updated 2']],
  ['POST', '/api/team/2/labels', [{ id: 2 }, { id: 3 }], ['Label.created 2', 'Label.created 3', 'Team.updated 2']],
  ['PUT', '/api/quiet/1/labels/1', undefined, ['Label.updated 1']],
])('%s %s emits what it changed', async (method, path, body, events) => {
  expect(await emittedBy(method, path, body)).toEqual({ ok: true, events });
});

test('a write that is rolled back emits nothing', async () => {
  expect(await emittedBy('POST', '/api/team', [{ id: 9 }, { id: 2 }])).toEqual({ ok: false, events: [] });
  const operations = [9, 2].map((id) => ({ method: 'POST', path: '/api/team', body: { id } }));
  expect((await tenant.service.post('/batch', { operations })).status).toBe(409);
  expect(await outbox()).not.toContainEqual({ event: 'Team.created 9' });
});

test('an event that commits late, and that no runtime announces, comes after those that overtook it', async () => {
  await eventually(async () => {
    const waiting = 'SELECT FROM terrace_events.outbox WHERE tenant_id = $1 AND position IS NULL';
    expect(await tenant.sql(waiting, [tenant.id])).toEqual([]);
  });
  const stream = await openStream(tenant.service);
  const [overtaker] = await testConnections()
    .database(tenant.databaseUrl)
    .transaction(async (slow) => {
      await slow.query({
        text: `INSERT INTO terrace_events.outbox (tenant_id, schema_hash, layout, model, kind, record_id, data, snapshot)
               SELECT tenant_id, schema_hash, layout, model, kind, '20', data, snapshot || '{"id": "20"}'
                 FROM terrace_events.outbox WHERE tenant_id = $1 AND model = 'Team' AND kind = 'created' LIMIT 1`,
        values: [tenant.id],
      });
      await tenant.service.post('/api/team', { id: 21 });
      return stream.until('Team.created', 21);
    });
  const resumed = await openStream(tenant.service, '', { 'last-event-id': overtaker.id });
  expect(summary(await resumed.until('Team.created', 20))).toEqual(['Team.created 20']);
});

test('events past retention are swept, and a stream that needs them is told', async () => {
  await tenant.sql(
    `UPDATE terrace_events.outbox SET at = at - interval '8 days' WHERE tenant_id = $1 AND position <= 5`,
    [tenant.id],
  );
  const before = await outbox();
  await sweepEvents(testConnections().database(tenant.databaseUrl));
  expect(await outbox()).toHaveLength(before.length - 5);
  expect(summary(await (await openStream(tenant.service, '?after=4')).until('reset'))).toEqual(['reset']);
  expect(summary(await (await openStream(tenant.service, '?after=5')).until('Team.created', 20))).not.toContain(
    'reset',
  );
});

test("a purged tenant's events and webhooks go with it", async () => {
  await succeeded(tenant.admin.post('/webhooks', { url: 'http://127.0.0.1/unused', events: ['Team.created'] }));
  await succeeded(operator.delete(`/tenants/${tenant.slug}?purge=true&wait=true`));
  expect(await outbox()).toEqual([]);
  expect(await tenant.sql('SELECT FROM terrace_events.webhooks WHERE tenant_id = $1', [tenant.id])).toEqual([]);
});
