import { deploy, listArtifacts } from '#migrate';
import { quoteText } from '#sql';
import { ANY_RISK, item, PACES, scratchTenant } from './tenant.fixture.ts';

const UUID = '0191e0c8-5f3a-7c4e-8b1d-2a6f9c3e7d10';
const ENUMS = 'enum Size {\n  SMALL @map("s")\n  LARGE\n}';

// From, to, the stored value before and after, and the risk.
const CONVERSIONS = [
  ['Int', 'BigInt', '7', '7', 'breaking'],
  ['Int', 'String', '7', '7', 'breaking'],
  ['Int', 'Boolean', '7', 'true', 'destructive'],
  ['Int', 'Int @db.SmallInt', '7', '7', 'breaking'],
  ['Int @db.SmallInt', 'Int', '7', '7', 'safe'],
  ['Int @db.Oid', 'BigInt', '4000000000', '4000000000', 'breaking'],
  ['Boolean', 'Int', 'true', '1', 'breaking'],
  ['BigInt', 'Float', '9007199254740993', '9.007199254740992e+15', 'destructive'],
  ['Float', 'Int', '2.5', '3', 'destructive'],
  ['Float', 'Decimal', '0.30000000000000004', '0.30000000000000004', 'breaking'],
  ['Decimal @db.Money', 'Decimal', '1.50', '1.50', 'safe'],
  ['Decimal', 'Decimal @db.Decimal(5, 1)', '1.26', '1.3', 'destructive'],
  ['Decimal @db.Decimal(5, 1)', 'Decimal @db.Decimal(9, 1)', '1.5', '1.5', 'safe'],
  ['String', 'Int', ' 007', '7', 'breaking'],
  ['String', 'Decimal', '12345678901234567890.10', '12345678901234567890.10', 'breaking'],
  ['String', 'Boolean', 'yes', 'true', 'breaking'],
  ['String', 'DateTime', '2026-03-01T12:00:00.000001+02:00', '2026-03-01 10:00:00.000001+00', 'breaking'],
  ['String', 'Json', '{"a":1}', '{"a": 1}', 'breaking'],
  ['String', 'Json', "it's", `"it's"`, 'breaking'],
  ['String', 'Bytes', 'é', '\\xc3a9', 'breaking'],
  ['String', 'Size', 'SMALL', 's', 'breaking'],
  ['String', 'String[]', 'a,b', '{"a,b"}', 'breaking'],
  ['String', 'String @db.Uuid', UUID.toUpperCase(), UUID, 'breaking'],
  ['String', 'String @db.VarChar(3)', 'abc', 'abc', 'breaking'],
  ['String', 'String @db.Char(3)', 'ab', 'ab', 'breaking'],
  ['String', 'String @db.Bit(3)', '101', '101', 'breaking'],
  ['String @db.Inet', 'String', '10.0.0.1', '10.0.0.1', 'safe'],
  ['String @db.VarChar(3)', 'String', 'abc', 'abc', 'safe'],
  ['Size', 'String', 's', 'SMALL', 'breaking'],
  ['Size[]', 'String[]', '{LARGE,s}', '{LARGE,SMALL}', 'breaking'],
  ['DateTime', 'String', '2026-03-01 10:00:00+00', '2026-03-01T10:00:00.000Z', 'breaking'],
  ['DateTime', 'DateTime @db.Date', '2026-03-01 23:30:00+00', '2026-03-01', 'destructive'],
  ['DateTime', 'DateTime @db.Time', '2026-03-01 23:30:00+00', '23:30:00', 'destructive'],
  ['DateTime', 'DateTime @db.Timetz', '2026-03-01 23:30:00+00', '23:30:00+00', 'destructive'],
  ['DateTime @db.Date', 'DateTime', '2026-03-01', '2026-03-01 00:00:00+00', 'safe'],
  ['DateTime @db.Timestamp(3)', 'DateTime', '2026-03-01 10:00:00', '2026-03-01 10:00:00+00', 'safe'],
  ['Json', 'String', '{"a": [1]}', '{"a": [1]}', 'breaking'],
  ['Json', 'Int[]', '[3, 1, 2]', '{3,1,2}', 'breaking'],
  ['Int[]', 'Json', '{3,1}', '[3, 1]', 'breaking'],
  ['Int[]', 'Int', '{3}', '3', 'breaking'],
];

