import { Client as McpClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StreamableHTTPClientTransport } from '@modelcontextprotocol/sdk/client/streamableHttp.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { createTenant, onTier, succeeded, type Client } from '../../support/index.ts';

const LONG = `Very${'Long'.repeat(14)}`;
const SCHEMA = `
enum Mood {
  CALM
  CROSS
}
/// Things to remember.
model Note {
  id      Int     @id @default(autoincrement())
  text    String  @length(min: 2)
  mood    Mood    @default(CALM)
  views   BigInt  @default(0)
  extra   Json?
  secret  String? @allow("read", hasRole("admin"))
  ownerId String  @default(auth().id)
  tags    Tag[]
  @@allow("all", auth() != null && ownerId == auth().id)
}
model Tag {
  noteId Int
  note   Note   @relation(fields: [noteId], references: [id], onDelete: Cascade)
  name   String
  @@id([noteId, name])
  @@allow("read", true)
}
model ${LONG} {
  id Int @id
}
/// Counts the caller's notes.
procedure tally(plus: Int): Int { @@allow(auth() != null) }
mutation procedure poke(): Int { @@allow(true) }`;
const FUNCTIONS = 'export const tally = (ctx, { plus }) => plus + 1; export const poke = () => 1;';
const ACCEPT = { accept: 'application/json, text/event-stream' };
const PING = { jsonrpc: '2.0', id: 1, method: 'ping' };

const tenant = await createTenant();
await succeeded(tenant.deploy(SCHEMA, { functions: FUNCTIONS }));
const [ann, bob] = await Promise.all([tenant.user(), tenant.user()]);
const configure = (mcp: object) => succeeded(tenant.admin.patch('/settings', { mcp }));
const opened: McpClient[] = [];
afterAll(() => Promise.all(opened.map((client) => client.close())));

async function connect({ url, token }: Client) {
  const client = new McpClient({ name: 'test', version: '1' });
  const headers: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};
  await client.connect(new StreamableHTTPClientTransport(new URL(`${url}/mcp`), { requestInit: { headers } }));
  opened.push(client);
  return {
    client,
    names: async () => (await client.listTools()).tools.map(({ name }) => name),
    call: async (name: string, args: Record<string, unknown> = {}) => {
      const { content, isError } = await client.callTool({ name, arguments: args });
      const result = JSON.parse((content as { text: string }[])[0].text);
      return isError ? { refused: result.code, detail: result.detail } : result;
    },
  };
}

test('it is off until an admin switches it on', async () => {
  expect((await ann.post('/mcp', PING, ACCEPT)).body).toMatchObject({
    status: 404,
    detail: expect.stringContaining('mcp.enabled'),
  });
  await configure({ enabled: true });
  expect((await ann.post('/mcp', PING, ACCEPT)).body).toEqual({ jsonrpc: '2.0', id: 1, result: {} });
  expect((await ann.get('/mcp')).status).toBe(405);
});

test('a caller is offered the tools that the rules could allow, each with a sound schema', async () => {
  const reading = ['list_Tag', 'get_Tag', 'aggregate_Tag'];
  expect(await (await connect(tenant.anonymous)).names()).toEqual(['call_tally', 'call_poke', ...reading]);
  expect(await (await connect(ann)).names()).toEqual(
    expect.arrayContaining(['create_Note', 'delete_Note', ...reading]),
  );

  const { tools } = await (await connect(tenant.service)).client.listTools();
  expect(new Set(tools.map(({ name }) => name)).size).toBe(2 + 3 * 6);
  const ajv = new Ajv2020({ strict: false, validateFormats: false });
  const accepts = Object.fromEntries(tools.map(({ name, inputSchema }) => [name, ajv.compile(inputSchema)]));
  expect(tools.filter(({ name }) => !/^[\w-]{1,64}$/.test(name))).toEqual([]);
  expect(
    [{ text: 'hi', mood: 'CROSS' }, { text: 'hi', mood: 'GLAD' }, {}].map((data) => accepts.create_Note({ data })),
  ).toEqual([true, false, false]);
  expect(tools.find(({ name }) => name === 'list_Note')).toMatchObject({
    description: expect.stringMatching(/Things to remember.*views BigInt/s),
    annotations: { readOnlyHint: true },
  });
});

