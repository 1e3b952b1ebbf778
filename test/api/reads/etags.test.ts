import { createTenant, succeeded } from '../../support/index.ts';
import { seed } from './lists.ts';

const schema = `
model Board {
  id       Int    @id
  name     String
  revision Int    @version
  cards    Card[]
  @@allow("read", true)
}
model Card {
  id      Int     @id
  text    String
  secret  String? @allow("read", auth() != null)
  boardId Int
  board   Board   @relation(fields: [boardId], references: [id])
  @@allow("read", true)
}`;

let tenant;
const tagOf = async (client, path) => (await client.get(path)).headers.etag;
const statusWith = async (client, path, tag) => (await client.get(path, undefined, { 'if-none-match': tag })).status;

beforeAll(async () => {
  tenant = await createTenant({ schema });
  await seed(tenant, {
    board: [{ id: 1, name: 'a' }],
    card: [
      { id: 1, text: 'a', secret: 's', boardId: 1 },
      { id: 2, text: 'b', boardId: 1 },
    ],
  });
});

test.each(['/api/board/1', '/api/card/1?fields=text', '/api/card?limit=1', '/api/board/1/cards', '/aggregate/card'])(
  '%s answers 304 to its own tag',
  async (path) => {
    const tag = await tagOf(tenant.anonymous, path);
    const response = await tenant.anonymous.get(path, undefined, { 'if-none-match': `"other", W/${tag}` });
    expect(response).toMatchObject({ status: 304, text: '', headers: { etag: tag } });
    expect(await statusWith(tenant.anonymous, path, '"other"')).toBe(200);
  },
);

test('a change to an included record is a change, though the version stays', async () => {
  const tag = await tagOf(tenant.anonymous, '/api/board/1?include=cards');
  await succeeded(tenant.service.patch('/api/card/2', { text: 'changed' }));
  expect(await statusWith(tenant.anonymous, '/api/board/1?include=cards', tag)).toBe(200);
});

test('a caller who may read more gets no 304 for less', async () => {
  expect(await statusWith(tenant.service, '/api/card/1', await tagOf(tenant.anonymous, '/api/card/1'))).toBe(200);
});

test('a tag tells nothing of a hidden field', async () => {
  const paths = ['/api/card/1', '/api/card/1?fields=id'];
  const before = await Promise.all(paths.map((path) => tagOf(tenant.anonymous, path)));
  await succeeded(tenant.service.patch('/api/card/1', { secret: 'another' }));
  expect(await Promise.all(paths.map((path) => tagOf(tenant.anonymous, path)))).toEqual(before);
});

test.each([
  ['/api/board/1', '', { name: 'é' }],
  ['/api/board/1', '?include=cards', { name: 'c' }],
  ['/api/card/2', '', { text: 'é "\u{1f600}"' }],
  ['/api/card/2', '', { text: 'd' }],
  ['/api/card/2', '?fields=id', { text: 'e' }],
])('the tag of %s%s guards one write', async (path, query, change) => {
  const headers = { 'if-match': await tagOf(tenant.service, path + query) };
  const written = await tenant.service.patch(path, change, headers);
  expect(written).toMatchObject({ status: 200, headers: { etag: await tagOf(tenant.service, path) } });
  expect((await tenant.service.patch(path, change, headers)).status).toBe(412);
});
