import { createTenant, succeeded } from '../../support/index.ts';
import { entriesOf, times } from './writes.fixture.ts';

const tenant = await createTenant({
  schema: `
model Patient {
  id       String  @id
  name     String  @default("")
  balance  Decimal @default(0)
  email    String? @pii
  finding  String? @sensitive
  password String? @writeonly
  ownerId  String? @default(auth().id)
  notes    String? @allow("read", ownerId == auth().id)
  shared   Boolean @default(false)
  @@allow("read", shared)
  @@allow("all", ownerId == auth().id)
}
model Token {
  value String @id @sensitive
}
model Gauge {
  id      Int @id @default(autoincrement())
  reading Int @default(0)
  limit   Int @default(0)
  @@audit(track: [limit])
}
model Org {
  id    String @id
  teams Team[]
  labels Label[]
}
model Label {
  id   String @id
  orgs Org[]
  @@allow("read", true)
}
model Team {
  orgId String
  name  String
  org   Org    @relation(fields: [orgId], references: [id], onDelete: Cascade)
  tasks Task[]
  seats Seat[]
  @@id([orgId, name])
  @@audit(false)
}
model Seat {
  orgId    String
  teamName String
  number   Int
  team     Team   @relation(fields: [orgId, teamName], references: [orgId, name], onDelete: Cascade)
  @@id([orgId, teamName, number])
}
model Task {
  id       Int     @id @default(autoincrement())
  revision Int     @version
  orgId    String?
  teamName String?
  team     Team?   @relation(fields: [orgId, teamName], references: [orgId, name], onDelete: SetNull)
}
model Node {
  id       Int    @id
  parentId Int?
  parent   Node?  @relation("tree", fields: [parentId], references: [id], onDelete: Cascade)
  children Node[] @relation("tree")
  twinId   Int?   @default(0)
  twin     Node?  @relation("twin", fields: [twinId], references: [id], onDelete: SetDefault, onUpdate: SetNull)
  twins    Node[] @relation("twin")
}`,
});
const { service } = tenant;
const [alice, bob] = await Promise.all([tenant.user(), tenant.user()]);
const log = `"${tenant.namespace}"._terrace_audit`;
const actionsOf = async (model, id) => (await entriesOf(tenant, model, id)).map(({ action }) => action);
const lastOf = async (model, id) => (await entriesOf(tenant, model, id)).at(-1);

describe('an entry', () => {
  test('holds the record, or the fields that changed, with who did it', async () => {
    await succeeded(alice.post('/api/patient', { id: 'p1', name: 'A' }));
    const { headers } = await alice.patch('/api/patient/p1', '{"name":"A","balance":12345678901234567890.123456789}');
    await succeeded(service.delete('/api/patient/p1'));
    const balance = '12345678901234567890.123456789';
    expect(await entriesOf(tenant, 'Patient', 'p1')).toEqual([
      {
        action: 'create',
        before: null,
        after: expect.objectContaining({ id: 'p1', name: 'A', balance: '0', email: null }),
      },
      { action: 'update', before: { balance: '0' }, after: { balance } },
      { action: 'delete', before: expect.objectContaining({ id: 'p1', balance }), after: null },
    ]);
    const [, update, deletion] = await tenant.sql(`SELECT * FROM ${log} WHERE record_id = 'p1' ORDER BY id`);
    expect(update).toMatchObject({
      actor_type: 'user',
      actor_id: alice.id,
      request_id: headers['x-request-id'],
      address: '127.0.0.1',
    });
    expect(deletion.actor_type).toBe('service');
  });

  test('says that a secret changed, and never what it is', async () => {
    await succeeded(
      service.post('/api/patient', { id: 'p2', email: 'SECRET1', finding: 'SECRET2', password: 'SECRET3' }),
    );
    await succeeded(service.patch('/api/patient?id=p2', { password: 'SECRET4', email: null }));
    expect(await lastOf('Patient', 'p2')).toEqual({
      action: 'update',
      before: { email: '[redacted]', password: '[redacted]' },
      after: { email: null, password: '[redacted]' },
    });
    await succeeded(service.delete('/api/patient/p2'));
    await succeeded(service.post('/api/token', { value: 'SECRET5' }));
    expect(await tenant.sql(`SELECT * FROM ${log} entry WHERE entry::text LIKE '%SECRET%'`)).toEqual([]);
    expect((await succeeded(service.get('/history/token/SECRET5'))).items).toHaveLength(1);
  });

  test('is made for each record of a bulk write', async () => {
    await succeeded(
      service.post(
        '/api/patient',
        times(50, (index) => ({ id: `bulk${index}` })),
      ),
    );
    await succeeded(service.patch('/api/patient?id__startswith=bulk', { name: 'B' }));
    await succeeded(service.delete('/api/patient?id__startswith=bulk'));
    expect(
      await tenant.sql(
        `SELECT action, count(DISTINCT record_id)::int FROM ${log} WHERE record_id LIKE 'bulk%' GROUP BY 1 ORDER BY 1`,
      ),
    ).toEqual(['create', 'delete', 'update'].map((action) => ({ action, count: 50 })));
  });

  test('keeps to the tracked fields', async () => {
    const { id } = await succeeded(service.post('/api/gauge', {}));
    await succeeded(service.patch(`/api/gauge/${id}`, { reading: 1 }));
    await succeeded(service.patch(`/api/gauge/${id}`, { reading: 2, limit: 9 }));
    expect(await entriesOf(tenant, 'Gauge', id)).toEqual([
      { action: 'create', before: null, after: { id, limit: 0 } },
      { action: 'update', before: { limit: 0 }, after: { limit: 9 } },
    ]);
  });
});

