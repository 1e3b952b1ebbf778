import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer, text } from 'node:stream/consumers';
import { readArchive, writeArchive } from '#archive';
import { Vault } from '#secrets';
import { Client, createTenant, operator, shared, succeeded, uniqueName } from '../../support/index.ts';
import * as archives from '../backups/backups.fixture.ts';
import { read, storedFor, sweep, upload } from './files.fixture.ts';

const tenant = await createTenant({
  schema: `
model Person {
  id       Int   @id
  avatar   File?
  passport File? @pii
  @@allow("read", true)
}`,
});
const { admin, service } = tenant;
const LONG = 'a line of the passport\n'.repeat(50_000);
const [avatar, passport] = [await upload(service, 'face', 'name=me.txt&tags=x'), await upload(service, LONG)];
await succeeded(service.post('/api/person', { id: 1, avatar, passport }));
await succeeded(service.post('/files/uploads', { size: 1 }));
const backup = await succeeded(admin.post('/backups?wait=true', {}));

/** What an anonymous caller finds in the tenant with this slug. */
async function contentsOf(slug: string) {
  const client = new Client(`${shared.runtimeUrl}/t/${slug}`);
  return [await read(client, avatar), (await read(client, passport)) === LONG];
}

async function copyBy(path: string, body = {}) {
  const slug = uniqueName();
  await succeeded(admin.post(`${path}?wait=true`, { slug, ...body }));
  return slug;
}

test('a backup has the files, and verifies them', async () => {
  expect(backup.contents.files).toBe(2);
  await succeeded(admin.post(`/backups/${backup.id}/verify?wait=true`));
});

test('a restore in place brings back what was deleted, and the sweep removes what came later', async () => {
  await succeeded(service.delete('/api/person/1'));
  await sweep(tenant, true);
  expect(storedFor(tenant)).toEqual([]);
  const later = await upload(service);
  await succeeded(admin.post(`/backups/${backup.id}/restore?wait=true`, { overwrite: true, backupFirst: false }));
  expect(await contentsOf(tenant.slug)).toEqual(['face', true]);
  expect((await service.get(`/files/${avatar}`)).body).toMatchObject({ name: 'me.txt', tags: ['x'] });
  expect(await read(service, later)).toBe(404);
  expect(await sweep(tenant, true)).toMatchObject({ strays: 1, bytes: LONG.length + 4 });
});

test("a restored tenant has files of its own, which the source's links do not open", async () => {
  const slug = await copyBy(`/backups/${backup.id}/restore`);
  expect(await contentsOf(slug)).toEqual(['face', true]);
  const { url } = await succeeded(service.post(`/files/${avatar}/links`));
  expect((await fetch(url.replace(tenant.slug, slug))).status).toBe(403);
});

test("another installation's archive brings its files, unless they are not what its rows say", async () => {
  const { bytes, key } = await archives.download(admin, backup.id);
  const vault = new Vault('the secret of another installation');
  const rewritten = (change: (content: string) => string) =>
    readArchive(Readable.from([bytes]), { vault, keyFor: () => key }, async (archive) => {
      async function* files() {
        for await (const content of archive.files()) yield Readable.from([Buffer.from(change(await text(content)))]);
      }
      const written = writeArchive({ ...archive, files }, vault);
      return { key: written.key, bytes: await buffer(written.bytes) };
    });

  const forged = await succeeded(archives.upload(admin, await rewritten((content) => content.replace('face', 'fake'))));
  const refusal = await archives.restore(admin, forged.id, { overwrite: true, backupFirst: false });
  expect(refusal.body).toMatchObject({ code: 'invalid_archive', detail: expect.stringContaining(avatar) });
  expect(await contentsOf(tenant.slug)).toEqual(['face', true]);

  const honest = await succeeded(archives.upload(admin, await rewritten((content) => content)));
  expect(await contentsOf(await copyBy(`/backups/${honest.id}/restore`))).toEqual(['face', true]);
});

test('a clone has the files, and a masked one only those of fields that are not masked', async () => {
  expect(await contentsOf(await copyBy('/clone'))).toEqual(['face', true]);
  const masked = await copyBy('/clone', { mask: true });
  expect(await contentsOf(masked)).toEqual(['face', false]);
  expect(await succeeded(operator.post(`/tenants/${masked}/files/sweep?wait=true`, {}))).toMatchObject({ bytes: 4 });
});

test('a move keeps the files, and an upload that was begun before it', async () => {
  const begun = await succeeded(service.post('/files/uploads', { size: 5 }));
  await succeeded(admin.post('/move?wait=true', { mode: 'database' }));
  expect(await contentsOf(tenant.slug)).toEqual(['face', true]);
  await fetch(begun.url, { method: 'PUT', body: 'hello' });
  await succeeded(service.post(`/files/uploads/${begun.id}/finalize`));
  await succeeded(service.post('/api/person', { id: 2, avatar: begun.id }));
  expect(await read(tenant.anonymous, begun.id)).toBe('hello');
});

test('a backup fails, and names the file, rather than save damaged content', async () => {
  await sweep(tenant, true);
  writeFileSync(join(shared.dataDir, 'objects/files', tenant.id, avatar, storedFor(tenant, avatar)[0]!), 'rot!');
  expect((await admin.post('/backups?wait=true', {})).body.detail).toContain(avatar);
});
