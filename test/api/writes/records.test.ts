import { createTenant, succeeded } from '../../support/index.ts';
import { contentsOf, refusal, times } from './writes.fixture.ts';

const tenant = await createTenant({
  schema: `
enum Size {
  SMALL @map("s")
  LARGE
}
model Item {
  id        Int       @id @default(autoincrement())
  name      String    @trim @length(min: 2) @map("item_name")
  slug      String?   @slug(from: name)
  code      String?   @unique @map("item_code")
  size      Size      @default(SMALL)
  note      String?   @default("none")
  stock     Int       @default(0) @range(min: 0, max: 1000)
  price     Decimal?  @db.Decimal(6, 2)
  exact     Decimal?
  big       BigInt?
  ratio     Float?
  low       Int?
  high      Int?
  data      Json?
  bytes     Bytes?
  labels    String[]
  token     String    @default(uuid())
  rank      Int       @default(7) @readonly
  revision  Int       @version
  createdAt DateTime  @default(now())
  updatedAt DateTime  @updatedAt
  parentId  Int?
  parent    Item?     @relation("tree", fields: [parentId], references: [id], onDelete: Restrict)
  children  Item[]    @relation("tree")
  @@check(!(low > high), "The low must not pass the high.")
  @@allow("all", auth() != null)
}
model Order {
  select String
  from   String
  where  Int    @default(0)
  constructor String?
  target String?
  @@id([select, from])
}
model Counter {
  id   Int     @id @default(autoincrement())
  name String? @unique
}`,
});
const { service } = tenant;
const user = await tenant.user();
const item = (fields = {}) => succeeded(user.post('/api/item', { name: 'Lamp', ...fields }));

describe('create', () => {
  test('fills in defaults, and answers as a read would', async () => {
    const created = await user.post('/api/item', { name: '  Desk Lamp ' });
    expect(created.status).toBe(201);
    expect(created.body).toMatchObject({
      name: 'Desk Lamp',
      slug: 'desk-lamp',
      size: 'SMALL',
      note: 'none',
      labels: [],
      revision: 1,
    });
    expect(created.headers.location).toBe(`/t/${tenant.slug}/api/item/${created.body.id}`);
    const read = await user.get(`/api/item/${created.body.id}`);
    expect([read.text, read.headers.etag]).toEqual([created.text, created.headers.etag]);
  });

  test('tells an explicit null from a value left out', async () => {
    const { items } = await succeeded(user.post('/api/item', [{ name: 'aa', note: null }, { name: 'bb' }]));
    expect(items.map(({ note }) => note)).toEqual([null, 'none']);
    expect((await item({ note: null })).note).toBeNull();
  });

  test.each(['%s', '[%s,{"name":"other"}]'])('keeps every digit and character in %s', async (form) => {
    const fields = String.raw`"exact":"12345678901234567890.12345678901234567890","big":"9223372036854775807"`;
    const data = String.raw`"data":{"n": 12345678901234567890123, "__proto__": 1},"bytes":"AP8=","labels":["a\"b","\\","NULL","{}"]`;
    const { status, text } = await user.post('/api/item', form.replace('%s', `{"name":"NULL",${fields},${data}}`));
    expect(status).toBe(201);
    for (const part of ['"name":"NULL"', fields, data]) expect(text).toContain(part);
  });

  test('creates thousands in the order sent', async () => {
    const names = times(3000, (index) => `n${(index * 7919) % 3000}`);
    const { items } = await succeeded(
      user.post(
        '/api/item?fields=id,name',
        names.map((name) => ({ name })),
      ),
    );
    expect(items).toEqual(names.map((name, index) => ({ id: items[0].id + index, name })));
  });

  test('takes rows that refer to each other, and an empty array', async () => {
    const rows = [
      { id: 9001, name: 'aa', parentId: 9002 },
      { id: 9002, name: 'bb', parentId: 9001 },
    ];
    const { items } = await succeeded(service.post('/api/item?include=parent', rows));
    expect(items.map(({ parent }) => parent.name)).toEqual(['bb', 'aa']);
    expect(await succeeded(service.post('/api/item', []))).toEqual({ items: [] });
  });

  test('reports every bad field at once', async () => {
    const response = user.post('/api/item', [
      { name: 'ok' },
      { nmae: 'x', stock: -1, rank: 1, id: 5 },
      { name: 'a\0b', big: '9223372036854775808' },
    ]);
    expect(await refusal(response)).toEqual([
      422,
      'validation_failed',
      '1 nmae:unknown_field',
      '1 stock:range',
      '1 rank:read_only',
      '1 id:read_only',
      '1 name:required',
      '2 name:invalid_text',
      '2 big:out_of_range',
    ]);
    expect((await response).body.detail).toBe(
      'Item 1, nmae: Item has no field "nmae". Did you mean "name"? (and 6 more)',
    );
  });

  test.each([
    [undefined, 400],
    ['{', 400],
    ['null', 422],
    ['3', 422],
    ['[[]]', 422],
    ['{"__proto__":{}}', 422],
    ['{"\\ud800":1}', 422],
  ])('refuses the body %s', async (body, status) => {
    const { id } = await item();
    expect((await user.post('/api/item', body)).status).toBe(status);
    expect((await user.patch(`/api/item/${id}`, body)).status).toBe(status);
    expect((await user.put(`/api/item/${id}`, body)).status).toBe(status);
  });

  test('names the limit on records in a body', async () => {
    const { body } = await service.post(
      '/api/counter',
      times(10_001, () => ({})),
    );
    expect(body.limit).toEqual({ name: 'createdRows', max: 10_000 });
  });
});

