import { item, PACES, scratchTenant } from './tenant.fixture.ts';

const owner = (back = '') => `model Owner {\n id Int @id\n ${back}\n}`;
const ownedBy = (field, hint = '') =>
  `${field} Int ${hint}\n owner Owner @relation(fields: [${field}], references: [id])`;

test.each(PACES)('a model and its foreign key are renamed while the target stays as it is, %s', async (_, pace) => {
  const tenant = await scratchTenant(item(ownedBy('ownerId'), owner()), pace);
  await tenant.sql('INSERT INTO "Owner" VALUES (7); INSERT INTO "Item" ("ownerId") VALUES (7)');
  const renamed = item(`${ownedBy('keeperId', '@renamed_from("ownerId")')}\n @@renamed_from("Item")`, owner());
  await tenant.deploy(renamed.replace('model Item', 'model Thing'));
  expect([await tenant.values('Thing', '"keeperId"'), await tenant.drift()]).toEqual([[7], []]);
  await tenant.rollback(1);
  expect([await tenant.values('Item', '"ownerId"'), await tenant.drift()]).toEqual([[7], []]);
});

test('a relation that becomes many-to-many warns that it starts empty', async () => {
  const tenant = await scratchTenant(item(ownedBy('ownerId'), owner('items Item[]')));
  const { warnings } = await tenant.deploy(item('owners Owner[]', owner('items Item[]')), { dryRun: true });
  expect(warnings).toContainEqual({ code: 'links_not_kept', message: expect.stringContaining('Owner.items becomes') });
});