// From, to, a value that converts and one that does not.
const REFUSALS = [
  ['String', 'Int', '1', 'one'],
  ['String', 'Float', '1e3', 'NaN'],
  ['String', 'DateTime', '2026-03-04', '03/04/2026'],
  ['String', 'DateTime', '2026-02-28', '2026-02-30'],
  ['String', 'Json', '[]', '{broken'],
  ['String', 'String @db.VarChar(3)', 'abc', 'abcd'],
  ['String[]', 'String[] @db.VarChar(3)', '{abc}', '{a,abcd}'],
  ['String', 'String @db.Uuid', UUID, 'x'],
  ['BigInt', 'Int', '1', '3000000000'],
  ['Int[]', 'Int', '{1}', '{1,2}'],
  ['Bytes', 'String', 'a', '\\xff'],
];

const schemaOf = (table, side) => item(table.map((row, place) => `f${place} ${row[side]}`).join('\n'), ENUMS);
const insert = (table, side) =>
  `INSERT INTO "Item" (${table.map((_, place) => `f${place}`)}) VALUES (${table.map((row) => quoteText(row[side]))})`;

describe.each(PACES)('%s', (_, pace) => {
  test('values convert whatever the time zone, and a rollback gives back the very same ones', async () => {
    const tenant = await scratchTenant(schemaOf(CONVERSIONS, 0), pace);
    const read = async () =>
      (await tenant.values('Item', `ARRAY[${CONVERSIONS.map((__, place) => `f${place}::text`)}]`))[0];
    await tenant.sql(insert(CONVERSIONS, 2));
    const before = await read();

    const { steps } = await tenant.withTarget(async (target) => {
      await target.database.query({ text: `SET timezone = 'Pacific/Auckland'` });
      return deploy(target, tenant.compile(schemaOf(CONVERSIONS, 1)), { allow: ANY_RISK });
    });
    const after = await read();
    const risks = steps
      .filter(({ kind }) => kind === 'convert_field')
      .map(({ risk }) => (risk === 'slow' ? 'safe' : risk));
    expect(CONVERSIONS.map(([from, to, old], place) => [from, to, old, after[place], risks[place]])).toEqual(
      CONVERSIONS,
    );

    await tenant.rollback(1);
    expect(await read()).toEqual(before);
    expect(await tenant.drift()).toEqual([]);
  });

  test('a rollback keeps the values that were written after a lossy conversion', async () => {
    const tenant = await scratchTenant(item('price Float'), pace);
    await tenant.sql('INSERT INTO "Item" (price) VALUES (1.25), (2.25)');
    await tenant.deploy(item('price Int'));
    expect(await listArtifacts(tenant)).toMatchObject([{ kind: 'values', field: 'price', rows: 2 }]);
    await tenant.sql('UPDATE "Item" SET price = 9 WHERE id = 2; INSERT INTO "Item" (price) VALUES (3)');
    await tenant.rollback(1);
    expect(await tenant.values('Item', 'price')).toEqual([1.25, 9, 3]);
    expect(await listArtifacts(tenant)).toEqual([]);
  });
});

test('preflight names the rows that will not convert, and nothing changes', async () => {
  const tenant = await scratchTenant(schemaOf(REFUSALS, 0));
  await tenant.sql(`${insert(REFUSALS, 2)}; ${insert(REFUSALS, 3)}`);
  const blockers = REFUSALS.map((_, place) => ({
    code: 'unconvertible_values',
    field: `f${place}`,
    count: 1,
    rows: ['2'],
  }));
  await expect(tenant.deploy(schemaOf(REFUSALS, 1))).rejects.toMatchObject({
    code: 'preflight_failed',
    extensions: { blockers },
  });
  expect(await tenant.drift()).toEqual([]);
});
