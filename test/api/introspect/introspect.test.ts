import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { draftSchema, extractsOf, readCatalog } from '#introspect';
import { compileSchema } from '#schema';
import { quoteName, quoteText } from '#sql';
import { createDatabase, createTenant, succeeded, temporaryFolder, testConnections } from '../../support/index.ts';
import { asOperator, failing, printing, terraceWith } from '../cli/cli.fixture.ts';

const SHOP = String.raw`
  CREATE TYPE mood AS ENUM ('calm', 'on hold');
  CREATE DOMAIN price AS numeric(30, 10) NOT NULL CHECK (VALUE >= 0);
  CREATE TABLE customers (
    id serial PRIMARY KEY, e_mail varchar(80) NOT NULL UNIQUE, mood mood NOT NULL DEFAULT 'on hold', moods mood[],
    referrer_id integer REFERENCES customers, joined timestamp(3) NOT NULL DEFAULT now(), note text DEFAULT 'it''s');
  COMMENT ON TABLE customers IS E'Who buys.\n}';
  CREATE UNIQUE INDEX lower_mail ON customers (lower(e_mail));
  CREATE TABLE profile (customer_id integer PRIMARY KEY REFERENCES customers ON DELETE CASCADE, photo bytea, extra json);
  CREATE TABLE "order line" (
    customer_id integer REFERENCES customers, place bigint, total price, doubled numeric GENERATED ALWAYS AS (total * 2) STORED,
    wait interval, at timestamptz, day date, wide_id bigint REFERENCES customers, PRIMARY KEY (customer_id, place));
  CREATE INDEX ON "order line" (at DESC) WHERE day IS NULL;
  CREATE TABLE log (line text) PARTITION BY HASH (line);
  CREATE TABLE log_all PARTITION OF log FOR VALUES WITH (MODULUS 1, REMAINDER 0);
  CREATE TABLE "Post" (id uuid PRIMARY KEY DEFAULT gen_random_uuid());
  CREATE TABLE "Tag" (id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY);
  CREATE TABLE "_PostToTag" ("A" uuid NOT NULL REFERENCES "Post", "B" integer NOT NULL REFERENCES "Tag", PRIMARY KEY ("A", "B"));
  CREATE TABLE _prisma_migrations (id text PRIMARY KEY);
  CREATE VIEW recent AS TABLE customers;

  INSERT INTO customers (id, e_mail, moods, referrer_id, joined, note)
  VALUES (1, 'a@example.com', '{calm,"on hold"}', 7, '2020-01-02 03:04:05.678', E' =1\\\n"x" '), (7, 'b@example.com', NULL, 1, '2020-01-01', '');
  INSERT INTO profile VALUES (1, '\x00ff', E'{"n":\n 0.12345678901234567890123}');
  INSERT INTO "order line" (customer_id, place, total, wait, at, day)
  VALUES (7, 9007199254740993, 12345678901234567890.0123456789, '1 day', '2020-01-01 00:00:00.000001+02', '2020-03-04');
  INSERT INTO log VALUES ('same'), ('same');
  INSERT INTO "Post" DEFAULT VALUES; INSERT INTO "Tag" DEFAULT VALUES;
  INSERT INTO "_PostToTag" SELECT id, 1 FROM "Post"`;

const url = await createDatabase();
const source = testConnections().database(url);
await source.query({ text: SHOP });
const terrace = terraceWith(asOperator);

test('the draft says what the database does, and names what it leaves out', async () => {
  const { source: text, notes } = draftSchema(await readCatalog(source, 'public'));
  expect([...compileSchema(text).models.keys()]).toEqual(['Post', 'Tag', 'Customers', 'Log', 'OrderLine', 'Profile']);
  const lines = text.split('\n').map((line) => line.trim().replaceAll(/ +/g, ' '));
  expect(lines).toEqual(
    expect.arrayContaining([
      'onHold @map("on hold")',
      '/// Who buys.',
      'id Int @id @default(autoincrement())',
      'eMail String @unique @map("e_mail") @db.VarChar(80)',
      'mood Mood @default(onHold)',
      'joined DateTime @default(now()) @db.Timestamp(3)',
      `note String? @default("it's")`,
      'profile Profile?',
      'tags Tag[] @relation("PostToTag")',
      'total Decimal @db.Decimal(30, 10)',
      '@@id([customerId, place])',
      '@@index([at(sort: Desc)], where: raw("(day IS NULL)"))',
      '@@map("order line")',
    ]),
  );
  for (const left of [
    'view recent',
    'domain price',
    'lower_mail',
    'wait is a',
    'doubled',
    'log has no key',
    'wide_id_fkey',
  ]) {
    expect(notes).toContainEqual(expect.stringContaining(left));
  }
});

