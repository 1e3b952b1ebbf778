import { createTenant, succeeded } from '../../support/index.ts';
import { contentsOf, entriesOf, refusal } from './writes.fixture.ts';

const tenant = await createTenant({
  schema: `
model Author {
  id      Int      @id @default(autoincrement())
  name    String
  pen     String?  @unique
  books   Book[]
  profile Profile?
  @@allow("all", auth() != null)
}
model Profile {
  id       String @id @default(cuid())
  authorId Int    @unique
  author   Author @relation(fields: [authorId], references: [id])
  @@allow("all", auth() != null)
}
model Book {
  id       Int     @id @default(autoincrement())
  title    String  @length(min: 1)
  ownerId  String  @default(auth().id)
  authorId Int?
  author   Author? @relation(fields: [authorId], references: [id])
  tags     Tag[]
  @@allow("read", title != "secret")
  @@allow("all", ownerId == auth().id)
}
model Tag {
  name  String @id
  books Book[]
  @@allow("read", name != "hidden")
  @@allow("create", books?[ownerId == auth().id])
}
model Person {
  id       String    @id
  projects Project[]
  @@allow("read", true)
  @@allow("update", id == auth().id)
}
model Project {
  id      Int      @id @default(autoincrement())
  members Person[]
  @@allow("read", true)
  @@allow("update", members?[id == auth().id])
}
model Stock {
  id    Int     @id @default(autoincrement())
  shop  String
  sku   String
  count Int     @default(0)
  note  String?
  @@unique([shop, sku])
}`,
});
const { service } = tenant;
const [alice, bob] = await Promise.all([tenant.user(), tenant.user()]);
const author = () => succeeded(alice.post('/api/author', { name: 'Woolf' }));
const book = (fields = {}) => succeeded(alice.post('/api/book', { title: 'Orlando', ...fields }));

describe('nested records', () => {
  test('are created with the one that holds them, along every kind of relation', async () => {
    const { items } = await succeeded(
      alice.post('/api/author?include=profile,books.tags', [
        { name: 'A', books: [{ title: 'A1', tags: [{ name: 'a' }, { name: 'b' }] }, { title: 'A2' }] },
        { name: 'B', profile: {}, books: [{ title: 'B1', tags: [{ name: 'c' }] }] },
      ]),
    );
    expect(items).toMatchObject([
      {
        profile: null,
        books: [
          { title: 'A1', tags: [{ name: 'a' }, { name: 'b' }] },
          { title: 'A2', tags: [] },
        ],
      },
      { profile: { authorId: items[1].id }, books: [{ title: 'B1', tags: [{ name: 'c' }] }] },
    ]);
    expect(await entriesOf(tenant, 'Tag', 'c')).toMatchObject([
      { action: 'create' },
      { action: 'link', after: { books: items[1].books[0].id } },
    ]);
  });

  test('can be what the outer one refers to', async () => {
    const { id } = await author();
    const { items } = await succeeded(
      alice.post('/api/book?include=author', [
        { title: 'x', authorId: id },
        { title: 'y', author: { name: 'New' } },
      ]),
    );
    expect(items.map((item) => item.author.name)).toEqual(['Woolf', 'New']);
  });

  test('are refused by their path, and all or none', async () => {
    const before = await contentsOf(tenant, 'Author', 'Book');
    const withBooks = (books) => refusal(alice.post('/api/author', { name: 'C', books }));
    expect(await withBooks([{ title: 'ok' }, { title: '', authorId: 1 }])).toEqual([
      422,
      'validation_failed',
      'books[1].title:length',
      'books[1].authorId:invalid_value',
    ]);
    expect(await withBooks({ title: 'ok' })).toEqual([422, 'validation_failed', 'books:invalid_type']);
    expect(await withBooks([{ title: 'ok', ownerId: bob.id }])).toEqual([403, 'forbidden', 'books[0]:forbidden']);
    expect(await withBooks([{ title: 'ok', tags: [{ name: 'twice' }, { name: 'twice' }] }])).toEqual([
      409,
      'unique_violation',
      'books[0].tags[1].name:unique',
    ]);
    expect(await contentsOf(tenant, 'Author', 'Book')).toEqual(before);
  });

  test('have a limit on depth', async () => {
    let body = {};
    for (let level = 0; level < 4; level++) body = { title: 't', tags: [{ name: `t${level}`, books: [body] }] };
    expect((await alice.post('/api/book', body)).body.limit.name).toBe('nestingDepth');
  });
});

describe('a POST to a relation', () => {
  test('creates records that refer to the parent', async () => {
    const { id } = await author();
    const { items } = await succeeded(
      alice.post(`/api/author/${id}/books`, [{ title: 'x' }, { title: 'y', authorId: id }]),
    );
    expect(items.map(({ authorId }) => authorId)).toEqual([id, id]);
    expect(await refusal(alice.post(`/api/author/${id}/books`, { title: 'x', authorId: -1 }))).toEqual([
      422,
      'validation_failed',
      'authorId:invalid_value',
    ]);
    expect(await refusal(alice.post('/api/author/-1/books', { title: 'x' }))).toEqual([404, 'not_found']);
    expect((await alice.post(`/api/author/${id}/profile`, {})).status).toBe(201);
    expect(await refusal(alice.post(`/api/author/${id}/profile`, {}))).toEqual([
      409,
      'unique_violation',
      'authorId:unique',
    ]);
  });

  test('creates and links what the parent refers to, if the caller may update it', async () => {
    const path = `/api/book/${(await book()).id}`;
    await succeeded(alice.post(`${path}/author`, { name: 'Eliot' }));
    await succeeded(alice.post(`${path}/tags`, { name: 'new' }));
    expect(await succeeded(alice.get(`${path}?include=author,tags`))).toMatchObject({
      author: { name: 'Eliot' },
      tags: [{ name: 'new' }],
    });
    expect(await refusal(bob.post(`${path}/author`, { name: 'Other' }))).toEqual([403, 'forbidden']);
    expect(await refusal(bob.post(`${path}/tags`, { name: 'other' }))).toEqual([403, 'forbidden']);
  });
});

