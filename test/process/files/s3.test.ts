import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { loadConfig } from '#config';
import { openStorage } from '#storage';
import { PNG, read, sweep, upload } from '../../api/files/files.fixture.ts';
import { PRESIGNED_SCHEMA, send, testPresignedUploads } from '../../api/files/presigned.fixture.ts';
import {
  Client,
  createDatabase,
  eventually,
  findBrowser,
  startS3,
  startTerrace,
  succeeded,
  uniqueName,
} from '../../support/index.ts';

const [S3, DATABASE_URL] = await Promise.all([startS3(), createDatabase()]);
const { terrace, env } = await startTerrace('up', { ...S3, DATABASE_URL });
const tenant = await terrace.createTenant({ schema: PRESIGNED_SCHEMA });
const { service, admin } = tenant;
const link = async (id: string, body = {}) => (await succeeded(service.post(`/files/${id}/links`, body))).url as string;

async function keysUnder(folder = '') {
  const keys: string[] = [];
  for await (const { key } of openStorage(loadConfig(env)).list(`files/${tenant.id}/${folder}`)) keys.push(key);
  return keys;
}

testPresignedUploads(tenant);

test('a streamed upload of several parts is served in ranges, by Terrace and by the store', async () => {
  const bytes = randomBytes(9_000_000);
  const id = await upload(service, bytes);
  const [own, direct] = [await link(id), await link(id, { direct: true })];
  expect(direct).toContain(S3.TERRACE_S3_ENDPOINT);
  for (const url of [own, direct]) {
    const response = await fetch(url, { headers: { range: 'bytes=8388600-8388699' } });
    expect(Buffer.from(await response.arrayBuffer())).toEqual(bytes.subarray(8_388_600, 8_388_700));
  }
  expect(existsSync(join(terrace.dataDir, 'objects'))).toBe(false);
});

test('an image variant is cached in the store', async () => {
  const id = await upload(service, PNG);
  for (const _time of [1, 2]) expect((await service.get(`/files/${id}/content?format=webp`)).text).toContain('WEBP');
  expect(await keysUnder(`${id}/variants/`)).toHaveLength(1);
});

test('a deleted upload counts against its uploader for as long as its URL works, and what is sent to it is swept', async () => {
  const { bytes } = await sweep(tenant);
  const begun = await succeeded(service.post('/files/uploads', { size: 5 }));
  await succeeded(service.delete(`/files/${begun.id}`));
  expect((await sweep(tenant)).bytes).toBe(bytes + 5);
  expect(await send(begun, 'hello')).toBe(200);
  await tenant.sql(
    `UPDATE ${tenant.namespace}._terrace_files SET expires_at = now(), open_until = now() WHERE id = $1`,
    [begun.id],
  );
  expect([(await sweep(tenant)).bytes, await keysUnder(`${begun.id}/`)]).toEqual([bytes, []]);
});

const executablePath = findBrowser();

(executablePath ? test : test.skip)('no upload runs as a page, from Terrace or from the store', async () => {
  const script = `<script>console.log('ran')</script>`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7">${script}</svg>`;
  const pages = [
    `<!doctype html>${script}`,
    svg,
    `<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml">${script}</html>`,
    `GIF89a${script}`,
    Buffer.concat([PNG, Buffer.from(script)]),
  ];
  const urls: string[] = [];
  for (const page of pages) {
    const id = await upload(service, page, 'name=page.html');
    urls.push(await link(id), await link(id, { direct: true }));
  }
  // Before it is finalized, in a bucket that has been left public.
  const begun = await succeeded(service.post('/files/uploads', { size: pages[0]!.length }));
  expect(await send({ ...begun, headers: { ...begun.headers, 'content-type': 'text/html' } }, pages[0]!)).toBe(403);
  await send(begun, pages[0]!);
  urls.push(begun.url.split('?')[0]);

  const browser = await chromium.launch({ executablePath });
  try {
    const tab = await browser.newPage();
    const ran: string[] = [];
    tab.on('console', (message) => message.text() === 'ran' && ran.push(tab.url()));
    const outcomes: string[] = [];
    for (const url of urls) {
      const shown = tab.goto(url).then(() => tab.evaluate('document.contentType') as Promise<string>);
      outcomes.push(
        await shown.catch((error) => (/Download is starting/.test(error.message) ? 'saved' : error.message)),
      );
    }
    expect(outcomes).toEqual([
      ...Array(6).fill('saved'),
      'text/plain',
      'text/plain',
      'image/png',
      'image/png',
      'saved',
    ]);

    // The same script does run from an ordinary page, on which an SVG still works as a picture.
    await tab.route(`${terrace.runtimeUrl}/page`, (route) =>
      route.fulfill({ contentType: 'text/html', body: `${script}<img src="${urls[2]}">` }),
    );
    await tab.goto(`${terrace.runtimeUrl}/page`);
    expect(await tab.evaluate('document.images[0].naturalWidth')).toBe(7);
    expect(ran).toEqual([`${terrace.runtimeUrl}/page`]);
  } finally {
    await browser.close();
  }
});

test('files go into a backup and a clone, and away with a purged tenant', async () => {
  const any = await upload(service);
  await succeeded(service.post('/api/doc', { any }));
  await sweep(tenant, true);
  const backup = await succeeded(admin.post('/backups?wait=true', {}));
  const slugs = [uniqueName(), uniqueName()];
  await succeeded(admin.post(`/backups/${backup.id}/restore?wait=true`, { slug: slugs[0] }));
  await succeeded(admin.post('/clone?wait=true', { slug: slugs[1] }));
  await succeeded(admin.delete('?purge=true&wait=true'));
  await eventually(async () => (await keysUnder()).length === 0);
  for (const slug of slugs) {
    const { key } = await succeeded(terrace.operator.post(`/tenants/${slug}/keys`, { name: 'tests' }));
    expect(await read(new Client(`${terrace.runtimeUrl}/t/${slug}`, key), any)).toBe('hello');
  }
});
