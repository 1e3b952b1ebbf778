import { createTenant, succeeded } from '../../support/index.ts';
import { contentsOf, refusal } from './writes.fixture.ts';

const tenant = await createTenant({
  schema: `
model Post {
  id        Int       @id @default(autoincrement())
  title     String    @default("")
  slug      String?   @unique
  published Boolean   @default(false)
  ownerId   String    @default(auth().id)
  featured  Boolean   @default(false) @allow("create,update", hasRole("editor"))
  notes     String    @default("") @allow("read", ownerId == auth().id)
  score     Int       @default(0) @range(min: 0) @allow("read", ownerId == auth().id)
  pin       String?   @allow("all", ownerId == auth().id)
  password  String?   @writeonly
  internal  String?   @server_only
  comments  Comment[]
  @@allow("read", published)
  @@allow("update", published && hasRole("editor"))
  @@allow("all", ownerId == auth().id)
  @@deny("delete", comments?[pinned])
}
model Comment {
  id     Int     @id @default(autoincrement())
  pinned Boolean @default(false)
  postId Int
  post   Post    @relation(fields: [postId], references: [id], onDelete: Cascade)
  @@allow("all", post.ownerId == auth().id)
}
model Feedback {
  id   Int    @id @default(autoincrement())
  text String
  @@allow("create", true)
}
model Ticket {
  id    Int @id @default(autoincrement())
  level Int @default(1)
  @@allow("create,update", auth() != null)
  @@allow("read", level < 5)
  @@allow("post-update", level >= before().level)
}
model Team {
  id      String   @id
  members Member[]
  @@allow("read,update", members?[userId == auth().id && admin])
}
model Member {
  id     Int     @id @default(autoincrement())
  userId String
  admin  Boolean @default(false)
  teamId String
  team   Team    @relation(fields: [teamId], references: [id])
  @@allow("all", team.members?[userId == auth().id && admin])
}
model Folder {
  id       String   @id
  ownerId  String?
  parentId String?
  parent   Folder?  @relation("tree", fields: [parentId], references: [id])
  children Folder[] @relation("tree")
  @@allow("all", ownerId == auth().id || parent.ownerId == auth().id)
}`,
});
const { service, anonymous } = tenant;
const [alice, bob, editor] = await Promise.all([tenant.user(), tenant.user(), tenant.user({ roles: ['editor'] })]);
const FORBIDDEN = [403, 'forbidden'];

async function post(fields = {}) {
  return `/api/post/${(await succeeded(alice.post('/api/post', fields))).id}`;
}

/** Everything that an answer says, apart from its request id. */
async function said(pending) {
  return { ...(await pending).body, requestId: undefined };
}

describe('create', () => {
  test('is judged on the new row, with its defaults and relations', async () => {
    const { id, ownerId } = await succeeded(alice.post('/api/post', {}));
    expect(ownerId).toBe(alice.id);
    expect(await refusal(alice.post('/api/post', { ownerId: bob.id }))).toEqual(FORBIDDEN);
    expect(await refusal(anonymous.post('/api/post', {}))).toEqual(FORBIDDEN);
    expect(await refusal(service.post('/api/post', {}))).toEqual([422, 'validation_failed', 'ownerId:required']);
    expect((await alice.post('/api/comment', { postId: id })).status).toBe(201);
    expect(await refusal(bob.post('/api/comment', { postId: id }))).toEqual(FORBIDDEN);
  });

  test('of many is refused whole', async () => {
    const before = await contentsOf(tenant, 'Post');
    const { status, body } = await alice.post('/api/post', [{}, { ownerId: bob.id }]);
    expect([status, body.errors[0].index]).toEqual([403, 1]);
    expect(await contentsOf(tenant, 'Post')).toEqual(before);
  });

  test('is refused in the same words whatever hidden rows there are', async () => {
    const { id } = await succeeded(alice.post('/api/post', { slug: 'hidden' }));
    expect(await said(anonymous.post('/api/post', { slug: 'hidden' }))).toEqual(
      await said(anonymous.post('/api/post', { slug: 'free' })),
    );
    expect(await said(bob.post('/api/comment', { postId: id }))).toEqual(
      await said(bob.post('/api/comment', { postId: -1 })),
    );
    const upsert = (slug) => said(anonymous.post('/api/post?onConflict=slug', { slug }));
    expect(await upsert('hidden')).toEqual(await upsert('free'));
  });

  test('shows nothing of a record that the caller may not read', async () => {
    const { status, text, headers } = await anonymous.post('/api/feedback', { text: 'Hello' });
    expect([status, text, headers.location, headers.etag]).toEqual([201, '{}', undefined, undefined]);
    expect((await anonymous.post('/api/feedback', [{ text: 'a' }])).text).toBe('{"items":[{}]}');
  });

  test('sees the records before it in the body, and not those after', async () => {
    const [parent, child] = [
      { id: 'a', ownerId: alice.id },
      { id: 'a/b', parentId: 'a' },
    ];
    expect(await refusal(alice.post('/api/folder', [child, parent]))).toEqual(FORBIDDEN);
    expect((await succeeded(alice.post('/api/folder', [parent, child]))).items).toMatchObject([parent, child]);
    expect((await succeeded(alice.post('/api/post?include=comments', { comments: [{}] }))).comments).toHaveLength(1);
  });
});

