import { eventually, succeeded } from '../../support/index.ts';
import { openStream } from '../events/events.fixture.ts';
import { act, ask, resultOf, SCRIPTS, tenantWith } from './functions.fixture.ts';

const SCHEMA = `${SCRIPTS.schema}
model Note {
  id      Int     @id @default(autoincrement())
  text    String  @unique
  views   Int     @default(0)
  extra   Json?
  margin  Int?    @allow("read", false)
  ownerId String  @default(auth().id)
  tags    Tag[]
  @@allow("all", ownerId == auth().id)
  @@emit(created)
  @@soft_delete
}
model Tag {
  name  String @id
  notes Note[]
}
model SeatRow {
  hall   String
  number Int
  @@id([hall, number])
}
job remind(noteId: Int)`;

const tenant = await tenantWith(SCHEMA, `${SCRIPTS.functions}\nexport function remind() {}`);
const { service } = tenant;
const [ann, bo] = await Promise.all([tenant.user(), tenant.user()]);
const texts = async (prefix) =>
  (await service.get(`/api/note?text__startswith=${prefix}&sort=text`)).body.items.map(({ text }) => text);

test('db is bound by the policies of the caller, and serviceDb is not', async () => {
  const { id } = await succeeded(service.post('/api/note', { text: 'ann', ownerId: ann.id, margin: 5 }));
  const look = `return [await ctx.db.note.get(input), await ctx.serviceDb.note.get(input)].map((note) => note?.margin)`;
  expect(await resultOf(ask(ann, look, id))).toEqual([null, 5]);
  expect(await resultOf(ask(bo, `return [await ctx.db.note.get(input), await ctx.db.note.count()]`, id))).toEqual([
    null,
    0,
  ]);
  expect((await act(bo, `await ctx.db.note.update(input, { views: 1 })`, id)).body.code).toBe('not_found');
  expect((await act(bo, `await ctx.db.tag.create({ name: 'x' })`)).body.code).toBe('forbidden');
});

test("what the service is refused is the code's fault, and tells the caller nothing", async () => {
  const { body, text } = await act(bo, `await ctx.serviceDb.note.create({ text: 'ann', ownerId: 'x' })`);
  expect(body.code).toBe('function_failed');
  expect(text).not.toContain('text');
});

test('every method of a model', async () => {
  const result = await resultOf(
    act(
      service,
      `const { note, tag, seatRow } = ctx.db;
       const [a, b] = await note.create(['m,a', 'm-b', 'm-c'].map((text) => ({ text, ownerId: 'm' })));
       const where = { ownerId: 'm' };
       await tag.upsert({ name: 'red' });
       await note.link(a.id, 'tags', 'red');
       const linked = await note.get(a.id, { include: 'tags', fields: ['text'] });
       await note.unlink(a.id, 'tags', 'red');
       await seatRow.create({ hall: 'x,y', number: 1 });
       await note.delete(b.id);
       const page = await note.list({ where, sort: 'id', limit: 1, cursor: null });
       return {
         linked,
         seat: await seatRow.get(['x,y', 1]),
         next: (await note.list({ where, sort: 'id', limit: 1, cursor: page.nextCursor })).items[0].text,
         restored: (await note.restore(b.id)).text,
         updated: (await note.update(a.id, { views: { increment: 2 } })).views,
         upserted: (await note.upsert({ text: 'm-b', ownerId: 'm', views: 3 }, { onConflict: 'text' })).id === b.id,
         sum: Number((await note.aggregate({ where, sum: 'views' })).items[0].sum.views),
         first: (await note.first({ where: { text: { in: ['m,a'] }, extra: null } })).text,
         none: [await note.first({ where: 'views > 99' }), await note.get('not a number')],
         changed: await note.updateMany({ where: { ...where, views: { gte: 2, lt: 3 } } }, { views: 9 }),
         deleted: await note.deleteMany({ where, purge: true }),
         left: await note.count({ where }),
       }`,
    ),
  );
  expect(result).toEqual({
    linked: { text: 'm,a', tags: [{ name: 'red' }] },
    seat: { hall: 'x,y', number: 1 },
    next: 'm-c',
    restored: 'm-b',
    updated: 2,
    upserted: true,
    sum: 5,
    first: 'm,a',
    none: [null, null],
    changed: 1,
    deleted: 3,
    left: 0,
  });
});

test('a value in a filter is only a value', async () => {
  const count = `return ctx.serviceDb.note.count({ where: { text: input } })`;
  expect(await resultOf(ask(bo, count, 'ann'))).toBe(1);
  expect(await resultOf(ask(bo, count, 'x&text__ne=x" || true || "'))).toBe(0);
});

test.each([
  [`ctx.db.note.deleteMany({ where: { ownerId: undefined } })`, 'where.ownerId has no value'],
  [`ctx.db.note.list({ ownerId: undefined, cursor: undefined })`, 'options.ownerId has no value'],
  [`ctx.db.note.deleteMany({ where: { views: {} } })`, 'has no operator'],
  [`ctx.db.note.deleteMany({ where: {} })`, 'give a filter'],
  [`ctx.db.note.update(undefined, { views: 1 })`, 'id must be'],
  [`ctx.db.note.create({ text: 'n', views: NaN })`, '"views" is NaN'],
  [`ctx.db.note.list({ sort: 'txet' })`, 'Did you mean "text"?'],
  [`ctx.db.notes.list()`, 'Did you mean "Note"?'],
  [`ctx.enqueue('remnd')`, 'Did you mean "remind"?'],
  [`ctx.enqueue('remind', { noteId: 'x' })`, 'noteId'],
  [`ctx.enqueue('remind', { noteId: 1 }, { delay: 'soon' })`, 'such as "10m"'],
])('%s is refused', async (code, cause) => {
  const { body } = await act(service, `await ${code}`);
  expect(body).toMatchObject({ status: 422, detail: expect.stringContaining(cause) });
});

