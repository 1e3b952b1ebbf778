import fc from 'fast-check';
import { createTenant, succeeded } from '../../support/index.ts';
import { everyPage, ids, page, seed } from './lists.ts';

const schema = `
enum Rank {
  LOW
  HIGH
}
model Team {
  id   Int     @id
  name String?
  rows Row[]
}
model Row {
  id     Int       @id
  flag   Boolean
  small  Int
  maybe  Int?
  text   String?
  long   String?
  at     DateTime?
  amount Decimal?
  big    BigInt?
  float  Float?
  rank   Rank?
  teamId Int?
  team   Team?     @relation(fields: [teamId], references: [id])
}
model Pair {
  a String
  b Int
  @@id([a, b])
}`;

// Each field's values are few, so that they tie, and in ascending order, with null last.
const VALUES = {
  flag: [false, true],
  small: [1, 2, 3],
  maybe: [-1, 0, null],
  text: ['', 'a', 'b "c" \\', null],
  long: ['a'.repeat(20_000), 'b', 'c'.repeat(20_000), null],
  at: ['2026-03-01T10:00:00.000001Z', '2026-03-01T10:00:00.000002Z', '2026-03-01T10:00:00.000999Z', null],
  amount: ['1.00000000000000000001', '1.00000000000000000002', null],
  big: ['9007199254740992', '9007199254740993', null],
  float: [0.3, 0.30000000000000004, null],
  rank: ['LOW', 'HIGH', null],
  teamId: [1, 2, 3, null],
};
const TEAM_ORDER = new Map([
  [1, 1],
  [2, 0],
  [3, 2],
  [null, 2],
]);
const SORTABLE = [...Object.keys(VALUES), 'id', 'team.name'];

const anyRow = fc.record(
  Object.fromEntries(Object.entries(VALUES).map(([name, values]) => [name, fc.constantFrom(...values)])),
);
const rows = fc
  .sample(anyRow, { seed: 1, numRuns: 24, unbiased: true })
  .map((row, index) => ({ ...row, id: index + 1 }));

function place(row, name) {
  if (name === 'id') return row.id;
  return name === 'team.name' ? TEAM_ORDER.get(row.teamId) : VALUES[name].indexOf(row[name]);
}

let tenant;

beforeAll(async () => {
  tenant = await createTenant({ schema });
  await seed(tenant, {
    team: [{ id: 1, name: 'b' }, { id: 2, name: 'a' }, { id: 3 }],
    row: rows,
    pair: [
      { a: 'y', b: 1 },
      { a: 'x', b: 2 },
      { a: 'x', b: 1 },
    ],
  });
});

test('any page size gives the same rows in the same order', async () => {
  const anySort = fc.uniqueArray(fc.record({ name: fc.constantFrom(...SORTABLE), descending: fc.boolean() }), {
    selector: ({ name }) => name,
    maxLength: 4,
  });
  const property = fc.asyncProperty(anySort, fc.integer({ min: 1, max: 9 }), async (sort, limit) => {
    const expected = rows.toSorted((a, b) => {
      const differences = sort.map(({ name, descending }) => (place(a, name) - place(b, name)) * (descending ? -1 : 1));
      return differences.find((difference) => difference !== 0) ?? a.id - b.id;
    });
    const terms = sort.map(({ name, descending }) => (descending ? `-${name}` : name));
    const paged = await everyPage(tenant.service, `/api/row?fields=id&sort=${terms.join()}&limit=${limit}`);
    expect(paged).toEqual(expected.map(({ id }) => ({ id })));
  });
  await fc.assert(property, { seed: 7, numRuns: 80 });
});

test('a composite key breaks ties', async () => {
  expect(await everyPage(tenant.service, '/api/pair?limit=1&sort=-b')).toEqual([
    { a: 'x', b: 2 },
    { a: 'x', b: 1 },
    { a: 'y', b: 1 },
  ]);
});

test('a page has twenty rows unless told, and a full last page has no cursor', async () => {
  expect(await ids(tenant.service, '/api/row')).toHaveLength(20);
  expect((await page(tenant.service, '/api/row?limit=24&fields=id')).nextCursor).toBeNull();
});

test('an offset skips rows, its cursor goes on from there, and the total is of the whole list', async () => {
  const first = await page(tenant.service, '/api/row?fields=id&offset=5&limit=2&count=true');
  expect(first).toMatchObject({ items: [{ id: 6 }, { id: 7 }], total: 24 });
  const second = await page(tenant.service, `/api/row?include=team&limit=1&count=true&cursor=${first.nextCursor}`);
  expect(second).toMatchObject({ items: [{ id: 8 }], total: 24 });
  expect((await tenant.service.get(`/api/row?offset=1&cursor=${first.nextCursor}`)).status).toBe(400);
});

test('a cursor outlives its row, and a row added before it shifts nothing', async () => {
  await seed(tenant, { team: [{ id: 11 }, { id: 12 }, { id: 13 }] });
  const { nextCursor } = await page(tenant.service, '/api/team?id__gte=10&limit=1');
  await succeeded(tenant.service.delete('/api/team/11'));
  await seed(tenant, { team: [{ id: 10 }] });
  expect(await ids(tenant.service, `/api/team?id__gte=10&cursor=${nextCursor}`)).toEqual([12, 13]);
});

test('a cursor is good only for its own list, unchanged, in its own tenant', async () => {
  const { nextCursor } = await page(tenant.service, '/api/row?id__gt=0&small__gt=0&sort=small&limit=1');
  const nested = (await page(tenant.service, '/api/team/1/rows?limit=1')).nextCursor;
  const other = await createTenant({ schema });
  expect((await tenant.service.get(`/api/row?sort=small&small__gt=0&id__gt=0&cursor=${nextCursor}`)).status).toBe(200);

  for (const [client, path] of [
    [tenant.service, `/api/row?id__gt=1&small__gt=0&sort=small&cursor=${nextCursor}`],
    [tenant.service, `/api/row?id__gt=0&small__gt=0&sort=-small&cursor=${nextCursor}`],
    [tenant.service, `/api/row?sort=small&cursor=${nextCursor}`],
    [tenant.service, `/api/row?id__gt=0&small__gt=0&sort=small&cursor=${nextCursor!.slice(0, -4)}`],
    [tenant.service, `/api/team/2/rows?cursor=${nested}`],
    [tenant.service, '/api/row?cursor=nonsense'],
    [other.service, `/api/row?id__gt=0&small__gt=0&sort=small&cursor=${nextCursor}`],
  ]) {
    expect(await client.get(path)).toMatchObject({ status: 400, body: { code: 'invalid_cursor' } });
  }
});
