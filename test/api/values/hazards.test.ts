import { createTenant, succeeded, type TestTenant } from '../../support/index.ts';

const SCHEMA = `
model Item {
  id     BigInt    @id @default(autoincrement())
  kind   String    @default("")
  amount Decimal?
  price  Decimal?  @db.Decimal(6, 2)
  stock  Int?
  at     DateTime?
  local  DateTime? @db.Timestamp(6)
  day    DateTime? @db.Date
  name   String?   @db.VarChar(10)
  tags   String[]
  data   Json?
}`;

interface Page {
  items: Record<string, string>[];
  nextCursor: string | null;
}

let tenant: TestTenant;
beforeAll(async () => {
  tenant = await createTenant({ schema: SCHEMA });
});

const create = (body: unknown) => tenant.service.post<Record<string, string>>('/api/item', body);

/** One field of every matching record, fetched a record at a time so that each value passes through a cursor. */
async function walk(field: string, query: string): Promise<unknown[]> {
  const values = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const page: Page = await succeeded(tenant.service.get<Page>(`/api/item?${query}&limit=1&cursor=${cursor}`));
    values.push(...page.items.map((item) => item[field]));
    cursor = page.nextCursor;
  }
  return values;
}

describe('numbers', () => {
  test('keep every digit in bodies, JSON fields, history and the audit log', async () => {
    const [id, amount, inJson] = ['9007199254740993', '0.12345678901234567890123', '123456789012345678901.50'];
    const answers = [
      await create(`{"id":${id},"amount":${amount},"data":{"n":${inJson}}}`),
      await tenant.service.get(`/api/item/${id}`),
      await tenant.service.get(`/history/item/${id}`),
      await tenant.admin.get(`/audit?model=Item&recordId=${id}`),
    ];
    for (const { text } of answers) {
      for (const digits of [`"${id}"`, `"${amount}"`, inJson]) expect(text).toContain(digits);
    }
  });

  test('that one double stands for are told apart by filters, cursors and sums', async () => {
    const amounts = ['1.00000000000000000001', '1.00000000000000000002', '1.00000000000000000003'];
    await succeeded(create(amounts.toReversed().map((amount) => ({ kind: 'close', amount }))));
    expect(await walk('amount', 'kind=close&sort=amount')).toEqual(amounts);
    expect(await walk('amount', `amount=${amounts[1]}`)).toEqual([amounts[1]]);
    expect(await walk('amount', `kind=close&where=amount>${amounts[1]}`)).toEqual([amounts[2]]);
    expect((await tenant.service.get('/aggregate/item?kind=close&sum=amount')).body).toMatchObject({
      items: [{ sum: { amount: '3.00000000000000000006' } }],
    });
  });

  test('that overflow or would be rounded are all named in one 422', async () => {
    const { status, body } = await create('{"id":9223372036854775808,"amount":1e9999999,"price":0.001,"stock":1e10}');
    expect(status).toBe(422);
    expect(body.errors).toMatchObject([
      { field: 'id', code: 'out_of_range' },
      { field: 'amount', code: 'out_of_range' },
      { field: 'price', code: 'too_precise' },
      { field: 'stock', code: 'out_of_range' },
    ]);
  });

  test.each([
    ['stock', 2_147_483_647],
    ['price', '9999.99'],
  ])('that overflow in an increment of %s are a 422, and nothing changes', async (field, largest) => {
    const { id } = await succeeded(create({ [field]: largest }));
    const refused = await tenant.service.patch(`/api/item/${id}`, { [field]: { increment: 1 } });
    expect(refused).toMatchObject({ status: 422, body: { errors: [{ field }] } });
    expect((await tenant.service.get(`/api/item/${id}`)).body).toMatchObject({ [field]: largest });
  });
});

describe('times', () => {
  test('come back in UTC, and one with no zone is read as UTC', async () => {
    const { body } = await create({ at: '2026-03-29T02:30:00', local: '2026-03-01T00:30:00+05:45', day: '2026-03-01' });
    expect(body).toMatchObject({
      at: '2026-03-29T02:30:00.000Z',
      local: '2026-02-28T18:45:00.000Z',
      day: '2026-03-01',
    });
  });

  test.each(['at', 'local'])('keep their microseconds through a filter and a cursor on %s', async (field) => {
    const times = ['2026-03-01T10:00:00.000Z', '2026-03-01T10:00:00.000001Z', '2026-03-01T10:00:00.000002Z'];
    await succeeded(create(times.toReversed().map((time) => ({ kind: field, [field]: time }))));
    expect(await walk(field, `kind=${field}&sort=${field}`)).toEqual(times);
    expect(await walk(field, `kind=${field}&${field}__gt=2026-03-01T12:00:00.000001+02:00`)).toEqual([times[2]]);
  });

  test('that do not exist are a 422', async () => {
    expect(await create({ at: '2026-02-30T00:00:00Z', day: '2026-13-01' })).toMatchObject({
      status: 422,
      body: { errors: [{ field: 'at' }, { field: 'day' }] },
    });
  });
});

describe('text', () => {
  test.each([
    [String.raw`{"name":"a\u0000b"}`, 422, 'name'],
    [String.raw`{"tags":["fine","\ud83d"]}`, 422, 'tags[1]'],
    [String.raw`{"data":{"a":[{"b":"\u0000"}]}}`, 422, 'data.a[0].b'],
    ['{"name":"eleven long"}', 422, 'name'],
    [Buffer.from('{"name":"caf\xE9"}', 'latin1'), 400, 'name'],
  ])('%s is refused with its field', async (body, status, field) => {
    expect(await create(body)).toMatchObject({ status, body: { errors: [{ field }] } });
  });

  test.each(['name=a%00', 'name=%ED%A0%80', 'name=%FF'])('the filter %s is refused with its field', async (query) => {
    expect(await tenant.service.get(`/api/item?${query}`)).toMatchObject({
      status: 400,
      body: { errors: [{ field: 'name' }] },
    });
  });

  test.each(['%', '_', '\\'])('%s in a filter is only itself', async (character) => {
    const kind = `pattern${character.charCodeAt(0)}`;
    await succeeded(create(['a%b', 'a_b', 'a\\b', 'axb'].map((name) => ({ kind, name }))));
    const found = await walk('name', `kind=${kind}&name__icontains=${encodeURIComponent(character)}`);
    expect(found).toEqual([`a${character}b`]);
  });

  test('__proto__ is data in a Json field, and an unknown field anywhere else', async () => {
    const data = '{"__proto__":{"stock":1},"constructor":{"prototype":2}}';
    const { body } = await create(`{"data":${data}}`);
    expect(JSON.stringify(body.data)).toBe(data);
    expect(await create('{"__proto__":{"stock":1}}')).toMatchObject({
      status: 422,
      body: { errors: [{ field: '__proto__' }] },
    });
  });
});