test('rows arrive whole in a tenant that had no schema', async () => {
  const { slug, service } = await createTenant();
  const out = join(temporaryFolder(), 'schema.terrace');
  expect(await terrace(`introspect ${url} --copy-to ${slug} --out ${out}`)).toMatchObject(printing(/Imported 9 rows/));
  expect(readFileSync(out, 'utf8')).toContain('model Customers');

  expect(await succeeded(service.get('/api/customers/1?include=referrer'))).toMatchObject({
    moods: ['calm', 'onHold'],
    joined: '2020-01-02T03:04:05.678Z',
    note: ' =1\\\n"x" ',
    referrer: { id: 7, moods: [], note: '' },
  });
  expect((await service.get('/api/profile/1')).text).toMatch(
    /"photo":"AP8=","extra":\{"n": *0\.12345678901234567890123\}/,
  );
  expect(await succeeded(service.get('/api/order-line/7,9007199254740993'))).toMatchObject({
    total: '12345678901234567890.0123456789',
    wait: '1 day',
    at: '2019-12-31T22:00:00.000001Z',
    day: '2020-03-04',
  });
  expect((await succeeded(service.get('/api/log?count=true'))).total).toBe(2);
  expect((await succeeded(service.get('/api/tag/1/posts'))).items).toHaveLength(1);
  expect(await succeeded(service.post('/api/customers', { eMail: 'c@example.com' }))).toMatchObject({ id: 8 });
});

test('an edited schema takes the rows that it has a place for, when told to', async () => {
  const schema = 'model Buyer {\n  number Int @id @map("id")\n  since DateTime @map("joined")\n  @@map("customers")\n}';
  const { slug, service } = await createTenant({ schema });
  const copy = `introspect ${url} --copy-to ${slug}`;
  expect(await terrace(copy)).toMatchObject(failing(/no place for .*customers\.e_mail.*--leave-unmatched/));

  await source.query({ text: `UPDATE customers SET joined = 'infinity' WHERE id = 7` });
  expect(await terrace(`${copy} --leave-unmatched`)).toMatchObject(failing(/since/));
  await source.query({ text: `UPDATE customers SET joined = '2021-01-01' WHERE id = 7` });
  expect(await terrace.json(`${copy} --leave-unmatched`)).toMatchObject({ imported: 2 });
  expect(await succeeded(service.get('/api/buyer/7'))).toEqual({ number: 7, since: '2021-01-01T00:00:00.000Z' });
});

test('a wrong address or schema says so, and shows no password', async () => {
  expect(await terrace(`introspect ${url}?schema=shop`)).toMatchObject(failing(/named shop\. These have some: public/));
  const wrong = Object.assign(new URL(url), { password: 'not-the-password' });
  const refused = await terrace(`introspect ${wrong.href}`);
  expect(refused).toMatchObject(failing(/could not be read: password authentication failed/));
  expect(refused.stderr).not.toContain(wrong.password);
});

test('any names give a schema that compiles and has a place for every column', async () => {
  const name = fc.oneof(
    fc.constantFrom(
      'id',
      'ID',
      'a_b',
      'aB',
      'model',
      'String',
      '1st',
      '_',
      '%',
      'in',
      'é',
      '名前',
      'a"b',
      'a\\b',
      'x\ny',
    ),
    fc.string({ unit: 'grapheme', minLength: 1, maxLength: 4 }),
  );
  const names = fc.uniqueArray(name, { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(names, names, names, async (tables, columns, labels) => {
    const [first] = tables.map((table) => `odd.${quoteName(table)}`);
    const [key, ...others] = columns.map(quoteName);
    const definition = [
      `${key} odd.kind PRIMARY KEY`,
      ...others.map((other) => `${other} odd.kind REFERENCES ${first}`),
    ];
    const statements = [
      'DROP SCHEMA IF EXISTS odd CASCADE; CREATE SCHEMA odd',
      `CREATE TYPE odd.kind AS ENUM (${labels.map(quoteText).join()})`,
      ...tables.map((table) => `CREATE TABLE odd.${quoteName(table)} (${definition.join()})`),
    ];
    await source.query({ text: statements.join(';') });
    const catalog = await readCatalog(source, 'odd');
    const draft = draftSchema(catalog);
    expect(draft.notes).toEqual([]);
    const { extracts, leftBehind } = extractsOf(catalog, compileSchema(draft.source));
    expect([extracts.length, leftBehind]).toEqual([tables.length, []]);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});
