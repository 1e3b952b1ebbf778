import { json } from 'node:stream/consumers';
import { createTenant, onTier, succeeded, testConnections } from '../../support/index.ts';
import { openStream } from '../events/events.fixture.ts';
import { begin, countOf, csv, exported, listed, placesOf } from './transfer.fixture.ts';

const SCHEMA = `
model Maker {
  id    Int    @id
  parts Part[]
}
model Part {
  id      Int     @id @default(autoincrement())
  code    String  @unique @length(min: 2)
  stock   Int     @default(0)
  makerId Int?
  maker   Maker?  @relation(fields: [makerId], references: [id])
  @@check(stock < 100, "Too many.")
}
model Ticket {
  id   Int    @id @default(autoincrement())
  name String
}
model Node {
  id       Int    @id
  parentId Int?
  parent   Node?  @relation("tree", fields: [parentId], references: [id])
  children Node[] @relation("tree")
}
model Folder {
  id       Int      @id
  locked   Boolean  @default(false)
  parentId Int?
  parent   Folder?  @relation("tree", fields: [parentId], references: [id])
  children Folder[] @relation("tree")
  @@allow("all", auth() != null)
  @@deny("create, update", parent.locked)
}
model Reading {
  id    Int     @id @default(autoincrement())
  label String?
  value Int?
}
model Note {
  id      Int     @id
  text    String
  ownerId String  @default(auth().id)
  rating  Int?    @allow("create", hasRole("editor"))
  seal    String? @readonly
  secret  String? @sensitive
  @@allow("all", ownerId == auth().id)
  @@emit(created)
}`;

const tenant = await createTenant({ schema: SCHEMA });
const { service } = tenant;
const [ann, bo] = await Promise.all([tenant.user(), tenant.user()]);
await succeeded(service.post('/api/maker', { id: 1 }));

beforeEach(() =>
  tenant.sql(
    `TRUNCATE ${['Part', 'Node', 'Note', 'Folder', 'Reading'].map((name) => `${tenant.namespace}."${name}"`).join(', ')}`,
  ),
);

const BAD_PARTS = 'stock,code,makerId\n1,aa,1\nmany,b,1\n2,cc,7\n100,dd,\n3,aa,1\n4,taken,\n5,ee,8\n6,ff,';
const BAD_PLACES = [
  '3 1 invalid_value',
  '3 2 length',
  '4 3 reference_not_found',
  '5 1 check',
  '6 2 unique',
  '7 2 unique',
  '8 3 reference_not_found',
];

test.each(['text/csv', 'application/json', 'application/x-www-form-urlencoded', 'nonsense'])(
  'a file sent as %s is imported',
  async (type) => {
    const { status, body } = await service.post('/import/part', 'Code,Stock\naa,\nbb,2', { 'content-type': type });
    expect({ status, body }).toEqual({ status: 200, body: { imported: 2 } });
    expect(await listed(service, '/api/part?fields=code,stock')).toEqual([
      { code: 'aa', stock: 0 },
      { code: 'bb', stock: 2 },
    ]);
  },
);

test.each(['', '?dryRun=true'])('one bad row refuses all, and every error has its row and column%s', async (query) => {
  await succeeded(service.post('/api/part', { code: 'taken' }));
  const { status, body } = await service.post(`/import/part${query}`, BAD_PARTS);
  expect([status, placesOf(body)]).toEqual([422, BAD_PLACES]);
  expect(body.detail).toMatch(/^Row 3, column 1 \(stock\): Expected a number.*Nothing was imported/);
  expect(await countOf(service, 'part')).toBe(1);
});

test('skipBadRows imports the others, and lists the same errors', async () => {
  await succeeded(service.post('/api/part', { code: 'taken' }));
  const body = await succeeded(service.post('/import/part?skipBadRows=true', BAD_PARTS));
  expect([body.imported, body.skipped, placesOf(body)]).toEqual([2, 6, BAD_PLACES]);
  expect((await listed(service, '/api/part?sort=code')).map(({ code }) => code)).toEqual(['aa', 'ff', 'taken']);
});