describe('a cascade', () => {
  async function org(id) {
    const body = { id, labels: [{ id: `${id}-label` }], teams: [{ name: 'a,b', seats: [{ number: 1 }], tasks: [{}] }] };
    return (await succeeded(service.post('/api/org?include=teams.tasks', body))).teams[0].tasks[0].id;
  }

  test('of a delete is recorded, also beyond a model that is not audited', async () => {
    const task = await org('gone');
    await succeeded(service.delete('/api/org/gone'));
    expect(await actionsOf('Team', 'gone,a%2Cb')).toEqual([]);
    expect(await actionsOf('Seat', 'gone,a%2Cb,1')).toEqual(['create', 'delete']);
    expect(await lastOf('Label', 'gone-label')).toEqual({ action: 'unlink', before: { orgs: 'gone' }, after: null });
    expect(await lastOf('Task', task)).toEqual({
      action: 'update',
      before: { orgId: 'gone', teamName: 'a,b', revision: 1 },
      after: { orgId: null, teamName: null, revision: 2 },
    });
  });

  test('of a new key is recorded at every depth, and the same key makes none', async () => {
    const task = await org('old');
    await succeeded(service.patch('/api/org/old', { id: 'old' }));
    expect(await actionsOf('Task', task)).toEqual(['create']);
    await succeeded(service.patch('/api/org/old', { id: 'new' }));
    expect(await entriesOf(tenant, 'Seat', 'new,a%2Cb,1')).toEqual([
      { action: 'update', before: { orgId: 'old' }, after: { orgId: 'new' } },
    ]);
    expect((await lastOf('Task', task)).after).toEqual({ orgId: 'new', revision: 2 });
  });

  test('through a self relation records each row once, around a cycle too', async () => {
    const ring = times(30, (index) => ({ id: 100 + index, parentId: 100 + ((index + 1) % 30), twinId: 100 }));
    await succeeded(service.post('/api/node', [{ id: 0 }, { id: 1, twinId: 110 }, ...ring]));
    await succeeded(service.delete('/api/node/100'));
    for (const { id } of ring) expect(await actionsOf('Node', id)).toEqual(['create', 'delete']);
    expect(await lastOf('Node', 1)).toEqual({ action: 'update', before: { twinId: 110 }, after: { twinId: 0 } });
  });

  test('follows a row that refers to itself', async () => {
    await succeeded(
      service.post('/api/node', [
        { id: 7, parentId: 7, twinId: null },
        { id: 8, twinId: 7 },
      ]),
    );
    expect(await succeeded(service.patch('/api/node/7', { id: 70 }))).toEqual({ id: 70, parentId: 70, twinId: null });
    expect((await entriesOf(tenant, 'Node', 70)).map(({ after }) => after)).toEqual([{ id: 70 }, { parentId: 70 }]);
    expect((await lastOf('Node', 8)).after).toEqual({ twinId: null });
  });
});

describe('history', () => {
  const changesOf = async (client, id) => (await succeeded(client.get(`/history/patient/${id}`))).items;

  test('comes newest first, in pages', async () => {
    await succeeded(alice.post('/api/patient', { id: 'h1' }));
    for (const name of ['a', 'b']) await succeeded(alice.patch('/api/patient/h1', { name }));
    const first = await succeeded(alice.get('/history/patient/h1?limit=2&count=true'));
    expect(first).toMatchObject({
      total: 3,
      items: [
        { action: 'update', actor: { type: 'user', id: alice.id }, before: { name: 'a' }, after: { name: 'b' } },
        { after: { name: 'a' } },
      ],
    });
    expect(await succeeded(alice.get(`/history/patient/h1?limit=2&cursor=${first.nextCursor}`))).toMatchObject({
      items: [{ action: 'create' }],
      nextCursor: null,
    });
    expect((await succeeded(alice.get('/history/patient/h1?limit=1&offset=1'))).items).toEqual([first.items[1]]);
  });

  test('is for those who may read the record, and hides what they may not', async () => {
    await succeeded(alice.post('/api/patient', { id: 'h2', notes: 'first', password: 'p' }));
    expect((await bob.get('/history/patient/h2')).status).toBe(404);
    await succeeded(alice.patch('/api/patient/h2', { shared: true, notes: 'second' }));
    const [update, creation] = await changesOf(bob, 'h2');
    expect([update.after, update.actor, creation.after.notes, 'password' in creation.after]).toEqual([
      { shared: true },
      { type: 'user', id: null },
      null,
      false,
    ]);
    expect((await changesOf(alice, 'h2'))[0].after).toEqual({ shared: true, notes: 'second' });
  });

  test('does not pass to a later record with the same id', async () => {
    await succeeded(alice.post('/api/patient', [{ id: 'h3' }, { id: 'h4' }]));
    await succeeded(alice.delete('/api/patient/h3'));
    await succeeded(alice.patch('/api/patient/h4', { id: 'h5' }));
    expect((await alice.get('/history/patient/h3')).status).toBe(404);
    expect(await changesOf(service, 'h3')).toHaveLength(2);
    await succeeded(bob.post('/api/patient', [{ id: 'h3' }, { id: 'h6' }]));
    await succeeded(bob.patch('/api/patient/h6', { id: 'h4' }));
    for (const id of ['h3', 'h4']) expect((await changesOf(bob, id)).map(({ actor }) => actor.id)).toEqual([bob.id]);
  });

  test('does not name a linked record that the caller may not read', async () => {
    await succeeded(service.post('/api/label', { id: 'public', orgs: [{ id: 'private' }] }));
    expect((await succeeded(bob.get('/history/label/public'))).items[0]).toMatchObject({
      action: 'link',
      after: { orgs: null },
    });
  });

  test.each(['patient/never', 'team/a,b'])('of %s is not found', async (path) => {
    expect((await service.get(`/history/${path}`)).status).toBe(404);
  });
});
