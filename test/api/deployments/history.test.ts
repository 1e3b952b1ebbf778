import { createTenant, succeeded } from '../../support/index.ts';

const tenant = await createTenant();
const { service, anonymous, admin } = tenant;
const allow = ['breaking', 'destructive'];
const model = (name, fields) => `model ${name} {\n id Int @id\n ${fields}\n @@allow("read", true)\n}`;
const deploy = (...models) => succeeded(tenant.deploy(models.join('\n'), { allow }));
const history = async (client, path) =>
  (await succeeded(client.get(`/history/${path}`))).items.map(({ after }) => after);

test('history and the audit filter follow renames, there and back', async () => {
  const { version } = await deploy(model('Post', 'title String'));
  await succeeded(service.post('/api/post', { id: 1, title: 'a' }));
  await deploy(
    model('Article', 'headline String @renamed_from("title")\n @@renamed_from("Post")'),
    model('Post', 'n Int'),
  );
  await succeeded(service.patch('/api/article/1', { headline: 'b' }));
  await succeeded(service.post('/api/post', { id: 1, n: 5 }));

  for (const client of [service, anonymous]) {
    expect(await history(client, 'article/1')).toEqual([{ headline: 'b' }, { id: 1, headline: 'a' }]);
    expect(await history(client, 'post/1')).toEqual([{ id: 1, n: 5 }]);
  }
  const first = await succeeded(anonymous.get('/history/article/1?limit=1&count=true'));
  expect(first.total).toBe(2);
  expect(await history(anonymous, `article/1?limit=1&cursor=${first.nextCursor}`)).toEqual([{ id: 1, headline: 'a' }]);
  expect((await succeeded(admin.get('/audit?model=Article&recordId=1'))).items).toMatchObject([
    { model: 'Article', after: { headline: 'b' } },
    { model: 'Post', after: { title: 'a' } },
  ]);

  await succeeded(admin.post('/rollback?wait=true', { version, allow }));
  expect(await history(anonymous, 'post/1')).toEqual([{ title: 'b' }, { id: 1, title: 'a' }]);
  expect((await succeeded(admin.post('/audit/verify'))).ok).toBe(true);
});

test('a hidden value does not show in history under a name that has passed to another field', async () => {
  const { version } = await deploy(model('Note', 'a String @server_only\n b String\n c String? @server_only'));
  await succeeded(service.post('/api/note', { id: 1, a: 'secret', b: 'open', c: 'old secret' }));
  const swapped = 'a String @renamed_from("b")\n b String @renamed_from("a") @server_only';
  await deploy(model('Note', swapped));
  expect(await history(service, 'note/1')).toEqual([{ id: 1, a: 'open', b: 'secret', c: 'old secret' }]);
  await deploy(model('Note', `${swapped}\n c String?`));
  expect(await history(anonymous, 'note/1')).toEqual([{ id: 1, a: 'open' }]);
  expect(await history(service, 'note/1')).toEqual([{ id: 1, a: 'open', b: 'secret' }]);

  await succeeded(admin.post('/rollback?wait=true', { version, allow }));
  expect(await history(service, 'note/1')).toEqual([{ id: 1, a: 'secret', b: 'open', c: 'old secret' }]);
});

test('when a model gets another key, no record shows the history of the one that had its id', async () => {
  await deploy(model('Seat', 'number Int'));
  await succeeded(
    service.post('/api/seat', [
      { id: 1, number: 2 },
      { id: 2, number: 1 },
    ]),
  );
  await deploy('model Seat {\n id Int\n number Int @id\n @@allow("read", true)\n}');
  await succeeded(service.patch('/api/seat/1', { id: 3 }));
  expect(await history(anonymous, 'seat/1')).toEqual([{ id: 3 }]);
});