test.each([
  `ctx.db.note.create({ text: 'r', ownerId: 'r' })`,
  `ctx.serviceDb.note.deleteMany({ where: 'true' })`,
  `ctx.enqueue('remind', { noteId: 1 })`,
  `ctx.mail.send({ to: 'a@example.com', subject: 's', text: 't' })`,
])('a plain procedure cannot %s', async (code) => {
  expect((await ask(service, `await ${code}`)).body.detail).toContain('Declare it as a mutation procedure');
});

test('a mutation commits with its audit rows, events and jobs, or leaves none of them', async () => {
  const stream = await openStream(service);
  const write = `const { id } = await ctx.db.note.create({ text: input });
    await ctx.serviceDb.note.update(id, { views: 1 });
    const run = await ctx.enqueue('remind', { noteId: id }, { delay: '1h', key: input });
    const again = await ctx.enqueue('remind', { noteId: id }, { delay: '1h', key: input });`;
  expect((await act(ann, `${write} throw new Error('no')`, 't-thrown')).status).toBe(422);
  expect((await act(ann, `${write} ctx.fail(409, 'no')`, 't-failed')).status).toBe(409);
  const response = await act(ann, `${write} return { id, once: run === again }`, 't-kept');
  const { id, once } = response.body.result;

  expect(once).toBe(true);
  expect(await texts('t-')).toEqual(['t-kept']);
  expect(
    (await stream.until('Note.created', id)).map(({ body }) => body.data.text).filter((text) => text.startsWith('t-')),
  ).toEqual(['t-kept']);
  expect(await tenant.sql('SELECT key FROM terrace_events.job_runs WHERE tenant_id = $1', [tenant.id])).toEqual([
    { key: 't-kept' },
  ]);
  const { items } = await succeeded(tenant.admin.get(`/audit?requestId=${response.headers['x-request-id']}`));
  expect(items).toMatchObject([
    { action: 'update', actor: { type: 'service', id: 'function:act' } },
    { action: 'create', actor: { type: 'user', id: ann.id } },
  ]);
});

test('a refused write that is caught is undone alone', async () => {
  const code = `await ctx.db.note.create({ text: 'c-1' });
    const error = await ctx.db.note.create([{ text: 'c-2' }, { text: 'c-1' }]).catch((error) => error);
    await Promise.all(['c-3', 'c-4'].map((text) => ctx.db.note.create({ text })));
    return [error.code, error.status, error.errors[0].field]`;
  expect(await resultOf(act(ann, code))).toEqual(['unique_violation', 409, 'text']);
  expect(await texts('c-')).toEqual(['c-1', 'c-3', 'c-4']);
});

test('a forgotten await loses neither a write nor its failure', async () => {
  await succeeded(
    act(ann, `['f-1', 'f-2'].forEach(async (text) => { await ctx.db.note.count(); ctx.db.note.create({ text }) })`),
  );
  const failing = [
    `ctx.db.note.create({ text: 'f-1' }); await ctx.db.note.create({ text: 'f-3' })`,
    `['f-4', 'f-1'].forEach(async (text) => await ctx.db.note.create({ text }))`,
  ];
  for (const code of failing) expect((await act(ann, code)).body.code).toBe('unique_violation');
  expect(await texts('f-')).toEqual(['f-1', 'f-2']);
});

test('a long number in a Json field survives being read and written', async () => {
  const json = '{"a": 12345678901234567890.5}';
  await succeeded(service.post('/api/note', `{"text":"long","ownerId":"x","extra":${json}}`));
  const copy = `const { extra } = await ctx.db.note.first({ where: { text: 'long' } });
    await ctx.db.note.create({ text: 'copy', ownerId: 'x', extra }); return String(extra.a)`;
  expect(await resultOf(act(service, copy))).toBe('12345678901234567890.5');
  expect((await service.get('/api/note?text=copy')).text).toContain('12345678901234567890.5');
});

test('a mutation that loses a deadlock runs again', async () => {
  const [a, b] = (await succeeded(ann.post('/api/note', [{ text: 'd-a' }, { text: 'd-b' }]))).items;
  const locked = () =>
    tenant.sql(`SELECT FROM "${tenant.namespace}"."Note" WHERE text LIKE 'd-_' FOR UPDATE SKIP LOCKED`);
  const cross = `await ctx.db.note.update(input[0], { views: { increment: 1 } });
    while (!(await ctx.db.note.first({ where: { text: 'd-go' } })));
    await ctx.db.note.update(input[1], { views: { increment: 1 } })`;
  const calls = [act(ann, cross, [a.id, b.id]), act(ann, cross, [b.id, a.id])];
  await eventually(async () => (await locked()).length === 0);
  await succeeded(ann.post('/api/note', { text: 'd-go' }));
  expect((await Promise.all(calls)).map(({ status }) => status)).toEqual([200, 200]);
  expect((await ann.get(`/api/note/${a.id}`)).body.views).toBe(2);
});
