import { item, PACES, scratchTenant } from './tenant.fixture.ts';

const duplicate = { code: '23505' };

describe.each(PACES)('%s', (_, pace) => {
  test('a partial unique binds only the rows that it covers, through a rename of what it tests', async () => {
    const fields = 'owner Int\n state State';
    const states = 'enum State {\n OPEN\n DONE\n}';
    const tenant = await scratchTenant(item(fields, states), pace);
    await tenant.sql(`INSERT INTO "Item" (owner, state) VALUES (1, 'OPEN'), (1, 'DONE'), (1, 'DONE'), (1, 'OPEN')`);
    const unique = item(`${fields}\n @@unique([owner], where: raw("state = 'OPEN'"))`, states);
    expect((await tenant.deploy(unique, { dryRun: true })).blockers).toMatchObject([{ rows: ['1', '4'] }]);
    await tenant.sql('DELETE FROM "Item" WHERE id = 4');
    await tenant.deploy(unique);

    const renamed = 'owner Int\n phase State @renamed_from("state")\n @@unique([owner], where: { phase: NEW })';
    await tenant.deploy(item(renamed, 'enum State {\n NEW @renamed_from("OPEN")\n DONE\n}'));
    await tenant.sql(`INSERT INTO "Item" (owner, phase) VALUES (1, 'DONE')`);
    await expect(tenant.sql(`INSERT INTO "Item" (owner, phase) VALUES (1, 'NEW')`)).rejects.toMatchObject(duplicate);
    expect(await tenant.drift()).toEqual([]);
  });

  test('a unique over Citext ignores case, keeps the spelling, and can be referred to', async () => {
    const child =
      'model Note {\n id Int @id\n email String\n item Item @relation(fields: [email], references: [email])\n}';
    const tenant = await scratchTenant(item('email String @unique', child), pace);
    await tenant.sql(`INSERT INTO "Item" (email) VALUES ('Ann@x.io'), ('ann@x.io')`);
    const caseless = item('email String @unique @db.Citext', child);
    const { steps, blockers } = await tenant.deploy(caseless, { dryRun: true });
    expect(steps.map(({ kind }) => kind)).toEqual(['add_index']);
    expect(blockers).toMatchObject([{ code: 'duplicate_values', rows: ['1', '2'] }]);
    await tenant.sql('DELETE FROM "Item" WHERE id = 2');
    await tenant.deploy(caseless);
    await expect(tenant.sql(`INSERT INTO "Item" (email) VALUES ('ANN@x.io')`)).rejects.toMatchObject(duplicate);
    expect(await tenant.values('Item', 'email')).toEqual(['Ann@x.io']);
    expect(await tenant.drift()).toEqual([]);
    expect((await tenant.rollback(1)).steps.map(({ kind }) => kind)).toEqual(['drop_index']);
  });
});
