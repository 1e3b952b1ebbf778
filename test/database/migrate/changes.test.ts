import { item, PACES, scratchTenant } from './tenant.fixture.ts';

const status = (values) => `enum Status {\n  ${values.join('\n  ')}\n}`;
const OWNER = 'model Owner {\n  id Int @id\n  items Item[]\n}';
const OWNED = 'ownerId Int?\nowner Owner? @relation(fields: [ownerId], references: [id])';

describe.each(PACES)('%s', (_, pace) => {
  async function migrated(from, rows, to) {
    const tenant = await scratchTenant(from, pace);
    await tenant.sql(rows);
    await tenant.deploy(to);
    expect(await tenant.drift()).toEqual([]);
    return tenant;
  }

  test('a new enum value can be a default in the same deploy', async () => {
    const tenant = await migrated(
      item('status Status @default(OPEN)', status(['OPEN'])),
      'INSERT INTO "Item" DEFAULT VALUES',
      item('status Status @default(DRAFT)\nnext Status @default(DRAFT)', status(['DRAFT', 'OPEN'])),
    );
    await tenant.sql('INSERT INTO "Item" DEFAULT VALUES');
    expect(await tenant.values('Item', `status || ' ' || next`)).toEqual(['OPEN DRAFT', 'DRAFT DRAFT']);
  });

  test('fields and enum values can swap names, and the hints can then stay', async () => {
    const swapped = item(
      'a Int @renamed_from("b")\nb Int @renamed_from("a")\nstatus Status',
      status(['ON @renamed_from("OFF")', 'OFF @renamed_from("ON")']),
    );
    const tenant = await migrated(
      item('a Int\nb Int\nstatus Status', status(['ON', 'OFF'])),
      `INSERT INTO "Item" (a, b, status) VALUES (1, 2, 'ON')`,
      swapped,
    );
    expect((await tenant.deploy(`// Later.\n${swapped}`)).steps).toEqual([]);
    expect(await tenant.values('Item', `concat(a, b, status)`)).toEqual(['21OFF']);
  });

  test("a new field or model never inherits a dropped namesake's data", async () => {
    const full = item('secret String?', 'model Note {\n  id Int @id @default(autoincrement())\n}');
    const tenant = await migrated(
      full,
      `INSERT INTO "Item" (secret) VALUES ('x'); INSERT INTO "Note" VALUES (5)`,
      item(),
    );
    await tenant.deploy(full);
    expect([await tenant.values('Item', 'secret'), await tenant.values('Note', 'id')]).toEqual([[null], []]);
    await tenant.rollback(1);
    expect([await tenant.values('Item', 'secret'), await tenant.values('Note', 'id')]).toEqual([['x'], [5]]);
  });

  test('backfills see converted values and each other, and fill only what is missing', async () => {
    const tenant = await migrated(
      item('price String\nlabel String?'),
      `INSERT INTO "Item" (price, label) VALUES ('2', NULL), ('3', 'kept')`,
      item(`total Int @backfill(double + 1)
            double Int @backfill(price * 2)
            price Int
            label String @backfill("it's \\\\ $$")`),
    );
    expect(await tenant.values('Item', `concat_ws(' ', total, label)`)).toEqual(["5 it's \\ $$", '7 kept']);
  });

  test('existing rows get their own ids, numbers and times for new fields', async () => {
    const tenant = await migrated(
      item(),
      'INSERT INTO "Item" (id) VALUES (1), (2)',
      item(`a String @unique @default(uuid(7)) @db.Uuid
            b String @unique @default(cuid())
            c String @unique @default(ulid())
            d String @unique @default(nanoid(10))
            e Int @unique @default(autoincrement())
            f DateTime @updatedAt
            g String @unique @default(dbgenerated("gen_random_uuid()")) @db.Uuid`),
    );
    const shapes = `a::text ~ '^.{14}7.{4}[89ab]' AND b ~ '^c[a-z0-9]{24}$' AND c ~ '^[0-9A-Z]{26}$' AND d ~ '^[\\w-]{10}$'`;
    expect(await tenant.values('Item', `${shapes} AND f <= now()`)).toEqual([true, true]);
    const [next] = await tenant.sql(
      `SELECT nextval(pg_get_serial_sequence('"Item"', 'e')) > max(e) AS ahead FROM "Item"`,
    );
    expect(next).toEqual({ ahead: true });
  });

  test('a key that grows takes its references and its sequence with it', async () => {
    const schema = (type) =>
      `model Item {\n id ${type} @id @default(autoincrement())\n parentId ${type}?
       parent Item? @relation("tree", fields: [parentId], references: [id])\n children Item[] @relation("tree")\n}`;
    const tenant = await migrated(
      schema('Int'),
      'INSERT INTO "Item" ("parentId") VALUES (NULL), (1), (1); DELETE FROM "Item" WHERE id = 3',
      schema('BigInt'),
    );
    await tenant.sql('INSERT INTO "Item" ("parentId") VALUES (2)');
    expect(await tenant.values('Item', `concat(id, '>', "parentId")`)).toEqual(['1>', '2>1', '4>2']);
  });

  test('the key can move to other fields, and long names stay distinct', async () => {
    const [a, b] = ['x'.repeat(62) + 'A', 'x'.repeat(62) + 'B'];
    const tenant = await migrated(
      item('order Int\nuser Int'),
      'INSERT INTO "Item" ("order", "user") VALUES (1, 1), (1, 2)',
      `model Item {\n id Int\n order Int\n user Int\n ${a} Status?\n ${b} Status?\n @@id([order, user])\n}\n${status(['ON'])}`,
    );
    await expect(tenant.sql('INSERT INTO "Item" (id, "order", "user") VALUES (9, 1, 2)')).rejects.toThrow(
      'duplicate key',
    );
  });
});

