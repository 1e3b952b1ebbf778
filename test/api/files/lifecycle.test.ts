import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTenant, eventually, inRegistry, NO_ID, onTier, shared, succeeded } from '../../support/index.ts';
import { read, storedFor, sweep, upload } from './files.fixture.ts';

const model = (fields: string, name = 'Doc') =>
  `model ${name} {\n id Int @id @default(autoincrement())\n ${fields}\n}\n`;
const ALLOW = { allow: ['slow', 'breaking', 'destructive'] };

test('a tenant has no table, routes or sweeps for files until it has a File field, which a model of that name is not', async () => {
  const tenant = await createTenant({
    schema: model('docs Doc[]', 'File') + model('fileId Int\n file File @relation(fields: [fileId], references: [id])'),
  });
  expect(await tenant.sql(`SELECT to_regclass('${tenant.namespace}._terrace_files') AS found`)).toEqual([
    { found: null },
  ]);
  expect((await tenant.service.post('/files', 'hello')).body.detail).toContain('no File field');
  expect((await tenant.service.get('/openapi.json')).body.paths['/files']).toBeUndefined();
  expect(await inRegistry('SELECT FROM terrace.file_sweeps WHERE tenant_id = $1', [tenant.id])).toEqual([]);
});

test('deploys keep files for as long as a rollback could need them', async () => {
  const tenant = await createTenant({ schema: model('title String?') });
  const { service, admin } = tenant;
  const deploy = (source) => succeeded(tenant.deploy(source, ALLOW));
  await deploy(model('scan File?\n pages File[]'));
  const [scan, page] = [await upload(service), await upload(service)];
  await succeeded(service.post('/api/doc', { scan, pages: [page] }));
  const { version } = await deploy(model('image File? @renamed_from("scan")\n pages File[]'));
  const whole = { id: 1, image: scan, pages: [page] };
  expect((await service.get('/api/doc/1')).body).toEqual(whole);

  for (const source of [model('other File?'), model('', 'Other'), model('image String?\n pages String[] @db.Uuid')]) {
    await deploy(source);
    expect(await sweep(tenant, true)).toMatchObject({ deleted: 0, strays: 0, bytes: 10 });
    if (source.includes('File')) expect((await service.delete(`/files/${scan}`)).body.code).toBe('still_referenced');
    await succeeded(admin.post('/rollback?wait=true', { version, ...ALLOW }));
    expect((await service.get('/api/doc/1')).body).toMatchObject(whole);
    expect([await read(service, scan), await read(service, page)]).toEqual(['hello', 'hello']);
  }
  expect((await admin.get('/drift')).body.drifted).toBe(false);

  // An id that anyone could have typed does not become an attachment.
  await deploy(model('image File[]\n typed String?'));
  await succeeded(service.patch('/api/doc/1', { typed: page }));
  await deploy(model('image File[]\n typed File?'));
  expect((await service.get('/api/doc/1')).body).toEqual({ id: 1, image: [scan], typed: null });

  await succeeded(admin.delete('/artifacts?olderThanDays=0'));
  expect(await sweep(tenant, true)).toMatchObject({ deleted: 1, bytes: 5 });
  expect(storedFor(tenant)).toEqual([scan]);
});

const tenant = await createTenant({ schema: model('scan File?\n @@soft_delete') });
const { service, namespace } = tenant;
const attach = async (scan: string) => (await succeeded(service.post('/api/doc', { scan }))).id;
const passTime = () =>
  tenant.sql(`UPDATE ${namespace}._terrace_files SET expires_at = expires_at - interval '25 hours'`);

test('the sweep waits out a grace period, and then deletes all that nothing holds', async () => {
  const [held, trashed, replaced, returned, waiting] = await Promise.all([1, 2, 3, 4, 5].map(() => upload(service)));
  await attach(held);
  await succeeded(service.delete(`/api/doc/${await attach(trashed)}`));
  for (const id of [replaced, returned]) await succeeded(service.patch(`/api/doc/${await attach(id)}`, { scan: null }));
  const abandoned = await succeeded(service.post('/files/uploads', { size: 5 }));
  await fetch(abandoned.url, { method: 'PUT', body: 'hello' });
  const stray = join(shared.dataDir, 'objects/files', tenant.id, NO_ID);
  mkdirSync(stray);
  writeFileSync(join(stray, 'content'), 'hello');

  expect(await sweep(tenant)).toEqual({ orphaned: 2, deleted: 0, strays: 0, bytes: 30 });
  await attach(returned);
  await passTime();
  await sweep(tenant);
  expect(storedFor(tenant)).toEqual([NO_ID, held, trashed, returned].sort());
  expect([await read(service, waiting), await read(service, replaced)]).toEqual([404, 404]);
  expect(await sweep(tenant, true)).toEqual({ orphaned: 0, deleted: 0, strays: 1, bytes: 15 });
});

test('a file that is attached while a sweep runs is either kept or refused', async () => {
  const ids = await Promise.all(Array.from({ length: 20 }, () => upload(service)));
  const sweeping = sweep(tenant, true);
  const statuses: number[] = [];
  for (const scan of ids) statuses.push((await service.post('/api/doc', { scan })).status);
  await sweeping;
  expect(await Promise.all(ids.map((id) => read(service, id)))).toEqual(
    statuses.map((status) => (status === 201 ? 'hello' : 404)),
  );
});

test('a worker removes a deleted file, and reports the usage, unasked', async () => {
  const { bytes } = await sweep(tenant);
  const [gone] = [await upload(service), await upload(service, 'seven..')];
  await succeeded(service.delete(`/files/${gone}`));
  expect(await read(service, gone)).toBe(404);
  await eventually(() => !storedFor(tenant).includes(gone));
  await eventually(async () => expect((await tenant.admin.get('/usage/summary')).body.used.fileBytes).toBe(bytes + 7));
});

test('a tier limits the bytes, or withholds uploads, and never what is there', async () => {
  const { bytes } = await sweep(tenant);
  await onTier(tenant, { limits: { fileBytes: bytes + 12 } });
  const answers = await Promise.all([1, 2, 3, 4].map(() => service.post('/files', 'hello')));
  expect(answers.map(({ body }) => body.limit?.name ?? 'stored').sort()).toEqual([
    'fileBytes',
    'fileBytes',
    'stored',
    'stored',
  ]);
  const headers = { authorization: `Bearer ${tenant.key}` };
  const body = ReadableStream.from([Buffer.from('abc')]);
  expect((await fetch(`${tenant.url}/files`, { method: 'POST', headers, body, duplex: 'half' })).status).toBe(403);

  const [first, second] = answers.flatMap((answer) => answer.body.id ?? []);
  await succeeded(service.delete(`/files/${first}`));
  await upload(service);
  await onTier(tenant, { features: { files: false } });
  expect((await service.post('/files/uploads', { size: 1 })).body.code).toBe('feature_not_in_tier');
  expect(await read(service, second)).toBe('hello');
});

test('a purged tenant leaves nothing in the storage', async () => {
  expect(storedFor(tenant)).not.toEqual([]);
  await succeeded(tenant.admin.delete('?purge=true&wait=true'));
  await eventually(() => storedFor(tenant).length === 0);
});
