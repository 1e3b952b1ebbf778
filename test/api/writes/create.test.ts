import { createTenant, succeeded } from '../../support/index.ts';
import { ITEMS } from './items.fixture.ts';
import { contentsOf, refusal, times } from './writes.fixture.ts';

const tenant = await createTenant({ schema: ITEMS });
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