test("tools work under the caller's policies, and are audited as the caller", async () => {
  const [mine, theirs] = await Promise.all([connect(ann), connect(bob)]);
  const { id, secret } = await mine.call('create_Note', { data: { text: 'a & b', secret: 'hush' } });
  expect(secret).toBeNull();
  await succeeded(tenant.service.post('/api/tag', { noteId: id, name: 'x,y/z' }));

  expect(await mine.call('update_Note', { id, data: { views: { increment: 2 } } })).toMatchObject({ views: '2' });
  expect(
    await mine.call('list_Note', {
      where: 'text == "a & b"',
      sort: ['-id'],
      fields: ['id'],
      include: ['tags'],
      count: true,
      cursor: null,
    }),
  ).toEqual({ items: [{ id, tags: [{ noteId: id, name: 'x,y/z' }] }], nextCursor: null, total: 1 });
  expect(await mine.call('get_Tag', { id: [id, 'x,y/z'], fields: ['name'] })).toEqual({ name: 'x,y/z' });
  expect((await mine.call('aggregate_Note', { groupBy: ['mood'], sum: ['views'] })).items).toEqual([
    { group: { mood: 'CALM' }, count: 1, sum: { views: '2' } },
  ]);
  expect(await mine.call('call_tally', { plus: 2 })).toEqual({ result: 3 });

  expect((await theirs.call('list_Note')).items).toEqual([]);
  expect(await theirs.call('delete_Note', { id })).toMatchObject({ refused: 'not_found' });
  expect(await theirs.call('create_Tag', { data: { noteId: id, name: 'n' } })).toMatchObject({ refused: 'forbidden' });
  expect(await mine.call('delete_Note', { id })).toEqual({});

  const { items } = await succeeded(tenant.admin.get(`/audit?model=Note&recordId=${id}`));
  expect(items.map(({ action, actor }) => [action, actor.id])).toEqual(
    ['delete', 'update', 'create'].map((action) => [action, ann.id]),
  );
});

test.each([
  ['create_Note', { data: { text: 'x' } }, /text/],
  ['create_Note', {}, /data: A value is required/],
  ['create_Note', { data: [{ text: 'one' }, { text: 'two' }] }, /data: Expected an object/],
  ['list_Note', { wher: 'true' }, /Did you mean "where"/],
  ['list_Note', { where: 'nope == 1' }, /nope/],
  ['list_Note', { limit: {} }, /limit: Expected/],
  ['list_Note', { where: 'text == "\ud800"' }, /Unicode/],
  ['get_Tag', { id: 1 }, /noteId, then name/],
  ['call_tally', { plus: 'two' }, /plus/],
])('%s refuses %j, and says why', async (name, args, detail) => {
  expect((await (await connect(ann)).call(name, args)).detail).toMatch(detail);
});

test('long numbers keep every digit', async () => {
  const data = '{"text":"big","views":9007199254740993,"extra":0.12345678901234567890123}';
  const message = `{"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"create_Note","arguments":{"data":${data}}}}`;
  const { result } = await succeeded(ann.post('/mcp', message, { ...ACCEPT, 'content-type': 'application/json' }));
  expect(result.content[0].text).toMatch(/"views":"9007199254740993","extra":0\.12345678901234567890123/);
});

test('a result that no model could read is refused', async () => {
  const text = 'x'.repeat(600_000);
  for (const note of [{ text }, { text }]) await succeeded(bob.post('/api/note?fields=id', note));
  expect(await (await connect(bob)).call('list_Note')).toMatchObject({ refused: 'limit_exceeded' });
});

test('what is not one message from an allowed origin is refused', async () => {
  expect((await ann.post('/mcp', [PING, PING], ACCEPT)).status).toBe(400);
  expect((await ann.post('/mcp', { jsonrpc: '1' }, ACCEPT)).status).toBe(400);
  expect((await ann.post('/mcp', PING, { ...ACCEPT, origin: 'https://other.example' })).status).toBe(403);
  await expect((await connect(ann)).call('list_Notes')).rejects.toThrow(/Did you mean "list_Note"/);
});

test('in read-only mode no tool writes', async () => {
  await configure({ readOnly: true });
  const { names, call } = await connect(tenant.service);
  expect((await names()).filter((name) => !/^(list|get|aggregate)_/.test(name))).toEqual(['call_tally']);
  expect(await call('create_Note', { data: { text: 'no', ownerId: 'x' } })).toMatchObject({ refused: 'forbidden' });
  expect(await call('call_poke')).toMatchObject({ refused: 'forbidden' });
});

test('a tier can withhold it', async () => {
  await onTier(tenant, { features: { mcp: false } });
  expect((await ann.post('/mcp', PING, ACCEPT)).body.detail).toMatch(/MCP/);
});
