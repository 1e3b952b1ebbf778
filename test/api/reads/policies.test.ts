import { createTenant, succeeded } from '../../support/index.ts';
import { everyPage, ids, page, seed, where } from './lists.ts';

const schema = `
auth Principal {
  orgId Int?
}
model Folder {
  id    Int    @id
  name  String
  open  Boolean
  notes Note[]
  @@allow("read", open)
}
model Note {
  id       Int      @id
  ownerId  String
  shared   Boolean
  title    String
  secret   String?  @allow("read", ownerId == auth().id)
  salary   Int?     @allow("read", ownerId == auth().id)
  pin      String?  @writeonly
  margin   Int?     @server_only
  folderId Int?
  folder   Folder?  @relation(fields: [folderId], references: [id])
  criticId Int?     @deny("read", ownerId != auth().id)
  critic   Critic?  @relation(fields: [criticId], references: [id])
  @@allow("read", shared || ownerId == auth().id)
  @@allow("delete", ownerId == auth().id)
  @@search([title, secret])
  @@soft_delete
}
model Critic {
  id    Int    @id
  notes Note[]
  @@allow("read", true)
}
model Report {
  id    Int  @id
  orgId Int?
  @@allow("read", true)
  @@deny("read", orgId != auth().orgId && !hasRole("auditor"))
}
model Badge {
  id     Int @id
  noteId Int
  @@allow("read", exists(Note, id == this.noteId && margin > 0))
}
model Vault {
  id Int @id
}`;

let tenant, alice, bob;

beforeAll(async () => {
  tenant = await createTenant({ schema });
  [alice, bob] = await Promise.all([tenant.user({ claims: { orgId: 1 } }), tenant.user({ roles: ['auditor'] })]);
  await seed(tenant, {
    folder: [
      { id: 1, name: 'open', open: true },
      { id: 2, name: 'closed', open: false },
    ],
    critic: [{ id: 1 }],
    note: [
      {
        id: 1,
        ownerId: alice.id,
        shared: true,
        title: 'plan',
        secret: 'zebra',
        salary: 900,
        pin: '1',
        margin: 5,
        folderId: 1,
        criticId: 1,
      },
      { id: 2, ownerId: alice.id, shared: true, title: 'plan', secret: 'apple', salary: 100, folderId: 2 },
      { id: 3, ownerId: alice.id, shared: false, title: 'diary', margin: 5, folderId: 1 },
      { id: 4, ownerId: bob.id, shared: false, title: 'plan', secret: 'mango', salary: 500, folderId: 1 },
      { id: 5, ownerId: alice.id, shared: true, title: 'gone', margin: 5, folderId: 1 },
    ],
    report: [{ id: 1, orgId: 1 }, { id: 2, orgId: 2 }, { id: 3 }],
    badge: [
      { id: 1, noteId: 3 },
      { id: 2, noteId: 2 },
      { id: 3, noteId: 5 },
    ],
    vault: [{ id: 1 }],
  });
  await succeeded(alice.delete('/api/note/5'));
});

test('a model with no rules is closed to all but the service', async () => {
  expect(await page(alice, '/api/vault?count=true')).toEqual({ items: [], nextCursor: null, total: 0 });
  expect((await alice.get('/api/vault/1')).status).toBe(404);
  expect(await ids(tenant.service, '/api/vault')).toEqual([1]);
});

test('list, count, aggregate and get agree for each caller', async () => {
  for (const [client, expected] of [
    [tenant.anonymous, [1, 2]],
    [alice, [1, 2, 3]],
    [bob, [1, 2, 4]],
    [tenant.service, [1, 2, 3, 4]],
  ]) {
    const { items, total } = await page(client, '/api/note?count=true&fields=id');
    expect([items, total]).toEqual([expected.map((id) => ({ id })), expected.length]);
    expect((await page(client, '/aggregate/note')).items).toEqual([{ group: {}, count: expected.length }]);
    for (const id of [1, 3, 4, 5])
      expect((await client.get(`/api/note/${id}`)).status).toBe(expected.includes(id) ? 200 : 404);
  }
});

test('a hidden record answers as a missing one does', async () => {
  const [hidden, missing] = [await bob.get('/api/note/3'), await bob.get('/api/note/99')];
  expect({ ...hidden.body, requestId: '' }).toEqual({ ...missing.body, requestId: '' });
  expect((await bob.get('/api/folder/2/notes')).status).toBe(404);
  expect((await bob.get('/api/folder/2/notes/2')).status).toBe(404);
  expect((await bob.get('/api/note/2/folder')).status).toBe(404);
});

test('a missing claim matches nothing, not even null, and a role lifts the denial', async () => {
  expect(await ids(tenant.anonymous, '/api/report')).toEqual([]);
  expect(await ids(alice, '/api/report')).toEqual([1]);
  expect(await ids(bob, '/api/report')).toEqual([1, 2, 3]);
});

test('a policy sees live rows and fields that the caller does not', async () => {
  expect(await ids(tenant.anonymous, '/api/badge')).toEqual([1]);
});

