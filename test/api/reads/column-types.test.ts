import { createTenant } from '../../support/index.ts';
import { everyPage, ids, page, seed, where } from './lists.ts';

// A lesser and a greater value of each column type, as the API writes them.
const TYPES: [name: string, type: string, lesser: unknown, greater: unknown][] = [
  ['text', 'String', 'NULL', '{"a\\'],
  ['varchar', 'String @db.VarChar(3)', 'a', 'b'],
  ['char', 'String @db.Char(3)', 'a', 'bb'],
  ['bit', 'String @db.Bit(2)', '01', '10'],
  ['varbit', 'String @db.VarBit(3)', '0', '11'],
  ['uuid', 'String @db.Uuid', '00000000-0000-4000-8000-000000000001', 'f0000000-0000-4000-8000-000000000001'],
  ['xml', 'String @db.Xml', '<a/>', '<b/>'],
  ['inet', 'String @db.Inet', '10.0.0.1', '10.1.0.0/16'],
  ['smallint', 'Int @db.SmallInt', -1, 32_767],
  ['oid', 'Int @db.Oid', 1, 4_000_000_000],
  ['bigint', 'BigInt', '-9223372036854775808', '9223372036854775807'],
  ['real', 'Float @db.Real', 0.1, 0.2],
  ['numeric', 'Decimal @db.Decimal(5, 2)', '0.10', '2.00'],
  ['money', 'Decimal @db.Money', '-1.50', '1000.25'],
  ['timestamp', 'DateTime @db.Timestamp(3)', '2026-01-01T00:00:00.000Z', '2026-01-01T00:00:00.001Z'],
  ['timestamptz', 'DateTime @db.Timestamptz(3)', '0001-01-01T00:00:00.000Z', '9999-01-01T00:00:00.001Z'],
  ['date', 'DateTime @db.Date', '2026-01-01', '2026-01-02'],
  ['time', 'DateTime @db.Time(0)', '09:00:00', '10:00:00'],
  ['timetz', 'DateTime @db.Timetz(0)', '09:00:00Z', '10:00:00Z'],
  ['boolean', 'Boolean', false, true],
];

const declare = (name, type, suffix) => `${name} ${type.replace(/^\w+/, `$&${suffix}`)}`;
const schema = `
model Sample {
  id Int @id
  json Json? @db.Json
  bytes Bytes?
  ${TYPES.flatMap(([name, type]) => [declare(name, type, '?'), declare(`${name}s`, type, '[]')]).join('\n')}
}`;

let tenant;
const record = (id, pick) => ({
  id,
  ...Object.fromEntries(
    TYPES.flatMap((type) => [
      [type[0], pick(type)],
      [`${type[0]}s`, [pick(type)]],
    ]),
  ),
});

beforeAll(async () => {
  tenant = await createTenant({ schema });
  await seed(tenant, {
    sample: [
      { ...record(1, (type) => type[3]), json: { a: 1 }, bytes: '/w==' },
      { ...record(2, (type) => type[2]), bytes: 'AA==' },
      { id: 3 },
    ],
  });
});

test.each(TYPES)('%s filters, sorts, pages and groups', async (name, type, lesser, greater) => {
  const [low, high] = [lesser, greater].map((value) => encodeURIComponent(String(value)));
  const filters = {
    [`=${low}`]: [2],
    [`__gt=${low}`]: [1],
    [`__in=${low},${high}`]: [1, 2],
    [`s__has=${high}`]: [1],
    [`s=${low}`]: [2],
  };
  for (const [filter, expected] of Object.entries(filters)) {
    expect([filter, await ids(tenant.service, `/api/sample?${name}${filter}`)]).toEqual([filter, expected]);
  }
  expect(
    await ids(tenant.service, `/api/sample?${where(`${name} in ${name}s && coalesce(${name}, ${name}) == ${name}`)}`),
  ).toEqual([1, 2]);
  if (!name.startsWith('time') || name.startsWith('timestamp')) {
    expect(await ids(tenant.service, `/api/sample?${where(`${name} == ${JSON.stringify(lesser)}`)}`)).toEqual([2]);
  }

  const inOrder = [lesser, greater, null].map((value) => ({ [name]: value }));
  expect(await everyPage(tenant.service, `/api/sample?sort=${name}&fields=${name}&limit=1`)).toEqual(inOrder);
  const groups = await page(tenant.service, `/aggregate/sample?groupBy=${name}`);
  expect(groups.items.map(({ group }) => group)).toEqual(inOrder);
  const sums = /^(Int|BigInt|Float|Decimal)/.test(type) ? `&sum=${name}&avg=${name}` : '';
  const extremes = await page(tenant.service, `/aggregate/sample?min=${name}&max=${name}${sums}`);
  expect(extremes.items).toMatchObject([{ min: inOrder[0], max: inOrder[1] }]);
});

test('json compares by value, and bytes page in order', async () => {
  expect(await ids(tenant.service, '/api/sample?json={ "a": 1.0 }')).toEqual([1]);
  expect(await everyPage(tenant.service, '/api/sample?sort=bytes&fields=id&limit=1')).toEqual([
    { id: 2 },
    { id: 1 },
    { id: 3 },
  ]);
});