describe('links', () => {
  test('of a foreign key are updates of the record that holds it, from either side', async () => {
    const [{ id: authorId }, { id }] = [await author(), await book()];
    expect((await bob.put(`/api/author/${authorId}/books/${id}`)).status).toBe(403);
    expect((await alice.put(`/api/author/${authorId}/books/${id}`)).status).toBe(204);
    expect((await alice.delete(`/api/book/${id}/author/${(await author()).id}`)).status).toBe(404);
    expect((await alice.delete(`/api/book/${id}/author/${authorId}`)).status).toBe(204);
    expect((await entriesOf(tenant, 'Book', id)).slice(1)).toEqual([
      { action: 'update', before: { authorId: null }, after: { authorId } },
      { action: 'update', before: { authorId }, after: { authorId: null } },
    ]);
  });

  test('that are required cannot be removed', async () => {
    const { id, profile } = await succeeded(alice.post('/api/author?include=profile', { name: 'D', profile: {} }));
    expect(await refusal(alice.delete(`/api/author/${id}/profile/${profile.id}`))).toEqual([
      422,
      'validation_failed',
      'authorId:required',
    ]);
  });

  test('of many to many are made once, and audited at both ends', async () => {
    await succeeded(service.post('/api/tag', [{ name: 'classic' }, { name: 'hidden' }]));
    const { id } = await book();
    const statuses = [];
    for (const method of ['put', 'put', 'delete', 'delete'])
      statuses.push((await alice[method](`/api/book/${id}/tags/classic`)).status);
    expect(statuses).toEqual([204, 204, 204, 404]);
    expect((await entriesOf(tenant, 'Book', id)).slice(1)).toEqual([
      { action: 'link', before: null, after: { tags: 'classic' } },
      { action: 'unlink', before: { tags: 'classic' }, after: null },
    ]);
    expect((await entriesOf(tenant, 'Tag', 'classic')).map(({ action }) => action)).toEqual([
      'create',
      'link',
      'unlink',
    ]);
    expect((await alice.put(`/api/book/${id}/tags/hidden`)).status).toBe(404);
    expect((await bob.put(`/api/book/${id}/tags/classic`)).status).toBe(403);
  });

  test('that rules follow need the right to update that side', async () => {
    await succeeded(service.post('/api/person', { id: bob.id }));
    const { id } = await succeeded(service.post('/api/project', { members: [{ id: alice.id }] }));
    expect((await bob.put(`/api/person/${bob.id}/projects/${id}`)).status).toBe(403);
    expect((await alice.put(`/api/project/${id}/members/${bob.id}`)).status).toBe(204);
    expect((await alice.delete(`/api/project/${id}/members/${alice.id}`)).status).toBe(403);
    expect((await bob.delete(`/api/project/${id}/members/${alice.id}`)).status).toBe(204);
  });
});

describe('upsert', () => {
  const upsert = (body, unique = 'sku,shop') => service.post(`/api/stock?onConflict=${unique}`, body);

  test('creates, and then changes only what it is given', async () => {
    const created = await upsert({ shop: 'a', sku: '1', count: 5 });
    const updated = await upsert({ shop: 'a', sku: '1', note: 'low' });
    expect([created.status, updated.status, updated.body]).toEqual([201, 200, { ...created.body, note: 'low' }]);
  });

  test('takes each record of an array down its own branch, and keeps their order', async () => {
    await succeeded(
      upsert([
        { shop: 'b', sku: '2', count: 2, note: 'two' },
        { shop: 'b', sku: '4', count: 4, note: 'four' },
      ]),
    );
    const { items } = await succeeded(
      upsert([
        { shop: 'b', sku: '4', note: null },
        { shop: 'b', sku: '3' },
        { shop: 'b', sku: '2', count: 20 },
      ]),
    );
    expect(items.map(({ sku, count, note }) => [sku, count, note])).toEqual([
      ['4', 4, null],
      ['3', 0, null],
      ['2', 20, 'two'],
    ]);
  });

  test('moves the records that refer to a key that it changes', async () => {
    await succeeded(
      service.post('/api/author', [
        { id: 700, name: 'E', pen: 'e', profile: { id: 'e' } },
        { id: 701, name: 'F', pen: 'f' },
      ]),
    );
    const { items } = await succeeded(
      service.post('/api/author?onConflict=pen', [
        { pen: 'f', name: 'F2' },
        { pen: 'e', name: 'E2', id: 800 },
      ]),
    );
    expect(items.map(({ id, name }) => [id, name])).toEqual([
      [701, 'F2'],
      [800, 'E2'],
    ]);
    expect((await entriesOf(tenant, 'Profile', 'e')).at(-1).after).toEqual({ authorId: 800 });
    expect((await author()).id).toBe(801);
  });

  test('refuses what is no unique, a record named twice, and a clash on another unique', async () => {
    const record = { shop: 'c', sku: '1' };
    expect(await refusal(upsert(record, 'sku'))).toEqual([400, 'invalid_parameter', 'onConflict:invalid_parameter']);
    expect(await refusal(upsert([record, record]))).toEqual([409, 'unique_violation', '1 sku:unique', '1 shop:unique']);
    await succeeded(upsert(record, 'id'));
    expect(await refusal(upsert(record, 'id'))).toEqual([409, 'unique_violation', 'shop:unique', 'sku:unique']);
  });
});