test.each([
  ['null_values', item('n Int?'), '(n) VALUES (1), (NULL)', item('n Int')],
  ['null_values', item('n Int?'), '(n) VALUES (1), (NULL)', item('n Int?\nm Int @backfill(n)')],
  ['backfill_failed', item('n Int'), '(n) VALUES (1), (2000000000)', item('n Int\nm Int @backfill(n * 2)')],
  ['check_failed', item('n Int'), '(n) VALUES (1), (-1)', item('n Int\n@@check(n > 0, "Positive")')],
  ['missing_reference', item('ownerId Int?'), '("ownerId") VALUES (NULL), (7)', item(OWNED, OWNER)],
  ['unknown_enum_value', item('s String'), `(s) VALUES ('ON'), ('no')`, item('s Status', status(['ON']))],
  [
    'unknown_enum_value',
    item('s Status[]', status(['ON', 'OFF'])),
    `(s) VALUES ('{ON}'), ('{ON,OFF}')`,
    item('s Status[]', status(['ON'])),
  ],
])('preflight finds %s (%#)', async (code, from, rows, to) => {
  const tenant = await scratchTenant(from);
  await tenant.sql(`INSERT INTO "Item" ${rows}`);
  expect((await tenant.deploy(to, { dryRun: true })).blockers).toMatchObject([{ code, count: 1, rows: ['2'] }]);
});

test('preflight finds values that only become duplicates, leaves deleted rows out, and names the first ten', async () => {
  const tenant = await scratchTenant(item('n Float @unique\n@@soft_delete'));
  await tenant.sql(`INSERT INTO "Item" (n) SELECT n / 100.0 FROM generate_series(1, 12) AS n;
                    INSERT INTO "Item" (n, "deletedAt") VALUES (5.1, now()), (5.2, NULL)`);
  const { blockers } = await tenant.deploy(item('n Int @unique\n@@soft_delete'), { dryRun: true });
  expect(blockers).toMatchObject([{ code: 'duplicate_values', count: 12, rows: '1 2 3 4 5 6 7 8 9 10'.split(' ') }]);
});

test('work on a large table is slow and online, but what only touches the catalogue is neither', async () => {
  const tenant = await scratchTenant(item('n Int\ns Status?', status(['ON'])), { smallTableRows: 2 });
  await tenant.sql('INSERT INTO "Item" (n) VALUES (1), (2), (3)');
  const plan = (source) => tenant.deploy(source, { dryRun: true });
  expect(await plan(item('n Int\ns Status?\n@@index([n])', status(['ON'])))).toMatchObject({
    requires: ['slow'],
    steps: [{ reason: 'builds_index', rows: 3, sql: expect.stringContaining('CONCURRENTLY') }],
  });
  const additive = item(`n Int?\ns Status?\nm Int @default(1)\n${OWNED}`, `${status(['ON', 'OFF'])}\n${OWNER}`);
  expect((await plan(additive)).requires).toEqual([]);
});