describe('constraints', () => {
  test('name the field as the schema spells it, and the item, and write nothing', async () => {
    await item({ code: 'taken' });
    const before = await contentsOf(tenant, 'Item');
    const second = (fields) => refusal(user.post('/api/item', [{ name: 'ok' }, { name: 'no', ...fields }]));
    expect(await second({ code: 'taken' })).toEqual([409, 'unique_violation', '1 code:unique']);
    expect(await second({ parentId: 2_000_000 })).toEqual([422, 'validation_failed', '1 parentId:reference_not_found']);
    expect(await second({ low: 2, high: 1 })).toEqual([422, 'validation_failed', '1 low:check', '1 high:check']);
    for (const length of [150, 1500]) {
      const code = times(length, () => crypto.randomUUID()).join();
      expect(await second({ code })).toEqual([422, 'validation_failed', '1 code:too_long']);
    }
    expect(await contentsOf(tenant, 'Item')).toEqual(before);
  });

  test('hold for updates and deletes', async () => {
    const { id } = await item({ low: 1, high: 2, children: [{ name: 'child' }] });
    expect((await user.patch(`/api/item/${id}`, { low: 3 })).body.errors[0].message).toBe(
      'The low must not pass the high.',
    );
    expect(await refusal(user.patch(`/api/item/${id}`, { code: 'taken' }))).toEqual([
      409,
      'unique_violation',
      'code:unique',
    ]);
    expect(await refusal(user.patch(`/api/item/${id}`, { parentId: -1 }))).toEqual([
      422,
      'validation_failed',
      'parentId:reference_not_found',
    ]);
    expect(await refusal(user.patch(`/api/item/${id}`, { name: null }))).toEqual([
      422,
      'validation_failed',
      'name:required',
    ]);
    expect(await refusal(user.delete(`/api/item/${id}`))).toEqual([
      409,
      'still_referenced',
      'parentId:still_referenced',
    ]);
  });
});

