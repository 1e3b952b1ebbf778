import { createTenant, NO_ID, onTier, succeeded, type Client } from '../../support/index.ts';
import { read, upload } from './files.fixture.ts';

const SCHEMA = `
model Post {
  id        Int       @id @default(autoincrement())
  slug      String?   @unique
  published Boolean   @default(false)
  ownerId   String    @default(auth().id)
  cover     File?
  gallery   File[]
  contract  File?     @allow("read", hasRole("legal"))
  comments  Comment[]
  @@allow("read", published || hasRole("legal"))
  @@allow("all", ownerId == auth().id)
  @@soft_delete
}
model Comment {
  id     Int  @id @default(autoincrement())
  image  File
  postId Int
  post   Post @relation(fields: [postId], references: [id], onDelete: Cascade)
  @@allow("all", post.ownerId == auth().id)
}
model Application {
  id Int  @id @default(autoincrement())
  cv File @file(maxSize: "1GB")
  @@allow("create", true)
}
mutation procedure publish(cover: String): Post {
  @@allow(auth() != null)
}`;
const functions = 'export const publish = ({ db }, { cover }) => db.post.create({ cover });';
const tenant = await createTenant();
await succeeded(tenant.deploy(SCHEMA, { functions }));
const { service, anonymous } = tenant;
const [ann, bo, lawyer] = await Promise.all([tenant.user(), tenant.user(), tenant.user({ roles: ['legal'] })]);
const post = async (client: Client, body) => (await succeeded(client.post('/api/post', body))).id;
const readers = (id: string) =>
  Promise.all([ann, bo, anonymous].map(async (each) => (await read(each, id)) === 'hello'));

test("an upload is its uploader's alone, and to others is like one that does not exist", async () => {
  const id = await upload(ann, 'hello', 'folder=secret&tags=secret');
  expect(await readers(id)).toEqual([true, false, false]);
  expect((await service.get(`/files/${id}`)).body.uploader).toEqual({ type: 'user', id: ann.id });
  for (const [method, path, body] of [
    ['GET', '/files/:id'],
    ['GET', '/files/:id/content?width=1'],
    ['PATCH', '/files/:id', { name: 'mine' }],
    ['DELETE', '/files/:id'],
    ['POST', '/files/:id/links'],
    ['POST', '/files/uploads/:id/finalize'],
  ] as const) {
    const answer = async (of) => ({ ...(await bo.request(method, path.replace(':id', of), body)).body, requestId: '' });
    expect(await answer(id)).toEqual({ ...(await answer(NO_ID)), status: 404 });
  }
  for (const list of [`/files?ids=${id}&`, '/files/folders?', '/files/tags?']) {
    expect((await bo.get(`${list}count=true`)).body).toEqual({ items: [], nextCursor: null, total: 0 });
  }
});

test("access follows the record's policies, through a soft delete and a restore", async () => {
  const [cover, picture] = [await upload(ann), await upload(ann)];
  const id = await post(ann, { cover, gallery: [picture] });
  const expectReaders = async (expected) => {
    expect([await readers(cover), await readers(picture)]).toEqual([expected, expected]);
  };
  await expectReaders([true, false, false]);
  await succeeded(ann.patch(`/api/post/${id}`, { published: true }));
  await expectReaders([true, true, true]);
  await succeeded(ann.delete(`/api/post/${id}`));
  await expectReaders([false, false, false]);
  await succeeded(ann.post(`/restore/post/${id}`));
  await expectReaders([true, true, true]);
  await succeeded(ann.patch(`/api/post/${id}`, { cover: null, gallery: [] }));
  await expectReaders([false, false, false]);
});

test("a field's rules outrank having uploaded the file, and a guess at its id is not confirmed", async () => {
  const contract = await upload(ann);
  const id = await post(ann, { contract, published: true });
  expect([await read(ann, contract), await read(lawyer, contract)]).toEqual([404, 'hello']);
  expect((await ann.patch(`/api/post/${id}`, { contract })).body.errors[0].code).toBe('file_not_found');
  // A record that is sent back whole leaves the hidden field as it is.
  await succeeded(ann.put(`/api/post/${id}`, (await ann.get(`/api/post/${id}`)).body));
  expect(await read(lawyer, contract)).toBe('hello');
});

test('an API key reaches only the files of its scopes', async () => {
  const [cover, waiting] = [await upload(ann), await upload(ann)];
  await post(ann, { cover });
  const keyFor = async (scopes) => ann.as((await succeeded(ann.post('/auth/keys', { name: 'key', scopes }))).key);
  const [posts, comments] = [await keyFor(['post.read']), await keyFor(['comment.read'])];
  expect([await read(posts, cover), await read(comments, cover), await read(posts, waiting)]).toEqual([
    'hello',
    404,
    404,
  ]);
  expect((await posts.post('/files', 'hello')).status).toBe(403);
});

