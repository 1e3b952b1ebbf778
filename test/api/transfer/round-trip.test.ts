import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { FIELD_SAMPLES, SAMPLE_DECLARATIONS, SAMPLE_FIELDS } from '../../database/values/field-types.fixture.ts';
import { afterFile, createTenant, succeeded, temporaryFolder } from '../../support/index.ts';
import { exported, listed } from './transfer.fixture.ts';

const tenant = await createTenant({
  schema: `${SAMPLE_DECLARATIONS}
    model Sample {
      id       Int      @id @default(autoincrement())
      ${SAMPLE_FIELDS}
      label    String?  @default("unset")
      anything Json
      rate     Decimal?
      made     DateTime @default(now()) @readonly
      changed  DateTime @updatedAt
      revision Int      @version
    }
    model Sale {
      id    Int       @id
      total Decimal?
      at    DateTime?
      tags  String[]
      extra Json?
    }`,
});
const { service, namespace } = tenant;
const folder = temporaryFolder();
const duckdb = await (
  await DuckDBInstance.create(':memory:', { threads: '1', autoinstall_known_extensions: 'false' })
).connect();
afterFile(() => duckdb.closeSync());
const query = async (sql: string) => (await duckdb.runAndReadAll(sql)).getRowsJson();

const TEXTS = [
  '',
  ' ',
  "'",
  "''",
  "'=1",
  '=1',
  '-',
  '\r\n',
  '"',
  'a,b;c',
  'NULL',
  '\uFEFFa',
  '_x000D_',
  '007',
  '1,234',
  'é'.repeat(9000),
];
const orNull = (values: fc.Arbitrary<string>) => fc.option(values, { nil: 'null', freq: 4 });
const record = fc.record({
  ...Object.fromEntries(FIELD_SAMPLES.map(({ name, canonical }) => [name, orNull(canonical)])),
  ...Object.fromEntries(
    FIELD_SAMPLES.map(({ name, canonical }) => [
      `${name}List`,
      fc.array(canonical, { maxLength: 2 }).map((items) => `[${items.join()}]`),
    ]),
  ),
  anything: fc.constantFrom('null', '""', '"=1"', '-1.50', '{"n":12345678901234567890.10}', '[]', 'true'),
  rate: fc.constantFrom('null', '"1.234"', '"100"', '"-0.0000001"', '"12345678901234567890.123456"'),
});
const labels = [...TEXTS, null].map((label) => JSON.stringify(label));
const records = fc.sample(record, { seed: 9, numRuns: 60 }).map((members, at) => {
  const all = Object.entries({ ...members, label: labels[at % labels.length] });
  return `{${all.map(([name, json]) => `"${name}":${json}`).join()}}`;
});
await succeeded(service.post('/api/sample', `[${records.join()}]`));
await succeeded(service.patch('/api/sample?id__lt=9', { int: 1 }));

/** As PostgreSQL holds them, so that nothing on the way can hide a change. */
const stored = () => tenant.sql(`SELECT sample::text FROM ${namespace}."Sample" sample ORDER BY id`);

test.each(['csv', 'jsonl', 'xlsx', 'parquet'])('every field type comes back unchanged from %s', async (format) => {
  const file = await exported(service, `sample?format=${format}`);
  // A column of Parquet has one scale. Decimals of many scales keep their values there, but not their trailing zeros.
  if (format === 'parquet') {
    await tenant.sql(`UPDATE ${namespace}."Sample"
      SET "decimal" = trim_scale("decimal"), "decimalList" = ARRAY(SELECT trim_scale(unnest("decimalList")))`);
  }
  const before = await stored();
  await tenant.sql(`TRUNCATE ${namespace}."Sample"`);
  expect(await succeeded(service.post('/import/sample', file))).toEqual({ imported: records.length });
  expect(await stored()).toEqual(before);

  const empty = await exported(service, `sample?format=${format}&id=0`);
  expect(await succeeded(service.post(`/import/sample?format=${format}`, empty))).toEqual({ imported: 0 });
});

test('DuckDB reads the Parquet with the right types, and the same values', async () => {
  const path = join(folder, 'sample.parquet');
  writeFileSync(path, await exported(service, 'sample?format=parquet'));
  const types = Object.fromEntries((await query(`DESCRIBE FROM '${path}'`)).map(([name, type]) => [name, type]));
  const scalars = {
    text: 'VARCHAR',
    uuid: 'UUID',
    boolean: 'BOOLEAN',
    int: 'INTEGER',
    smallInt: 'SMALLINT',
    bigInt: 'BIGINT',
    float: 'DOUBLE',
    real: 'FLOAT',
    price: 'DECIMAL(6,2)',
    money: 'DECIMAL(19,2)',
    dateTime: 'TIMESTAMP WITH TIME ZONE',
    date: 'DATE',
    time: 'TIME',
    bytes: 'BLOB',
    json: 'JSON',
    size: 'VARCHAR',
  };
  const lists = Object.fromEntries(Object.entries(scalars).map(([name, type]) => [`${name}List`, `${type}[]`]));
  expect(types).toMatchObject({ ...scalars, ...lists, rate: 'DECIMAL(38,7)' });

  const exact = ['"bigInt"', 'price', 'money', 'uuid', 'date', 'text'].map((name) => `${name}::text`);
  // DuckDB's client would drop a leading U+FEFF.
  exact.push('md5(label)');
  const theirs = await query(
    `SELECT ${exact.join()}, epoch_us("dateTime")::text, to_base64(bytes), "intList" FROM '${path}' ORDER BY id`,
  );
  const ours = await tenant.sql<{ row: unknown[] }>(
    `SELECT json_build_array(${exact.join().replace('money', 'money::numeric')}, trunc(extract(epoch FROM "dateTime") * 1000000)::text,
              replace(encode(bytes, 'base64'), chr(10), ''), "intList") AS row FROM ${namespace}."Sample" ORDER BY id`,
  );
  expect(theirs).toEqual(ours.map(({ row }) => row));
});

test('Parquet that DuckDB wrote is imported with every digit, and a damaged file is refused', async () => {
  const path = join(folder, 'sale.parquet');
  await query(`COPY (
      SELECT 1::UBIGINT AS id, -12345678901234567890.12345678::DECIMAL(30,8) AS total, TIMESTAMP '1969-12-31 23:59:59.999999' AS "at",
             ['a', 'b'] AS tags, {'n': 1.5::DOUBLE, 'days': [DATE '2025-03-04']} AS extra
      UNION ALL SELECT 2, NULL, NULL, [], NULL
    ) TO '${path}' (COMPRESSION zstd)`);
  const file = readFileSync(path);
  await succeeded(service.post('/import/sale', file));
  expect(await listed(service, '/api/sale')).toEqual([
    {
      id: 1,
      total: '-12345678901234567890.12345678',
      at: '1969-12-31T23:59:59.999999Z',
      tags: ['a', 'b'],
      extra: { n: 1.5, days: ['2025-03-04'] },
    },
    { id: 2, total: null, at: null, tags: [], extra: null },
  ]);
  expect((await service.post('/import/sale', file.subarray(0, -9))).body.detail).toContain('damaged or cut short');
});
