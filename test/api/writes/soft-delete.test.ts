import { createTenant, succeeded } from '../../support/index.ts';
import { contentsOf, entriesOf, racedBy, refusal } from './writes.fixture.ts';

const tenant = await createTenant({
  schema: `
model Board {
  id       Int     @id @default(autoincrement())
  slug     String? @unique
  ownerId  String  @default(auth().id)
  revision Int     @version
  cards    Card[]
  visits   Visit[]
  @@allow("read", true)
  @@allow("all", ownerId == auth().id)
  @@soft_delete
}
model Card {
  id       Int     @id @default(autoincrement())
  code     String? @unique
  boardId  Int?
  board    Board?  @relation(fields: [boardId], references: [id], onDelete: Cascade)
  parentId Int?
  parent   Card?   @relation("tree", fields: [parentId], references: [id], onDelete: Cascade)
  children Card[]  @relation("tree")
  @@allow("all", auth() != null)
  @@soft_delete
}
model Visit {
  id      Int    @id @default(autoincrement())
  note    String @default("")
  boardId Int
  board   Board  @relation(fields: [boardId], references: [id], onDelete: Cascade)
  @@allow("all", auth() != null)
}`,
});
const { service } = tenant;
const [alice, bob] = await Promise.all([tenant.user(), tenant.user()]);
const board = (fields = {}) => succeeded(alice.post('/api/board?include=cards.children,visits', fields));
const statusOf = async (path) => (await alice.get(`/api/${path}`)).status;
const MISSING_BOARD = [422, 'validation_failed', 'boardId:reference_not_found'];

test('a deleted record is gone from the API until it is restored', async () => {
  const { id } = await board();
  expect((await alice.delete(`/api/board/${id}`)).status).toBe(204);
  for (const method of ['get', 'patch', 'put', 'delete']) {
    expect((await alice[method](`/api/board/${id}`, method === 'get' ? undefined : {})).status).toBe(404);
  }
  expect((await bob.post(`/restore/board/${id}`)).status).toBe(404);
  expect(await succeeded(alice.post(`/restore/board/${id}`))).toMatchObject({ id, deletedAt: null, revision: 3 });
  expect((await alice.post(`/restore/board/${id}`)).status).toBe(404);
  expect((await entriesOf(tenant, 'Board', id)).map(({ action }) => action)).toEqual(['create', 'delete', 'restore']);
});

test('it frees its unique values, and a restore that clashes changes nothing', async () => {
  const { id } = await board({ slug: 'one', cards: [{ code: 'c' }] });
  await succeeded(alice.delete('/api/board?slug=one'));
  const successor = await alice.post('/api/board?onConflict=slug', { slug: 'one' });
  expect(successor.status).toBe(201);
  expect(await refusal(alice.post(`/restore/board/${id}`))).toEqual([409, 'unique_violation', 'slug:unique']);

  await succeeded(alice.delete(`/api/board/${successor.body.id}`));
  await succeeded(alice.post('/api/card', { code: 'c' }));
  const before = await contentsOf(tenant, 'Board', 'Card');
  expect(await refusal(alice.post(`/restore/board/${id}`))).toEqual([409, 'unique_violation', 'code:unique']);
  expect(await contentsOf(tenant, 'Board', 'Card')).toEqual(before);
});

test('a restore brings back what the cascade took, and no more', async () => {
  const { id, cards, visits } = await board({ cards: [{ children: [{}] }, {}], visits: [{}] });
  const ids = [cards[0].id, cards[0].children[0].id, cards[1].id];
  const statuses = () => Promise.all(ids.map((card) => statusOf(`card/${card}`)));
  await succeeded(alice.delete(`/api/card/${ids[2]}`));
  await succeeded(alice.delete(`/api/board/${id}`));
  expect(await statuses()).toEqual([404, 404, 404]);
  expect((await succeeded(alice.get(`/api/visit/${visits[0].id}?include=board`))).board).toBeNull();
  expect(await refusal(alice.post(`/restore/card/${ids[0]}`))).toEqual([409, 'invalid_state']);

  await succeeded(alice.post(`/restore/board/${id}`));
  expect(await statuses()).toEqual([200, 200, 404]);
  expect((await entriesOf(tenant, 'Card', ids[1])).map(({ action }) => action)).toEqual([
    'create',
    'delete',
    'restore',
  ]);
});

test('a cycle is deleted and restored whole', async () => {
  await succeeded(
    service.post('/api/card', [
      { id: 501, parentId: 502 },
      { id: 502, parentId: 501 },
    ]),
  );
  await succeeded(alice.delete('/api/card/501'));
  expect(await statusOf('card/502')).toBe(404);
  await succeeded(alice.post('/restore/card/502'));
  expect(await statusOf('card/501')).toBe(200);
});

test('nothing comes to refer to a deleted record, and what did can still be edited', async () => {
  const [{ id, visits }, other] = [await board({ visits: [{}] }), await board({ visits: [{}] })];
  await succeeded(alice.delete(`/api/board/${id}`));
  expect(await refusal(alice.post('/api/visit', { boardId: id }))).toEqual(MISSING_BOARD);
  expect(await refusal(alice.patch(`/api/visit/${other.visits[0].id}`, { boardId: id }))).toEqual(MISSING_BOARD);
  expect((await alice.post(`/api/board/${id}/visits`, {})).status).toBe(404);
  expect((await alice.put(`/api/visit/${visits[0].id}`, { ...visits[0], note: 'edited' })).status).toBe(200);
});

test('not even while it is being deleted', async () => {
  const { id } = await board();
  const deletion = `SELECT FROM @"Board" WHERE id = ${id} FOR UPDATE; UPDATE @"Board" SET "deletedAt" = now() WHERE id = ${id}`;
  expect(await refusal(racedBy(tenant, deletion, () => alice.post('/api/card', { boardId: id })))).toEqual(
    MISSING_BOARD,
  );
});

test('a record that arrives during a delete is part of its cascade', async () => {
  const { id } = await board();
  await succeeded(
    racedBy(tenant, `INSERT INTO @"Card" (id, "boardId") VALUES (-1, ${id})`, () => alice.delete(`/api/board/${id}`)),
  );
  expect(await statusOf('card/-1')).toBe(404);
});

test('a service key can purge', async () => {
  const { id, cards, visits } = await board({ cards: [{}], visits: [{}] });
  await succeeded(alice.delete(`/api/board/${id}`));
  expect((await succeeded(alice.get(`/history/board/${id}`))).items).toHaveLength(2);
  expect((await alice.delete(`/api/board/${id}?purge=true`)).status).toBe(403);
  expect((await service.delete(`/api/board/${id}?purge=true`)).status).toBe(204);
  expect([(await service.post(`/restore/board/${id}`)).status, await statusOf(`visit/${visits[0].id}`)]).toEqual([
    404, 404,
  ]);
  expect((await entriesOf(tenant, 'Card', cards[0].id)).at(-1).action).toBe('purge');
});