test('a row that fails after many batches rolls them all back', async () => {
  const { status, body } = await service.post('/import/part', `${csv('code', 4500, (n) => `p${n}`)}\np7`);
  expect([status, placesOf(body), await countOf(service, 'part')]).toEqual([409, ['4502 1 unique'], 0]);
});

test('a fault of the whole file is refused even when rows may be skipped', async () => {
  for (const [file, detail] of [
    ['stock\n1', /code: A value is required/],
    ['code,stock\naa,"1,234"', /decimal=point/],
    ['', /empty/],
  ] as const) {
    expect((await service.post('/import/part?skipBadRows=true', file)).body.detail).toMatch(detail);
  }
  expect((await service.post('/import/nothing', 'a')).body.code).toBe('model_not_found');
  expect((await service.post('/import/part?dryrun=true', 'code\naa')).body.code).toBe('unknown_parameter');
  expect((await service.post('/import/part?onConflict=stock', 'code\naa')).body.code).toBe('invalid_parameter');
});

test('a dry run uses up no ids, and the sequence moves past those that an import gives', async () => {
  const ids = async () => (await listed(service, '/api/ticket?sort=id&fields=id&limit=2')).map(({ id }) => id);
  expect(await succeeded(service.post('/import/ticket?dryRun=true', 'id,name\n,a\n900,b'))).toEqual({
    imported: 2,
    dryRun: true,
  });
  await succeeded(service.post('/import/ticket', 'name\na\nb'));
  expect(await ids()).toEqual([1, 2]);
  // The rows without an id come first, and would take the one that the last row gives.
  await succeeded(service.post('/import/ticket', `${csv('id,name', 2100, () => ',drawn')}\n2050,given\n50000,given`));
  expect((await succeeded(service.post('/api/ticket', { name: 'next' }))).id).toBe(52_101);
});

test('an upsert updates the columns that the file has, and the last of two rows wins', async () => {
  await succeeded(service.post('/import/part', 'id,code,stock,makerId\n1,aa,1,1\n2,bb,2,1'));
  const counts = await succeeded(service.post('/import/part?onConflict=code', 'code,stock\naa,5\ncc,6\naa,7'));
  expect(counts).toEqual({ imported: 3, created: 1, updated: 2 });
  const byKey = await succeeded(
    service.post('/import/part?upsert=true&skipBadRows=true', 'id,code\n1,cc\n2,b2\n99999,aa'),
  );
  expect(placesOf(byKey)).toEqual(['2 2 unique', '4 2 unique']);
  expect(await listed(service, '/api/part?sort=code&fields=code,stock,makerId')).toEqual([
    { code: 'aa', stock: 7, makerId: 1 },
    { code: 'b2', stock: 2, makerId: 1 },
    { code: 'cc', stock: 6, makerId: null },
  ]);
});

test('a row may refer to one far below it, and one that refers to none is named', async () => {
  const ring = csv('id,parentId', 2100, (n) => `${n},${n === 2100 ? 1 : 2100}`);
  const refused = await service.post('/import/node', `${ring}\n3000,4000`);
  expect(placesOf(refused.body)).toEqual(['2102 2 reference_not_found']);
  expect(await succeeded(service.post('/import/node', ring))).toEqual({ imported: 2100 });
  const skipping = await succeeded(
    service.post('/import/node?skipBadRows=true', 'id,parentId\n5001,5002\n5002,9\n5003,5004\n5004,4000'),
  );
  expect([skipping.imported, placesOf(skipping)]).toEqual([2, ['4 2 reference_not_found', '5 2 reference_not_found']]);
});