describe('update and delete', () => {
  test.each(['patch', 'put', 'delete'])('%s is 404 out of sight and 403 out of reach', async (method) => {
    const [hidden, shown] = [await post(), await post({ published: true })];
    const before = await contentsOf(tenant, 'Post');
    expect(await said(bob[method](hidden, {}))).toEqual(await said(bob[method]('/api/post/-1', {})));
    expect(await refusal(bob[method](hidden, {}))).toEqual([404, 'not_found']);
    expect(await refusal(bob[method](shown, {}, { 'if-match': '"wrong"' }))).toEqual(FORBIDDEN);
    expect(await contentsOf(tenant, 'Post')).toEqual(before);
  });

  test('an owner cannot give a record away', async () => {
    const path = await post({ title: 'gift' });
    expect(await refusal(alice.patch(path, { ownerId: bob.id }))).toEqual(FORBIDDEN);
    expect(await refusal(alice.patch('/api/post?title=gift', { ownerId: bob.id }))).toEqual(FORBIDDEN);
  });

  test('post-update replaces the second check, and sees the row before', async () => {
    const path = `/api/ticket/${(await succeeded(alice.post('/api/ticket', { level: 2 }))).id}`;
    expect(await refusal(alice.patch(path, { level: { decrement: 1 } }))).toEqual(FORBIDDEN);
    expect((await succeeded(alice.patch(path, { level: 3 }))).level).toBe(3);
    expect(await succeeded(alice.patch(path, { level: 5 }))).toEqual({});
  });

  test('a rule on delete looks at relations', async () => {
    expect(await refusal(alice.delete(await post({ comments: [{ pinned: true }] })))).toEqual(FORBIDDEN);
    expect((await alice.delete(await post({ comments: [{}] }))).status).toBe(204);
  });

  test('a filter passes over what the caller may not write, and cannot test a hidden field', async () => {
    const fields = { title: 'shared', published: true, notes: 'secret' };
    const path = await post(fields);
    await succeeded(bob.post('/api/post', fields));
    expect(await succeeded(editor.patch('/api/post?notes=secret', { title: 'x' }))).toEqual({ count: 0 });
    expect(await succeeded(bob.patch('/api/post?title=shared', { score: 1 }))).toEqual({ count: 1 });
    expect(await succeeded(bob.delete('/api/post?title=shared'))).toEqual({ count: 1 });
    expect(await succeeded(alice.get(path))).toMatchObject({ title: 'shared', score: 0 });
  });

  test('an upsert is judged by the branch that it takes', async () => {
    await post({ slug: 'taken', published: true });
    expect(await refusal(bob.post('/api/post?onConflict=slug', { slug: 'taken', title: 'Mine' }))).toEqual(FORBIDDEN);
    expect(await succeeded(editor.post('/api/post?onConflict=slug', { slug: 'taken', title: 'Edited' }))).toMatchObject(
      { title: 'Edited', ownerId: alice.id },
    );
    expect(
      await refusal(editor.post('/api/post?onConflict=slug', { slug: 'new', ownerId: alice.id, published: true })),
    ).toEqual(FORBIDDEN);
  });
});

