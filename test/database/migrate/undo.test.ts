import { text } from 'node:stream/consumers';
import { exportArtifact, listArtifacts, purgeArtifact, purgeOlderThan, restoreArtifact } from '#migrate';
import { item, PACES, scratchTenant } from './tenant.fixture.ts';

const NOTES = item(
  'notes Note[]\ntags Tag[]',
  `model Note {
     id     Int  @id @default(autoincrement())
     itemId Int
     item   Item @relation(fields: [itemId], references: [id], onDelete: Cascade)
   }
   model Tag {
     id    Int    @id
     items Item[]
   }`,
);

describe.each(PACES)('%s', (_, pace) => {
  test('a rollback follows renames, and fills required fields in the rows written since', async () => {
    const tenant = await scratchTenant(item('name String\ncode String @unique\nrank Int @default(5)\nsize Int'), pace);
    await tenant.sql(`INSERT INTO "Item" (name, code, rank, size) VALUES ('a', 'A', 1, 1)`);
    await tenant.deploy(item('title String @renamed_from("name")'));
    await tenant.deploy(
      'model Thing {\n id Int @id\n label String @renamed_from("title")\n name Int?\n @@renamed_from("Item")\n}',
    );
    await tenant.sql(`INSERT INTO "Thing" (id, label, name) VALUES (2, 'b', 8), (3, 'c', 9)`);

    const { version, warnings } = await tenant.rollback(1);
    expect([version, warnings.filter(({ code }) => code === 'placeholder_value').length]).toEqual([4, 2]);
    expect(await tenant.values('Item', 'concat(name, length(code), rank, size)')).toEqual(['a111', 'b3650', 'c3650']);
    expect(await tenant.drift()).toEqual([]);

    await tenant.rollback(3);
    expect(await tenant.values('Thing', 'concat(label, name)')).toEqual(['a', 'b8', 'c9']);
  });

  test('rows that come back follow the deletes that they missed', async () => {
    const tenant = await scratchTenant(NOTES, pace);
    await tenant.sql(`INSERT INTO "Item" VALUES (1), (2); INSERT INTO "Note" ("itemId") VALUES (1), (2);
                      INSERT INTO "Tag" VALUES (1); INSERT INTO "_ItemToTag" VALUES (1, 1), (2, 1)`);
    await tenant.deploy(item());
    await tenant.sql('DELETE FROM "Item" WHERE id = 2');
    await tenant.rollback(1);
    await tenant.sql('INSERT INTO "Note" ("itemId") VALUES (1)');
    expect(await tenant.values('Note', 'id')).toEqual([1, 3]);
    expect(await tenant.sql('SELECT "A" FROM "_ItemToTag"')).toEqual([{ A: 1 }]);
    expect(await tenant.drift()).toEqual([]);
  });
});

test('a rollback runs the reverse of each data step, latest first, on the schema that it was written for', async () => {
  const tenant = await scratchTenant(item('a Int'));
  await tenant.sql('INSERT INTO "Item" (a) VALUES (1)');
  const step = (column, up, down) => ({
    data: {
      up: `UPDATE "Item" SET ${column} = ${column} ${up}`,
      down: `UPDATE "Item" SET ${column} = ${column} ${down}`,
    },
  });
  await tenant.deploy(item('b Int @renamed_from("a")'), step('b', '+ 2', '- 2'));
  await tenant.deploy(item('c Int @renamed_from("b")'), step('c', '* 10', '/ 10'));
  expect(await tenant.values('Item', 'c')).toEqual([30]);

  await expect(tenant.rollback(1, { allow: ['breaking'] })).rejects.toMatchObject({ code: 'risk_not_allowed' });
  await tenant.rollback(1);
  expect(await tenant.values('Item', 'a')).toEqual([1]);
  await tenant.rollback(3);
  expect(await tenant.values('Item', 'c')).toEqual([30]);
});

test.each(['SELECT 1 / 0', 'COMMIT'])('a data step of %s undoes its whole deploy', async (up) => {
  const tenant = await scratchTenant(item());
  const deploying = tenant.deploy(item('n Int?'), { data: { up, down: 'SELECT 1' } });
  await expect(deploying).rejects.toMatchObject({ code: 'deployment_failed' });
  expect(await tenant.drift()).toEqual([]);
});

