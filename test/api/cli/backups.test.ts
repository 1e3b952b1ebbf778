import { createTenant, succeeded, temporaryFolder, uniqueName } from '../../support/index.ts';
import { asOperator, failing, printing, terraceWith } from './cli.fixture.ts';

const tenant = await createTenant({ schema: 'model Note {\n id Int @id\n}' });
await succeeded(tenant.service.post('/api/note', { id: 1 }));
const terrace = terraceWith({ ...asOperator, TERRACE_TENANT: tenant.slug }, temporaryFolder());

test('a backup goes out to a file, comes back, and is restored', async () => {
  const { id } = await terrace.json('backup create');
  const [{ key }] = await Promise.all([
    terrace.json(`backup key ${id}`),
    terrace.json(`backup download ${id} -o notes.terrace`),
  ]);
  const uploaded = await terrace.json(`backup upload notes.terrace --key ${key} --label again`);
  const slug = uniqueName();
  expect(
    await Promise.all([terrace(`backup verify ${uploaded.id}`), terrace(`backup restore ${uploaded.id} --as ${slug}`)]),
  ).toMatchObject([
    printing('every checksum agrees.\nIts audit log is intact'),
    printing(`Restored ${slug} at version 1`),
  ]);
});

test('overwriting must be confirmed', async () => {
  expect(await terrace('backup restore 0 --overwrite')).toMatchObject(failing('Use --yes'));
});

test('changing a schedule keeps what is not named', async () => {
  await succeeded(tenant.admin.put('/backups/schedule', { everyHours: 6, nextAt: '2999-01-01T00:00:00Z' }));
  expect(await terrace('backup schedule --keep 3')).toMatchObject(
    printing('every 6 hours, keeping 3. The next is at 2999'),
  );
});