test("the caller's row and field policies judge each row", async () => {
  const file = `id,text,ownerId,rating,seal\n1,mine,,,\n2,theirs,${bo.id},,\n3,rated,,5,\n4,sealed,,,x\n5,theirs,${bo.id},,`;
  const { status, body } = await ann.post('/import/note', file);
  expect([status, placesOf(body)]).toEqual([403, ['3 - forbidden', '4 4 forbidden', '5 5 read_only', '6 - forbidden']]);
  await succeeded(ann.post('/import/note?skipBadRows=true', file));
  expect(await listed(service, '/api/note?fields=id,ownerId')).toEqual([{ id: 1, ownerId: ann.id }]);

  const taken = await bo.post('/import/note?upsert=true', 'id,text\n7,new\n1,stolen');
  expect([taken.status, placesOf(taken.body), taken.body.errors[0].message]).toEqual([
    403,
    ['3 - forbidden'],
    expect.stringContaining('this upsert'),
  ]);
  expect((await tenant.anonymous.post('/import/note', 'id,text\n8,a')).status).toBe(403);
});

describe('a rule that reads a parent', () => {
  const fillers = csv('', 1500, (n) => `${n + 10},,`);

  test.each([
    ['in the same batch', ''],
    ['in a later batch', fillers],
  ])('is not dodged by putting the parent further down, %s', async (_, between) => {
    const file = `id,parentId,locked\n1,2,${between}\n2,,true`;
    const { status, body } = await ann.post('/import/folder', file);
    expect([status, placesOf(body)]).toEqual([422, ['2 2 reference_not_found']]);
    await succeeded(service.post('/import/folder', file));
  });

  test('nor by an upsert, a body of many records, or a parent that is skipped and comes again', async () => {
    await succeeded(ann.post('/api/folder', { id: 1 }));
    const moved = await ann.post('/import/folder?upsert=true', `id,parentId,locked\n1,2,${fillers}\n2,,true`);
    expect(placesOf(moved.body)).toEqual(['2 2 reference_not_found']);
    const { body } = await ann.post('/api/folder', [
      { id: 3, parentId: 4 },
      { id: 4, locked: true },
    ]);
    expect(body.errors).toMatchObject([
      { code: 'reference_not_found', message: expect.stringContaining('must come first') },
    ]);
    await succeeded(ann.post('/import/folder?skipBadRows=true', 'id,parentId,locked\n6,99,\n5,6,\n6,,true'));
    expect(await listed(service, '/api/folder?fields=id,parentId')).toEqual([
      { id: 1, parentId: null },
      { id: 6, parentId: null },
    ]);
  });

  test('sees the parents above each row', async () => {
    const chain = csv('id,parentId,locked', 1200, (n) => `${n},${n === 1 ? 1 : n - 1},${n === 1200}`);
    const { body } = await ann.post('/import/folder?skipBadRows=true', `${chain}\n2000,1200,`);
    expect([body.imported, placesOf(body)]).toEqual([1200, ['1202 - forbidden']]);
    expect((await ann.patch('/api/folder?id__in=5,6', { locked: true })).status).toBe(403);
    expect((await ann.patch('/api/folder?id__in=1199,1200', { locked: false })).body).toEqual({ count: 2 });
  });
});

test.each(['/import/part', '/import/part?upsert=true', '/import'])(
  'a caller who may write no row is refused %s before sending the file',
  async (path) => {
    const closed = path === '/import' ? await createTenant({ schema: 'model Part { id Int @id }' }) : undefined;
    const { outgoing, response } = begin(closed ? await closed.user() : ann, 'POST', path);
    outgoing.setHeader('content-length', 2 ** 29).flushHeaders();
    expect(await json(await response)).toMatchObject({ status: 403, code: 'forbidden' });
    outgoing.destroy();
  },
);