test("a model's artifact is exported as the API spells values, and restored beside newer rows", async () => {
  const source = item(
    'big BigInt\nat DateTime\nraw Bytes[]\nsize Size\nextra Json?',
    'enum Size {\n  SMALL @map("s")\n}',
  );
  const tenant = await scratchTenant(source);
  await tenant.sql(
    `INSERT INTO "Item" (big, at, raw, size) SELECT 9007199254740993, '2026-03-01', '{hi}', 's' FROM generate_series(1, 1500)`,
  );
  await tenant.deploy('');
  const [{ id }] = await listArtifacts(tenant);
  const lines = (await tenant.withTarget(async (target) => text(await exportArtifact(target, id))))
    .trimEnd()
    .split('\n');
  expect([lines.length, lines[0]]).toEqual([
    1500,
    '{"id":1,"big":"9007199254740993","at":"2026-03-01T00:00:00.000Z","raw":["aGk="],"size":"SMALL","extra":null}',
  ]);

  await tenant.deploy(item('big String'));
  await tenant.sql(`INSERT INTO "Item" (big) VALUES ('newer')`);
  expect(await tenant.withTarget((target) => restoreArtifact(target, id))).toMatchObject({
    restored: 1499,
    skipped: 1,
  });
  expect(await tenant.sql(`INSERT INTO "Item" (big) VALUES ('last') RETURNING id`)).toEqual([{ id: 1501 }]);
});

test("a model's rows are restored field by field as a deploy would pair them, whatever hints have gone stale", async () => {
  const tenant = await scratchTenant(item('a String\nb String\nc String'));
  await tenant.sql(`INSERT INTO "Item" (a, b, c) VALUES ('a', 'b', 'c')`);
  await tenant.deploy('');
  await tenant.deploy(item('a String\nb String @renamed_from("a")\nd String @renamed_from("c")'));
  const [{ id }] = await listArtifacts(tenant);

  await tenant.withTarget((target) => restoreArtifact(target, id));
  expect(await tenant.sql('SELECT a, b, d FROM "Item"')).toEqual([{ a: 'a', b: 'b', d: 'c' }]);
});

test("a field's artifact fills only the gaps unless told to overwrite, and all or none", async () => {
  const tenant = await scratchTenant(item('old String?'));
  await tenant.sql(`INSERT INTO "Item" (old) VALUES ('a'), ('b')`);
  await tenant.deploy(item('fresh String?\nnumber Int?'));
  await tenant.sql(`UPDATE "Item" SET fresh = 'newer' WHERE id = 2`);
  const [{ id }] = await listArtifacts(tenant);
  const restore = (options) => tenant.withTarget((target) => restoreArtifact(target, id, options));

  await expect(restore({ field: 'number' })).rejects.toMatchObject({ code: 'conflict' });
  await restore({ field: 'fresh' });
  expect(await tenant.values('Item', 'fresh')).toEqual(['a', 'newer']);
  await restore({ field: 'fresh', overwrite: true });
  expect(await tenant.values('Item', 'fresh')).toEqual(['a', 'b']);
});

test('a purge goes by age, a model takes its hidden fields along, and a rollback then starts empty', async () => {
  const tenant = await scratchTenant(item('a Int?\nb Int?'));
  await tenant.sql('INSERT INTO "Item" (a, b) VALUES (1, 2)');
  for (const source of [item('b Int?'), item(), '']) await tenant.deploy(source);
  await tenant.sql(`UPDATE _terrace_artifacts SET created_at = now() - interval '31 days' WHERE field = 'a'`);
  expect(await tenant.withTarget((target) => purgeOlderThan(target, 30))).toMatchObject([{ field: 'a' }]);

  const [{ id }] = await listArtifacts(tenant);
  expect(await tenant.withTarget((target) => purgeArtifact(target, id))).toMatchObject([
    { kind: 'model' },
    { field: 'b' },
  ]);
  await tenant.rollback(1);
  expect([await tenant.values('Item', 'a'), await listArtifacts(tenant)]).toEqual([[], []]);
});

test('drift names a fence that is gone as PostgreSQL did', async () => {
  const tenant = await scratchTenant(item());
  const [{ proname }] = await tenant.sql(
    `SELECT proname FROM pg_proc WHERE pronamespace = '${tenant.namespace}'::regnamespace AND proname ~ 'fence'`,
  );
  await tenant.sql(`DROP FUNCTION ${proname}`);
  expect(await tenant.drift()).toEqual([{ object: `function ${proname}`, expected: 'function', actual: null }]);
});

test('drift names what was changed by hand, and a deploy that trips on it changes nothing', async () => {
  const tenant = await scratchTenant(item('a Int\nb Int'));
  await tenant.sql('ALTER TABLE "Item" ALTER a TYPE bigint, DROP b; CREATE INDEX stray ON "Item" (a)');
  expect(await tenant.drift()).toEqual([
    { object: 'column Item.a', expected: 'integer NOT NULL', actual: 'bigint NOT NULL' },
    { object: 'column Item.b', expected: 'integer NOT NULL', actual: null },
    { object: 'index stray', expected: null, actual: 'CREATE INDEX stray ON "Item" USING btree (a)' },
  ]);
  await expect(tenant.deploy(item('a Int\nb Int @unique'))).rejects.toThrow('drifted');
});
