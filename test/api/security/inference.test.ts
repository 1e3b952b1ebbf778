import { createTenant, succeeded } from '../../support/index.ts';

const tenant = await createTenant({
  schema: `
model Profile {
  id      Int     @id
  ownerId String  @default(auth().id)
  phone   String? @unique @allow("read", ownerId == auth().id)
  pin     String? @unique @writeonly
  bio     String?
  reviews Review[]
  @@allow("all", auth() != null)
}
model Review {
  id        Int      @id
  text      String
  authorId  String   @default(auth().id) @server_only
  profileId Int?     @allow("create,update", hasRole("editor"))
  profile   Profile? @relation(fields: [profileId], references: [id])
  @@allow("all", auth() != null)
}
model Ballot {
  id     Int     @id
  choice String
  sealed Boolean @default(false)
  @@allow("read", !sealed)
  @@allow("create,update", true)
}`,
});
const [ann, bo] = await Promise.all([tenant.user(), tenant.user()]);
await succeeded(ann.post('/api/profile', { id: 1, phone: '555-0100', pin: '1234' }));

test.each([
  ['phone', '555-0100'],
  ['pin', '1234'],
])('an upsert on the hidden %s does not say which record has it', async (field, value) => {
  const body = { id: 1, [field]: value };
  expect((await bo.post(`/api/profile?onConflict=${field}`, body)).body).toMatchObject({ code: 'forbidden' });
  expect((await tenant.service.post(`/api/profile?onConflict=${field}`, { ...body, ownerId: ann.id })).status).toBe(
    200,
  );
});

test('one who may read the field upserts on it', async () => {
  const { body } = await ann.post('/api/profile?onConflict=phone', { id: 1, phone: '555-0100', bio: 'Hello' });
  expect(body).toMatchObject({ id: 1, bio: 'Hello' });
});

test('history does not name the author that a @server_only field hides', async () => {
  await succeeded(ann.post('/api/review', { id: 1, text: 'Anonymous' }));
  expect((await bo.get('/history/review/1')).body.items).toMatchObject([{ actor: { type: 'user', id: null } }]);
  expect((await ann.get('/history/review/1')).body.items).toMatchObject([{ actor: { id: ann.id } }]);
});

test("no route that sets a foreign key gets around the field's rules", async () => {
  await succeeded(bo.post('/api/review', { id: 2, text: 'Loose' }));
  const review = { id: 3, text: 'Attached' };
  const attempts = [
    await bo.post('/api/review', { ...review, profileId: 1 }),
    await bo.post('/api/profile/1/reviews', review),
    await bo.post('/api/profile', { id: 2, reviews: [review] }),
    await bo.post('/api/review', { ...review, profile: { id: 2 } }),
    await bo.post('/api/review/2/profile', { id: 2 }),
    await bo.put('/api/profile/1/reviews/2'),
    await bo.put('/api/review/2/profile/1'),
    await bo.post('/api/review?onConflict=id', { id: 2, text: 'Loose', profileId: 1 }),
  ];
  expect(attempts.map(({ status }) => status)).toEqual(attempts.map(() => 403));
});

test('a write whose result is out of sight gives no tag, place or batch value', async () => {
  const { body, headers } = await bo.post('/api/ballot', { id: 1, choice: 'yes', sealed: true });
  expect([body, headers.etag, headers.location]).toEqual([{}, undefined, undefined]);
  const operations = [
    { method: 'POST', path: '/api/ballot', body: { id: 2, choice: 'yes', sealed: true } },
    { method: 'POST', path: '/api/ballot', body: { id: 3, choice: { $result: '0.choice' } } },
  ];
  expect((await bo.post('/batch', { operations })).body).toMatchObject({ operation: { index: 1 } });
});

test('If-Match and If-None-Match tell a hidden record from a missing one no more than a plain request does', async () => {
  await succeeded(bo.post('/api/ballot', { id: 10, choice: 'no', sealed: true }));
  for (const id of [10, 11]) {
    expect((await bo.get(`/api/ballot/${id}`, undefined, { 'if-none-match': '*' })).status).toBe(404);
    expect((await bo.patch(`/api/ballot/${id}`, { choice: 'no' }, { 'if-match': '"0"' })).status).toBe(404);
  }
});

test('a narrow API key cannot replay what its user was shown', async () => {
  const { key } = await succeeded(ann.post('/auth/keys', { name: 'narrow', scopes: ['ballot.*'] }));
  const request = ['/api/profile/1', { bio: 'Again' }, { 'idempotency-key': 'shared' }] as const;
  expect((await ann.patch(...request)).body).toMatchObject({ phone: '555-0100' });
  expect((await ann.as(key).patch(...request)).status).toBe(404);
  expect((await bo.patch(...request)).body).toMatchObject({ phone: null });
});