describe.each(['label,value', 'value'])('records that are null in %s', (fields) => {
  const records = [{}, { label: 'a', value: 1 }, {}];
  const roundTrip = async (format: string, query: string) => {
    await succeeded(service.post('/api/reading', records));
    const file = await exported(service, `reading?fields=${fields}&format=${format}`);
    return succeeded(service.post(`/import/reading?${query}`, file));
  };

  test.each([
    ['xlsx', ''],
    ['csv', 'emptyRows=keep'],
  ])('come back from %s %s', async (format, query) => {
    expect(await roundTrip(format, query)).toEqual({ imported: 3 });
    expect((await listed(service, '/api/reading')).map(({ value }) => value)).toEqual([null, 1, null, null, 1, null]);
  });

  test('are not left out of a CSV file in silence', async () => {
    expect(await roundTrip('csv', '')).toEqual({
      imported: 1,
      notes: [expect.stringMatching(/row 2.*emptyRows=keep/)],
    });
  });
});

test('imported rows are audited, without their secrets, and announced', async () => {
  const stream = await openStream(ann);
  const { headers } = await ann.post('/import/note?progress=true', 'id,text,secret\n41,a,hush');
  expect(await listed(tenant.admin, '/audit?model=Note&recordId=41')).toMatchObject([
    {
      action: 'create',
      actor: { id: ann.id },
      requestId: headers['x-request-id'],
      after: { text: 'a', secret: '[redacted]' },
    },
  ]);
  await stream.until('Note.created', 41);
});

test('an idempotency key makes a retry safe, and is not spent by a dry run', async () => {
  const send = (query: string, file: string) =>
    service.post(`/import/part${query}`, file, { 'idempotency-key': 'once' });
  await succeeded(send('?dryRun=true', 'code\naa'));
  const [first, again] = [await send('', 'code\naa'), await send('', 'code\naa')];
  expect([first.body, again.body, again.headers['idempotent-replayed']]).toEqual([
    { imported: 1 },
    { imported: 1 },
    'true',
  ]);
  expect((await send('', 'code\nbb')).body.code).toBe('idempotency_key_reused');
});

test('progress comes in lines while the import waits, and the result or the error comes last', async () => {
  const { outgoing, response } = begin(service, 'POST', '/import/part?progress=true');
  await testConnections()
    .database(tenant.databaseUrl)
    .transaction(async (rival) => {
      await rival.query({ text: `INSERT INTO ${tenant.namespace}."Part" (id, code, stock) VALUES (-1, 'bb', 0)` });
      outgoing.end('code\naa\nbb\n');
      await response;
    });
  const lines = (await (await response).toArray())
    .join('')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines[0]).toEqual({
    progress: expect.objectContaining({ rows: expect.any(Number), fraction: expect.any(Number) }),
  });
  expect(lines.at(-1)).toMatchObject({ error: { status: 409, errors: [{ row: 3, field: 'code' }] } });
  expect((await service.post('/import/part?progress=true', 'code\ncc')).text).toMatch(
    /^\{"result":\{"imported":1\}\}\n$/m,
  );
});

test('a slow upload holds up no deploy, and goes into the new schema. One that breaks off writes nothing', async () => {
  const [slow, broken] = [begin(service, 'POST', '/import/part'), begin(service, 'POST', '/import/part')];
  slow.outgoing.write('code,colour\naa,red\n');
  broken.outgoing.write('code\nzz\n');
  await succeeded(tenant.deploy(SCHEMA.replace('makerId Int?', 'makerId Int?\ncolour String?')));
  broken.outgoing.destroy();
  slow.outgoing.end('bb,blue\n');
  expect(await json(await slow.response)).toEqual({ imported: 2 });
  expect((await listed(service, '/api/part?sort=code')).map(({ colour }) => colour)).toEqual(['red', 'blue']);
});

test('a file that is too large is refused unread, and a tier can withhold either direction', async () => {
  const { outgoing, response } = begin(service, 'POST', '/import/part');
  outgoing.setHeader('content-length', 2 ** 31).flushHeaders();
  expect(await json(await response)).toMatchObject({ status: 413, limit: { name: 'importBytes' } });
  outgoing.destroy();
  await onTier(tenant, { features: { import: false, export: false } });
  expect((await service.post('/import/part', 'code\naa')).body.code).toBe('feature_not_in_tier');
  expect((await service.get('/export/part')).body.code).toBe('feature_not_in_tier');
});