test('rules hold at every depth of include', async () => {
  const query =
    'fields=id&include=folder.notes.folder&fields[folder]=id&fields[folder.notes]=secret&fields[folder.notes.folder]=id';
  const folder = {
    id: 1,
    notes: [
      { secret: null, folder: { id: 1 } },
      { secret: 'mango', folder: { id: 1 } },
    ],
  };
  expect((await page(bob, `/api/note?${query}`)).items).toEqual([
    { id: 1, folder },
    { id: 2, folder: null },
    { id: 4, folder },
  ]);
});

test('hidden fields are null, and unexposed ones are absent', async () => {
  const fields = '/api/note/1?fields=secret,salary,pin,margin';
  expect((await bob.get(fields)).body).toEqual({ secret: null, salary: null });
  expect((await alice.get(fields)).body).toEqual({ secret: 'zebra', salary: 900 });
  expect((await tenant.service.get(fields)).body).toEqual({ secret: 'zebra', salary: 900, margin: 5 });
  expect(Object.keys((await alice.get('/api/note/1')).body)).not.toEqual(expect.arrayContaining(['pin']));
  expect(await ids(tenant.service, '/api/note?pin=1')).toEqual([]);
});

test.each([
  ['note?secret=zebra', []],
  ['note?secret__startswith=z', []],
  ['note?secret__ne=zebra', [1, 2, 4]],
  ['note?secret__isnull=true', [1, 2]],
  ['note?pin=1', []],
  ['note?margin__gt=0', []],
  [`note?${where('salary > 600 || margin > 0 || pin != null')}`, []],
  [`note?${where('1 / (salary - 900) > 0')}`, []],
  ['note?sort=salary', [4, 1, 2]],
  ['note?sort=-secret', [1, 2, 4]],
  ['note?sort=folder.name', [1, 4, 2]],
  ['note?search=zebra', []],
  ['note?search=mango', [4]],
  ['note?search=+', [1, 2, 4]],
  ['note?search=plan -zebra', [1, 2, 4]],
  ['note?search="plan mango"', [4]],
  ['note?search=plan or zebra&sort=-_relevance', [1, 2, 4]],
  ['note?folder.name=closed', []],
  ['note?folder__isnull=true', [2]],
  [`note?${where('folder.id == 2 || lower(folder.name) == "closed"')}`, []],
  [`note?${where('exists(Vault, true)')}`, []],
  ['note?critic.id=1', []],
  ['critic?notes.id=1', []],
  ['critic/1/notes', []],
  ['folder?notes.title=diary', []],
  ['folder?notes.secret=zebra', []],
  [`folder?${where('notes?[title == "diary" || title == "gone"]')}`, []],
  [`folder?${where('notes![title == "plan"]')}`, [1]],
  ['folder/1/notes', [1, 4]],
])('nothing hidden shows through %s', async (path, expected) => {
  expect(await ids(bob, `/api/${path}`)).toEqual(expected);
});

test('a relation that joins on a hidden field leads nowhere', async () => {
  expect((await bob.get('/api/note/1?include=critic')).body.critic).toBeNull();
  expect((await alice.get('/api/note/1?include=critic')).body.critic).toEqual({ id: 1 });
});

test('aggregates see hidden values as null', async () => {
  expect((await page(bob, '/aggregate/note?groupBy=secret,folder.name&sum=salary,margin&max=pin')).items).toEqual([
    {
      group: { secret: 'mango', 'folder.name': 'open' },
      count: 1,
      sum: { salary: 500, margin: null },
      max: { pin: null },
    },
    {
      group: { secret: null, 'folder.name': 'open' },
      count: 1,
      sum: { salary: null, margin: null },
      max: { pin: null },
    },
    { group: { secret: null, 'folder.name': null }, count: 1, sum: { salary: null, margin: null }, max: { pin: null } },
  ]);
});

test('a cursor holds no hidden value, and pages over hidden values as over nulls', async () => {
  const { nextCursor } = await page(bob, '/api/note?sort=-secret&limit=1');
  expect(Buffer.from(nextCursor!, 'base64url').toString('latin1')).not.toContain('zebra');
  expect(await everyPage(bob, '/api/note?sort=secret&limit=1&fields=id')).toEqual([{ id: 4 }, { id: 1 }, { id: 2 }]);
});

test('suggestions do not name unexposed fields', async () => {
  expect((await bob.get('/api/note?margn=1')).body.detail).not.toContain('margin');
});

test('the trash shows deleted records to those who could restore them', async () => {
  expect(await ids(alice, '/api/note?trash=true')).toEqual([5]);
  expect(await ids(alice, '/api/folder/1/notes?trash=true')).toEqual([5]);
  expect((await alice.get('/api/note/5?trash=true&include=folder')).body).toMatchObject({
    deletedAt: expect.any(String),
    folder: { id: 1 },
  });
  expect((await page(alice, '/aggregate/note?trash=true')).items).toEqual([{ group: {}, count: 1 }]);
  expect(await ids(bob, '/api/note?trash=true')).toEqual([]);
  expect((await alice.get('/api/note/1?trash=true')).status).toBe(404);
});

test('a deleted record is gone for the service too', async () => {
  expect(await ids(tenant.service, '/api/folder?notes.title=gone')).toEqual([]);
  expect((await tenant.service.get('/api/folder/1?include=notes')).body.notes).toHaveLength(3);
});