describe('a write', () => {
  const paths = {
    create: (file) => bo.post('/api/post', { cover: file }),
    'create in a list': (file) => bo.post('/api/post', { gallery: [file] }),
    'bulk create': (file) => bo.post('/api/post', [{}, { cover: file }]),
    'nested create': (file) => bo.post('/api/post', { comments: [{ image: file }] }),
    'related create': (file, id) => bo.post(`/api/post/${id}/comments`, { image: file }),
    patch: (file, id) => bo.patch(`/api/post/${id}`, { cover: file }),
    'patch with an include': (file, id) => bo.patch(`/api/post/${id}?include=comments`, { gallery: [file] }),
    replace: (file, id) => bo.put(`/api/post/${id}`, { cover: file }),
    'bulk patch': (file, id) => bo.patch(`/api/post?id=${id}`, { cover: file }),
    'upsert that updates': (file, id) => bo.post('/api/post?onConflict=slug', [{ slug: `s${id}`, cover: file }]),
    'upsert that creates': (file, id) => bo.post('/api/post?onConflict=slug', { slug: `new${id}`, cover: file }),
    import: (file) => bo.post('/import/post', `cover\n${file}\n`, { 'content-type': 'text/csv' }),
    procedure: (file) => bo.post('/rpc/publish', { cover: file }),
    batch: (file) => bo.post('/batch', { operations: [{ method: 'POST', path: '/api/post', body: { cover: file } }] }),
  };

  test.each(Object.entries(paths))('by %s attaches only what its caller may read', async (_name, write) => {
    const id = await post(bo, {});
    await succeeded(bo.patch(`/api/post/${id}`, { slug: `s${id}` }));
    const [waiting, attached, own] = await Promise.all([upload(ann), upload(ann), upload(bo)]);
    await post(ann, { cover: attached });

    const refusal = async (file) => ({ ...(await write(file, id)).body, requestId: '' });
    const missing = await refusal(NO_ID);
    expect(missing).toMatchObject({ status: 422, errors: [{ code: 'file_not_found' }] });
    expect([await refusal(waiting), await refusal(attached)]).toEqual([missing, missing]);

    await succeeded(write(own, id));
    expect((await bo.get(`/files/${own}`)).body).toMatchObject({ attached: true, expiresAt: null });
  });

  test('that is refused leaves the upload waiting', async () => {
    const cover = await upload(bo);
    expect((await bo.post('/api/post', { cover, ownerId: ann.id })).status).toBe(403);
    expect((await bo.get(`/files/${cover}`)).body.attached).toBe(false);
  });
});

test('a reader may attach a file to a record of their own, but cannot rename or delete it', async () => {
  const cover = await upload(ann);
  await post(ann, { cover, published: true });
  await succeeded(ann.patch(`/files/${cover}`, { name: 'ours' }));
  await post(bo, { cover });
  expect((await bo.patch(`/files/${cover}`, { name: 'mine' })).status).toBe(403);
  for (const each of [bo, service]) expect((await each.delete(`/files/${cover}`)).body.code).toBe('still_referenced');
  const { items } = await succeeded(tenant.admin.get(`/audit?model=terrace.file&recordId=${cover}`));
  expect(items).toMatchObject([{ action: 'update', actor: { id: ann.id }, after: { changed: ['name'] } }]);
});

describe('a stranger', () => {
  test('uploads only for a field that they may write, and can attach the upload but not publish it', async () => {
    expect((await anonymous.post('/files?field=Post.cover', 'hello')).status).toBe(401);
    const cv = await upload(anonymous);
    expect([await read(anonymous, cv), (await anonymous.post(`/files/${cv}/links`)).status]).toEqual([404, 404]);
    expect((await anonymous.get('/files?attached=false')).body.items).toEqual([]);
    expect((await anonymous.post('/api/application', { cv: await upload(ann) })).status).toBe(422);
    await succeeded(anonymous.post('/api/application', { cv }));
    expect((await anonymous.post('/api/application', { cv })).status).toBe(422);
  });

  test.each([
    ['anonymous', anonymous],
    ['registered', lawyer],
  ])('who is %s has only so much room, however many ask at once', async (_kind, stranger) => {
    const answers = await Promise.all([1, 2, 3, 4].map(() => stranger.post('/files/uploads', { size: 500_000_000 })));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 403, 403]);
    expect(answers.find(({ status }) => status === 403)!.body.limit.name).toBe('waitingBytes');
  });

  test("cannot, with others, take all of a tier's room", async () => {
    // A user has a gigabyte waiting already.
    await onTier(tenant, { limits: { fileBytes: 3_000_000_000 } });
    await succeeded(bo.post('/files/uploads', { size: 450_000_000 }));
    expect((await bo.post('/files/uploads', { size: 60_000_000 })).body.limit).toEqual({
      name: 'userBytes',
      max: 1_500_000_000,
    });
  });

  test('has only so many uploads waiting', async () => {
    await tenant.sql(
      `INSERT INTO ${tenant.namespace}._terrace_files (id, state, name, folder, tags, size, uploader_type, uploader_id)
       SELECT gen_random_uuid(), 'pending', '', '', '{}', 0, 'user', $1 FROM generate_series(1, 200)`,
      [lawyer.id],
    );
    expect((await lawyer.post('/files', '')).body.limit.name).toBe('waitingFiles');
  });
});
