import fc from 'fast-check';
import { createTenant } from '../../support/index.ts';
import { page, where } from './lists.ts';

const NUMBERS = Array.from({ length: 17 }, (_, index) => `n${index}`);

const schema = `
model Node {
  id       Int     @id
  text     String?
  at       DateTime?
  tags     String[]
  parentId Int?
  parent   Node?   @relation("tree", fields: [parentId], references: [id])
  children Node[]  @relation("tree")
  twinId   Int?    @unique
  twin     Node?   @relation("twin", fields: [twinId], references: [id])
  twinOf   Node?   @relation("twin")
  ${NUMBERS.map((name) => `${name} Int?`).join('\n')}
  @@index([parentId])
  @@search([text])
  @@allow("read", true)
}
model Blob {
  id   Int    @id
  text String
}`;

let tenant;
const repeat = (count, text, separator) => Array.from({ length: count }, () => text).join(separator);
const RELATIONS = ['parent', 'twin', 'twinOf'];
const INCLUDE_PATHS = [1, 2, 3].reduce(
  (paths) => [...RELATIONS, ...paths.flatMap((path) => RELATIONS.map((name) => `${path}.${name}`))],
  RELATIONS,
);

beforeAll(async () => {
  tenant = await createTenant({ schema });
  // Node 1 has 300 children. The rest have one at most.
  await tenant.sql(`INSERT INTO "${tenant.namespace}"."Node" (id, "parentId")
    SELECT n, CASE WHEN n > 301 THEN n - 1 WHEN n > 1 THEN 1 END FROM generate_series(1, 1200) n`);
});

test.each([
  ['includeDepth', 6, (count) => `/api/node/2?include=${repeat(count, 'parent', '.')}`],
  ['includes', 64, (count) => `/api/node/2?fields=id&include=${INCLUDE_PATHS.slice(0, count).join()}`],
  ['filters', 64, (count) => `/api/node?${repeat(count, 'id__gt=0', '&')}`],
  ['inList', 1000, (count) => `/api/node?id__in=${repeat(count, '1', ',')}`],
  ['inList', 1000, (count) => `/api/node?where=id in [${repeat(count, '1', ',')}]`],
  ['pathDepth', 6, (count) => `/api/node?${repeat(count, 'parent', '.')}.id=1`],
  ['relationHops', 48, (count) => `/api/node?${repeat(count, 'parent.id=1', '&')}`],
  ['sortKeys', 8, (count) => `/api/node?sort=${NUMBERS.slice(0, count).join()}`],
  ['offset', 1_000_000, (count) => `/api/node?offset=${count}`],
  ['searchLength', 500, (count) => `/api/node?search=${'a'.repeat(count)}`],
  ['groupKeys', 8, (count) => `/aggregate/node?groupBy=${NUMBERS.slice(0, count).join()}`],
  [
    'measures',
    64,
    (count) =>
      `/aggregate/node?sum=${NUMBERS.join()}&avg=${NUMBERS.join()}&min=${NUMBERS.join()}&max=${NUMBERS.slice(0, count - 51).join()}`,
  ],
])('%s allows %i and no more', async (name, max, path) => {
  expect((await tenant.anonymous.get(path(max))).status).toBe(200);
  expect(await tenant.anonymous.get(path(max + 1))).toMatchObject({
    status: 400,
    body: { code: 'limit_exceeded', limit: { name, max } },
  });
});

test('a limit above the cap is the cap, and a full page may include a to-many relation', async () => {
  const { items, nextCursor } = await page(
    tenant.anonymous,
    '/api/node?limit=5000&fields=id&include=children&fields[children]=id',
  );
  expect(items).toHaveLength(1000);
  expect(items[0]!.children).toHaveLength(300);
  expect(nextCursor).not.toBeNull();
});

test('responseRows counts the records that are there', async () => {
  // Each of these children brings itself, its parent and 248 of the parent's children.
  const path =
    '/api/node/1/children?fields=id&include=parent.children&fields[parent]=id&fields[parent.children]=id&limit[parent.children]=248';
  expect((await page(tenant.anonymous, `${path}&limit=200`)).items).toHaveLength(200);
  const refusal = { status: 400, body: { limit: { name: 'responseRows', max: 50_000 } } };
  expect(await tenant.anonymous.get(`${path}&limit=201`)).toMatchObject(refusal);
  for (const route of ['/api/node', '/api/node/1']) {
    expect(await tenant.anonymous.get(`${route}?include=children.parent.children.parent.children`)).toMatchObject(
      refusal,
    );
  }
});

test('responseBytes refuses a page that is too long', async () => {
  await tenant.sql(
    `INSERT INTO "${tenant.namespace}"."Blob" SELECT n, repeat('x', 7000000) FROM generate_series(1, 10) n`,
  );
  expect(await tenant.service.get('/api/blob')).toMatchObject({
    status: 400,
    body: { limit: { name: 'responseBytes' } },
  });
  expect((await page(tenant.service, '/api/blob?fields=id')).items).toHaveLength(10);
});

test('no query string causes a 500', async () => {
  const field = fc.constantFrom(
    'id',
    'text',
    'at',
    'tags',
    'parent',
    'parent.text',
    'children.id',
    'at__day',
    '_relevance',
    '__proto__',
    '',
  );
  const value = fc.oneof(
    field,
    field.map((name) => `-${name}`),
    fc.constantFrom(
      '0',
      '-1',
      'true',
      '1e999',
      '1,2',
      '9999-12-31T23:59:59-23:00',
      '0000-01-01',
      '%',
      '%00',
      '\\',
      '"',
      '-(',
      'null',
    ),
    fc.string({ unit: 'grapheme', maxLength: 8 }).map(encodeURIComponent),
  );
  const name = fc.oneof(
    fc.constantFrom(
      'sort',
      'fields',
      'include',
      'limit',
      'offset',
      'cursor',
      'count',
      'search',
      'groupBy',
      'sum',
      'min',
      'having',
      'sort[children]',
    ),
    fc
      .tuple(field, fc.constantFrom('', '__ne', '__gt', '__in', '__iexact', '__isnull', '__has'))
      .map((parts) => parts.join('')),
  );
  const condition = fc.tuple(
    field,
    fc.constantFrom('==', '<', 'in', '/ 0 >'),
    fc.oneof(
      field,
      value.map((text) => JSON.stringify(text)),
    ),
  );
  const parameter = fc.oneof(
    { arbitrary: fc.tuple(name, value).map((pair) => pair.join('=')), weight: 4 },
    condition.map((parts) => where(parts.join(' '))),
  );
  const route = fc.constantFrom('/api/node', '/api/node/1', '/api/node/1/children', '/aggregate/node');

  const property = fc.asyncProperty(
    route,
    fc.array(parameter, { minLength: 1, maxLength: 2 }),
    async (path, parameters) => {
      expect([200, 400]).toContain((await tenant.anonymous.get(`${path}?${parameters.join('&')}`)).status);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 500 });
});