describe('update', () => {
  test('PATCH changes what it names, and moves the version and the time on', async () => {
    const created = await item({ code: 'p1' });
    const patched = await succeeded(
      user.patch(`/api/item/${created.id}`, { id: created.id, size: 'LARGE', code: null }),
    );
    expect(patched).toEqual({ ...created, size: 'LARGE', code: null, revision: 2, updatedAt: expect.any(String) });
    expect(patched.updatedAt).not.toBe(created.updatedAt);
    expect(await refusal(user.patch(`/api/item/${created.id}`, { id: -1 }))).toEqual([
      422,
      'validation_failed',
      'id:read_only',
    ]);
    expect(await refusal(user.patch(`/api/item/${created.id}`, { revision: 9 }))).toEqual([
      422,
      'validation_failed',
      'revision:read_only',
    ]);
  });

  test('PUT takes a record as it was read', async () => {
    const { id } = await item({ data: { a: [1] }, bytes: 'AP8=', price: '1.50', ratio: 0.1, labels: ['x'] });
    const read = await succeeded(user.get(`/api/item/${id}?include=children,parent`));
    const { children: _children, parent: _parent, ...fields } = read;
    expect(await succeeded(user.put(`/api/item/${id}`, read))).toEqual({
      ...fields,
      revision: 2,
      updatedAt: expect.any(String),
    });
    expect(await refusal(user.put(`/api/item/${id}`, read))).toEqual([412, 'stale_version']);
  });

  test('PUT resets what it leaves out, but not what was made for the record', async () => {
    const created = await item({ note: 'mine', stock: 5, low: 1, labels: ['x'] });
    expect(await succeeded(user.put(`/api/item/${created.id}`, { name: 'New' }))).toEqual({
      ...created,
      name: 'New',
      note: 'none',
      stock: 0,
      low: null,
      labels: [],
      revision: 2,
      updatedAt: expect.any(String),
    });
    expect(await refusal(user.put(`/api/item/${created.id}`, {}))).toEqual([422, 'validation_failed', 'name:required']);
  });

  test.each([
    ['stock', 7, { increment: 3 }, 10],
    ['stock', 7, { decrement: 7 }, 0],
    ['stock', 7, { divide: 2 }, 3],
    ['price', '10.00', { multiply: '0.333' }, '3.33'],
    ['exact', '1', { divide: 4 }, '0.25'],
    ['big', '9223372036854775806', { increment: '1' }, '9223372036854775807'],
    ['ratio', 0.5, { multiply: 3 }, 1.5],
    ['ratio', 1e-300, { multiply: 1e-300 }, 0],
    ['low', null, { increment: 1 }, null],
  ])('%s %j with %j is %j', async (field, start, operation, result) => {
    const { id } = await item({ [field]: start });
    expect((await succeeded(user.patch(`/api/item/${id}`, { [field]: operation })))[field]).toBe(result);
  });

  test.each([
    ['stock', 7, { decrement: 8 }, 'range'],
    ['stock', 7, { divide: 0 }, 'invalid_value'],
    ['stock', 7, { increment: 1, multiply: 2 }, 'invalid_type'],
    ['stock', 7, { toString: 1 }, 'invalid_type'],
    ['low', 2_147_483_647, { increment: 1 }, 'out_of_range'],
    ['price', '9999.99', { increment: '0.005' }, 'out_of_range'],
    ['ratio', 1e300, { multiply: 1e300 }, 'out_of_range'],
  ])('%s %j with %j is refused', async (field, start, operation, code) => {
    const created = await item({ [field]: start });
    expect(await refusal(user.patch(`/api/item/${created.id}`, { [field]: operation }))).toEqual([
      422,
      'validation_failed',
      `${field}:${code}`,
    ]);
    expect(await succeeded(user.get(`/api/item/${created.id}`))).toEqual(created);
  });
});

describe('If-Match', () => {
  test.each([
    ['item', { name: 'Lamp' }, { stock: 1 }],
    ['counter', {}, { name: 'matched' }],
  ])('guards the writes of a %s', async (model, fields, change) => {
    const created = await service.post(`/api/${model}`, fields);
    const path = `/api/${model}/${created.body.id}`;
    const stale = { 'if-match': created.headers.etag };
    const patched = await service.patch(path, change, stale);
    expect(patched.status).toBe(200);
    for (const method of ['patch', 'put', 'delete'])
      expect((await service[method](path, fields, stale)).status).toBe(412);
    expect((await service.delete(path, undefined, { 'if-match': patched.headers.etag })).status).toBe(204);
    expect((await service.delete(path, undefined, { 'if-match': '*' })).status).toBe(404);
  });

  test('is refused where it would be ignored', async () => {
    expect(await refusal(service.delete('/api/counter?id=1', undefined, { 'if-match': '"1"' }))).toEqual([
      400,
      'malformed_request',
    ]);
  });
});