describe('a row is not its own permission', () => {
  async function teamOf(user) {
    const { id, members } = await succeeded(
      service.post('/api/team?include=members', {
        id: crypto.randomUUID(),
        members: [{ userId: user.id, admin: true }],
      }),
    );
    return { id, membership: `/api/member/${members[0].id}` };
  }

  test('when it is created', async () => {
    const member = { teamId: (await teamOf(alice)).id, userId: bob.id, admin: true };
    expect(await refusal(bob.post('/api/member', member))).toEqual(FORBIDDEN);
    expect(await refusal(bob.post('/api/member', [member, member]))).toEqual(FORBIDDEN);
    expect((await alice.post('/api/member', member)).status).toBe(201);
  });

  test('when it is moved', async () => {
    const [alices, bobs] = [await teamOf(alice), await teamOf(bob)];
    expect(await refusal(bob.patch(bobs.membership, { teamId: alices.id }))).toEqual(FORBIDDEN);
  });

  test('and the second check sees the change itself', async () => {
    expect(await refusal(alice.patch((await teamOf(alice)).membership, { admin: false }))).toEqual(FORBIDDEN);
  });

  test('or the rows that followed a new key', async () => {
    expect(await succeeded(alice.patch(`/api/team/${(await teamOf(alice)).id}`, { id: 'renamed' }))).toEqual({
      id: 'renamed',
    });
    await succeeded(alice.post('/api/folder', { id: 'mine', ownerId: alice.id }));
    expect(await refusal(alice.patch('/api/folder/mine', { id: 'yours', ownerId: bob.id }))).toEqual(FORBIDDEN);
    expect((await alice.get('/api/folder/mine')).status).toBe(200);
  });
});

describe('fields', () => {
  test('a rule refuses a change, and passes the value that is there', async () => {
    expect(await refusal(alice.post('/api/post', { featured: true }))).toEqual([...FORBIDDEN, 'featured:forbidden']);
    const path = await post({ published: true });
    expect(await refusal(alice.patch(path, { featured: true }))).toEqual([...FORBIDDEN, 'featured:forbidden']);
    await succeeded(editor.patch(path, { featured: true }));
    expect((await alice.patch(path, { featured: true })).status).toBe(200);
    expect((await succeeded(alice.put(path, {}))).featured).toBe(true);
  });

  test('a record sent back keeps what its reader could not see', async () => {
    const path = await post({
      published: true,
      notes: 'mine',
      score: 3,
      pin: '1234',
      password: 'hunter2',
      title: 'echo',
    });
    await succeeded(service.patch(path, { internal: 'kept' }));
    const read = await succeeded(editor.get(path));
    expect(await succeeded(editor.put(path, read))).toEqual({ ...read, notes: null, pin: null });
    await succeeded(editor.put(path, { published: true, title: 'echo' }));
    expect(
      await tenant.sql(
        `SELECT notes, score, pin, password, internal FROM "${tenant.namespace}"."Post" WHERE title = 'echo'`,
      ),
    ).toEqual([{ notes: 'mine', score: 3, pin: '1234', password: 'hunter2', internal: 'kept' }]);
    expect(await refusal(alice.put(path, { notes: null }))).toEqual([422, 'validation_failed', 'notes:required']);
  });

  test('a hidden value cannot be guessed', async () => {
    const path = await post({ published: true, pin: '1234', score: 3 });
    expect(await said(editor.patch(path, { pin: '1234' }))).toEqual(await said(editor.patch(path, { pin: '0000' })));
    for (const decrement of [3, 4]) {
      expect(await refusal(editor.patch(path, { score: { decrement } }))).toEqual([...FORBIDDEN, 'score:forbidden']);
    }
  });

  test('@server_only is for service keys, and @writeonly never comes back', async () => {
    expect(await refusal(alice.post('/api/post', { internal: 'x' }))).toEqual([
      422,
      'validation_failed',
      'internal:server_only',
    ]);
    const created = await succeeded(service.post('/api/post', { ownerId: alice.id, internal: 'x', password: 'p' }));
    expect([created.internal, 'password' in created]).toEqual(['x', false]);
  });

  test('includes in an answer obey their own policies', async () => {
    const path = await post({ published: true, comments: [{}] });
    expect(await succeeded(editor.patch(`${path}?fields=notes&include=comments`, {}))).toEqual({
      notes: null,
      comments: [],
    });
  });
});
