import { chromium } from 'playwright-core';
import { createTenant, eventually, findBrowser, succeeded } from '../../support/index.ts';
import { openStream, summary } from './events.fixture.ts';

const schema = (more = '') => `
model Note {
  id      Int      @id
  ownerId String   @default("")
  open    Boolean  @default(false)
  tags    String[]
  draft   String?  @allow('read', ownerId == auth().id)
  cost    Int?     @server_only
  replies Reply[]
  ${more}
  @@allow('read', open || ownerId == auth().id)
  @@emit(created, updated, deleted)
}
model Reply {
  id     Int  @id
  noteId Int
  note   Note @relation(fields: [noteId], references: [id], onDelete: Cascade)
  @@allow('read', true)
  @@deny('read', note.ownerId == "nobody")
  @@emit(created)
}`;

let tenant, ann, bob;
let ids = 100;
beforeAll(async () => {
  tenant = await createTenant({ schema: schema() });
  [ann, bob] = await Promise.all([tenant.user(), tenant.user()]);
});

const write = (body, model = 'note') => succeeded(tenant.service.post(`/api/${model}`, body));

/** All that each stream gets before an event that everyone sees. */
async function drain(...streams) {
  const { id } = await write({ id: ++ids, open: true });
  return Promise.all(streams.map(async (stream) => (await stream.until('Note.created', id)).slice(0, -1)));
}

test("each subscriber sees what the row's and the fields' policies let it read", async () => {
  const streams = await Promise.all([ann, bob, tenant.anonymous, tenant.service].map((client) => openStream(client)));
  await write({ id: 1, ownerId: ann.id });
  await write({ id: 2, ownerId: ann.id, open: true, draft: 'a\nb', cost: 3, tags: ['x,"y"'] });
  await tenant.service.delete('/api/note/1');
  const [own, other, anonymous, service] = await drain(...streams);

  expect(summary(own)).toEqual(['Note.created 1', 'Note.created 2', 'Note.deleted 1']);
  expect(own[1].body.data).toEqual((await ann.get('/api/note/2')).body);
  expect(own[2].body.data).toBeNull();
  expect(other.map(({ body }) => body.data)).toEqual([{ ...own[1].body.data, draft: null }]);
  expect(anonymous).toEqual(other);
  expect(service[1].body.data).toMatchObject({ draft: 'a\nb', cost: 3 });
});

test('a record stays hidden after the parent that hid it is gone', async () => {
  const { start } = await openStream(bob);
  await write({ id: 3, ownerId: 'nobody', replies: [{ id: 1 }] });
  await write({ id: 2, noteId: 2 }, 'reply');
  await tenant.service.delete('/api/note/3');
  const [seen] = await drain(await openStream(bob, `?after=${start}`));
  expect(summary(seen)).toEqual(['Reply.created 2']);
});

test('an event that cannot be judged is passed over with a reset, and holds up no other', async () => {
  const live = await openStream(bob);
  await write([11, 12, 13].map((id) => ({ id, open: true })));
  await drain(live);
  const damage = `UPDATE terrace_events.outbox SET snapshot = snapshot || '{"open": "?"}'`;
  await tenant.sql(`${damage} WHERE tenant_id = $1 AND record_id = '12'`, [tenant.id]);
  const [seen] = await drain(await openStream(bob, `?after=${live.start}`));
  expect(summary(seen).slice(0, 3)).toEqual(['Note.created 11', 'reset', 'Note.created 13']);
});

test('a stream resumes across pages without a gap or a repeat, with only the types asked for', async () => {
  const { start } = await openStream(bob);
  const notes = Array.from({ length: 250 }, (_, index) => ({ id: 1000 + index, ownerId: bob.id }));
  await write(notes);
  await tenant.service.patch('/api/note/1000', { open: true });
  const [seen] = await drain(await openStream(bob, '?types=Note.created&after=0', { 'last-event-id': start }));
  expect(summary(seen)).toEqual(notes.map(({ id }) => `Note.created ${id}`));
});

test('a stream ends with its session, and its ticket is no use afterwards', async () => {
  const user = await tenant.user();
  const { ticket } = await succeeded(user.post('/events/tickets'));
  const stream = await openStream(tenant.anonymous, `?ticket=${ticket}`);
  expect((await tenant.anonymous.as(ticket).get('/api/note')).status).toBe(401);
  await succeeded(user.post('/auth/logout', { refreshToken: user.refreshToken }));
  expect(await stream.until('end')).toMatchObject([{ body: { code: 'invalid_token' } }]);
  await eventually(() => stream.response.complete);
  expect((await tenant.anonymous.get(`/events?ticket=${ticket}`)).status).toBe(401);
});

test.each([
  ['?types=Reply.deleted', 'invalid_parameter'],
  ['?after=-1', 'invalid_parameter'],
  ['?colour=red', 'unknown_parameter'],
  ['?ticket=v1.abc', 'invalid_token'],
])('%s is refused', async (query, code) => {
  expect((await tenant.anonymous.get(`/events${query}`)).body).toMatchObject({ code });
});

test('a user has a bounded number of streams, and a closed one frees its place', async () => {
  const user = await tenant.user();
  const streams = await Promise.all(Array.from({ length: 100 }, () => openStream(user)));
  expect((await user.get('/events')).body).toMatchObject({ status: 429, limit: { name: 'userStreams' } });
  for (const { response } of streams) response.destroy();
  await eventually(() => openStream(user));
});

const executablePath = findBrowser();
(executablePath ? test : test.skip)("a browser's EventSource follows the stream with a ticket", async () => {
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage();
    await page.goto(`${tenant.url}/auth/jwks.json`);
    const { ticket } = await succeeded(ann.post('/events/tickets'));
    await page.evaluate(`new Promise((resolve) => {
      const source = new EventSource('${tenant.url}/events?ticket=${ticket}');
      window.seen = new Promise((done) => source.addEventListener('Note.created', ({ data }) => done(JSON.parse(data))));
      source.addEventListener('ready', () => resolve());
    })`);
    await write({ id: 5, ownerId: ann.id, draft: 'mine' });
    expect(await page.evaluate('window.seen')).toMatchObject({ data: { id: 5, draft: 'mine' } });
  } finally {
    await browser.close();
  }
});

test('a stream lives through a deploy, and one from before a change of fields is told to start over', async () => {
  const live = await openStream(bob);
  await drain(live);
  await succeeded(tenant.deploy(schema('title String?')));
  expect(await drain(live)).toEqual([[]]);
  const [seen] = await drain(await openStream(bob, `?after=${live.start}`));
  expect(summary(seen)).toEqual(['reset', `Note.created ${ids - 1}`]);
});
