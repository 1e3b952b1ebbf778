import { listArtifacts } from '#migrate';
import { item, PACES, scratchTenant } from './tenant.fixture.ts';

test('new validators name the rows that they reject, and stop nothing', async () => {
  const tenant = await scratchTenant(item('mail String?\n price Decimal'));
  await tenant.sql(`INSERT INTO "Item" (mail, price) VALUES ('a@example.com', 1), ('nobody', 2.50), (NULL, 3)`);
  const stricter = item('email String? @email @renamed_from("mail")\n price Decimal @range(max: 3)');
  expect(await tenant.deploy(stricter)).toMatchObject({
    status: 'succeeded',
    warnings: [{ code: 'invalid_rows', message: expect.stringMatching(/Item\.email.*Ids: 2\.$/) }],
  });
});

test.each(PACES)('a rollback across a narrowing brings back the first spelling, %s', async (_, pace) => {
  const tenant = await scratchTenant(item('n String'), pace);
  await tenant.sql(`INSERT INTO "Item" (n) VALUES ('007'), ('0100000'), ('08')`);
  await tenant.deploy(item('n Int'));
  await tenant.sql('UPDATE "Item" SET n = 1 WHERE id = 2');
  await tenant.deploy(item('n Decimal @db.Decimal(5, 2)'));
  await tenant.sql('UPDATE "Item" SET n = 8.25 WHERE id = 3');
  await tenant.rollback(1);
  expect(await tenant.values('Item', 'n')).toEqual(['007', '1.00', '8.25']);
  expect(await listArtifacts(tenant)).toMatchObject([{ kind: 'values', version: 2 }]);
  expect(await tenant.drift()).toEqual([]);
});