describe('by filter', () => {
  test('updates and deletes what matches', async () => {
    await succeeded(
      user.post(
        '/api/item',
        times(4, (stock) => ({ name: 'bulk', stock })),
      ),
    );
    expect(await succeeded(user.patch('/api/item?name=bulk&stock__gte=2', { stock: { multiply: 10 } }))).toEqual({
      count: 2,
    });
    expect(await refusal(user.patch('/api/item?name=bulk', { stock: { decrement: 2 } }))).toEqual([
      422,
      'validation_failed',
      'stock:range',
    ]);
    expect(await succeeded(user.delete('/api/item?where=name == "bulk" %26%26 stock < 1'))).toEqual({ count: 1 });
    expect((await succeeded(user.get('/api/item?name=bulk'))).items.map(({ stock }) => stock)).toEqual([1, 20, 30]);
  });

  test.each(['', '?', '?wait=true', '?where=', '?search=', '?limit=1', '?nmae=x', '?id='])(
    'is refused with %j',
    async (query) => {
      expect((await user.delete(`/api/item${query}`)).status).toBe(400);
      expect((await user.patch(`/api/item${query}`, { note: 'all' })).status).toBe(400);
    },
  );

  test('is bounded', async () => {
    await tenant.sql(
      `INSERT INTO "${tenant.namespace}"."Order" ("select", "from") SELECT 'many', n FROM generate_series(0, 50000) n`,
    );
    expect((await service.delete('/api/order?select=many')).body.limit).toEqual({ name: 'matchedRows', max: 50_000 });
    expect((await succeeded(service.get('/api/order?select=many&count=true'))).total).toBe(50_001);
  });
});

test('keywords work as names, and any text as part of a composite id', async () => {
  const key = { select: `a,b/ü%'`, from: '"' };
  const created = await service.post('/api/order', key);
  const id = Object.values(key).map(encodeURIComponent).join();
  expect(created.headers.location).toBe(`/t/${tenant.slug}/api/order/${id}`);
  expect(await succeeded(service.patch(`/api/order/${id}`, { where: { increment: 2 }, target: 't' }))).toEqual({
    ...key,
    where: 2,
    constructor: null,
    target: 't',
  });
  expect((await service.delete(`/api/order/${id}`)).status).toBe(204);
});

describe('explicit autoincrement values', () => {
  const next = async () => (await succeeded(service.post('/api/counter', {}))).id;

  test('move the sequence past them, and never back', async () => {
    for (const id of [50, 1_000_000]) {
      await succeeded(service.post('/api/counter', { id }));
      expect(await next()).toBe(id + 1);
    }
    await succeeded(service.post('/api/counter', { id: 20 }));
    expect(await next()).toBe(1_000_002);
    await succeeded(service.patch('/api/counter/20', { id: 1_000_010 }));
    expect(await next()).toBe(1_000_011);
  });

  test('mix with drawn ones', async () => {
    const id = (await next()) + 1;
    const { items } = await succeeded(service.post('/api/counter', [{}, { id }]));
    expect(items.map((counter) => counter.id)).toEqual([id + 1, id]);
  });

  test('use nothing up when they are refused', async () => {
    const { id } = await succeeded(service.post('/api/counter', { name: 'once' }));
    expect((await service.post('/api/counter', { id: 2_147_483_647, name: 'once' })).status).toBe(409);
    expect(await next()).toBe(id + 1);
  });

  test('say so when the sequence has run out', async () => {
    await succeeded(service.post('/api/counter', { id: 2_147_483_647 }));
    expect(await refusal(service.post('/api/counter', {}))).toEqual([409, 'conflict', 'id:out_of_range']);
  });
});
