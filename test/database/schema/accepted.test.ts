import { checkSchema, compileSchema, scalarsOf } from '#schema';
import { scratchStore } from '../../support/index.ts';
import { buildTables } from '../tables.fixture.ts';

const NATIVES = {
  String: ['Text', 'VarChar(40)', 'Char(40)', 'Uuid', 'Inet', 'Xml', 'Bit(2)', 'VarBit'],
  Boolean: ['Boolean'],
  Int: ['Integer', 'SmallInt', 'Oid'],
  BigInt: ['BigInt'],
  Float: ['DoublePrecision', 'Real'],
  Decimal: ['Decimal(5)', 'Money'],
  DateTime: ['Timestamptz(3)', 'Timestamp', 'Date', 'Time(0)', 'Timetz'],
  Json: ['Json', 'JsonB'],
  Bytes: ['ByteA'],
};
const TYPES = Object.entries(NATIVES).flatMap(([scalar, natives]) => {
  return natives.flatMap((native) => [`${scalar} @db.${native}`, `${scalar}[] @db.${native}`]);
});
const DEFAULTS = [
  '"01"',
  '"::1/64"',
  '"{}"',
  '"AA=="',
  '"2026-03-01T10:00:00Z"',
  'true',
  '-1',
  '1.5',
  '1e39',
  '[]',
  '[1]',
  'now()',
  'autoincrement()',
  'dbgenerated("gen_random_uuid()")',
  `dbgenerated("now() + interval '1 day'")`,
];
const METHODS = ['BTree', 'Hash', 'Gin', 'Gist', 'SpGist', 'Brin'];

const isAccepted = (field: string) => checkSchema(`model A {\n id Int @id\n f ${field}\n}`).schema !== undefined;

test('PostgreSQL takes every type, default and index that the checker does, and spells types alike', async () => {
  const defaulted = TYPES.flatMap((type) => DEFAULTS.map((value) => `${type} @default(${value})`)).filter(isAccepted);
  const indexed = TYPES.map(
    (type, n) => `f${n} ${type}\n${METHODS.map((method) => `@@index([f${n}], type: ${method})`).join('\n')}`,
  );
  const schema = compileSchema(`
    model Defaulted { id Int @id\n${defaulted.map((field, n) => `f${n} ${field}`).join('\n')} }
    model Indexed { id Int @id\n${indexed.join('\n')} }`);
  const store = await scratchStore();
  await buildTables(store, schema);

  const rows = await store.database.query({
    text: `SELECT format_type(atttypid, atttypmod) AS type FROM pg_attribute
           WHERE attrelid = $1::regclass AND attnum > 0 ORDER BY attnum`,
    values: [`"${store.namespace}"."Indexed"`],
  });
  expect(rows).toEqual(scalarsOf(schema.models.get('Indexed')!).map(({ sqlType }) => ({ type: sqlType })));
});

test('long, reserved and system names all make distinct objects', async () => {
  const long = 'é'.repeat(60);
  const body = `id Int @id @default(autoincrement())  xmin Int @unique  select Int  ${long}a Int @unique  ${long}b Int @unique`;
  const store = await scratchStore();
  await buildTables(store, compileSchema(`model ${long}A { ${body} }\nmodel ${long}B { ${body} }`));
  const rows = await store.database.query({
    text: `SELECT indexname FROM pg_indexes WHERE schemaname = $1 AND tablename LIKE 'é%'`,
    values: [store.namespace],
  });
  expect(rows).toHaveLength(8);
});
