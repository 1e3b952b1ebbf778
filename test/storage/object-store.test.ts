import { randomBytes } from 'node:crypto';
import { buffer, text } from 'node:stream/consumers';
import { loadConfig } from '#config';
import { openStorage, type ObjectStore } from '#storage';
import { temporaryFolder } from '../support/folder.ts';
import { startS3 } from '../support/s3.ts';

const REQUIRED = {
  DATABASE_URL: 'postgres://127.0.0.1/unused',
  TERRACE_SECRET: 's'.repeat(32),
  TERRACE_OPERATOR_TOKEN: 'o'.repeat(32),
  TERRACE_DATA_DIR: temporaryFolder(),
};
const S3 = { ...(await startS3()), TERRACE_S3_PREFIX: 'one/install' };
const open = (variables) => openStorage(loadConfig({ ...REQUIRED, ...variables }));
const LARGE = randomBytes(9 * 1024 * 1024);

async function* inChunks(bytes: Buffer, failure?: Error) {
  for (let at = 0; at < bytes.length; at += 100_000) yield bytes.subarray(at, at + 100_000);
  if (failure) throw failure;
}

async function keysOf(store: ObjectStore, folder: string) {
  const keys: string[] = [];
  for await (const { key } of store.list(folder)) keys.push(key);
  return keys.sort();
}

describe.each([
  ['disk', open({})],
  ['s3', open(S3)],
])('on %s', (_kind, store) => {
  test('content of unknown length comes back whole, and in ranges', async () => {
    expect(await store.put('large/a.bin', inChunks(LARGE))).toBe(LARGE.length);
    expect((await buffer((await store.get('large/a.bin'))!)).equals(LARGE)).toBe(true);
    const range = { start: 8_388_600, end: 8_388_620 };
    expect(await buffer((await store.get('large/a.bin', range))!)).toEqual(LARGE.subarray(range.start, range.end + 1));
    expect(await store.stat('large/a.bin')).toMatchObject({ key: 'large/a.bin', size: LARGE.length });
  });

  test('an object may be empty', async () => {
    expect(await store.put('empty', Buffer.alloc(0))).toBe(0);
    expect(await text((await store.get('empty'))!)).toBe('');
  });

  test.each([10, LARGE.length])('content that fails after %i bytes leaves the key as it was', async (length) => {
    await store.put('kept', Buffer.from('before'));
    const failure = new Error('The sender hung up.');
    await expect(store.put('kept', inChunks(LARGE.subarray(0, length), failure))).rejects.toBe(failure);
    expect(await text((await store.get('kept'))!)).toBe('before');
  });

  test('a copy does not follow its source', async () => {
    await store.put('copy/from', Buffer.from('first'));
    expect(await store.copy('copy/from', 'copy/deep/to')).toBe(true);
    await store.put('copy/from', Buffer.from('second'));
    expect(await text((await store.get('copy/deep/to'))!)).toBe('first');
  });

  test('what is missing is not an error', async () => {
    expect(await store.get('no/such')).toBeUndefined();
    expect(await store.stat('no/such')).toBeUndefined();
    expect(await store.copy('no/such', 'no/copy')).toBe(false);
    expect(await keysOf(store, 'no/')).toEqual([]);
    await store.delete('no/such');
    await store.deleteFolder('no/');
  });

  test('a folder is listed and deleted to any depth, and its neighbours are not', async () => {
    for (const key of ['t/1/a', 't/1/b/c', 't/1/007', 't/10/a']) await store.put(key, Buffer.from(key));
    await store.delete('t/1/a');
    expect(await keysOf(store, 't/1/')).toEqual(['t/1/007', 't/1/b/c']);
    await store.deleteFolder('t/1/');
    expect(await keysOf(store, 't/')).toEqual(['t/10/a']);
  });

  test.each(['../a', 'a/../b', '/a', 'a//b', '.partial/a', 'a b', 'a\\b', ''])('%j is not a key', async (key) => {
    await expect(store.put(key, Buffer.from('x'))).rejects.toThrow('is not an object key');
  });
});

describe('S3', () => {
  const store = open(S3);

  test('a presigned upload takes the promised length and type, and no other', async () => {
    const { url, headers } = (await store.presign('signed', { method: 'PUT', size: 5, expiresInSeconds: 600 }))!;
    const put = async (body, changed = {}) =>
      (await fetch(url, { method: 'PUT', body, headers: { ...headers, ...changed } })).status;
    expect(await put('longer')).toBe(403);
    expect(await put('<br/>', { 'content-type': 'text/html' })).toBe(403);
    expect(await put('<br/>')).toBe(200);

    const link = (await store.presign('signed', { method: 'GET', expiresInSeconds: 600 }))!;
    const response = await fetch(link.url);
    expect([await response.text(), response.headers.get('content-disposition')]).toEqual(['<br/>', 'attachment']);
    expect((await fetch(link.url.replace('/signed', '/empty'))).status).toBe(403);
  });

  test.each([
    [{ TERRACE_S3_SECRET_ACCESS_KEY: 'wrong' }, 'SignatureDoesNotMatch'],
    [{ TERRACE_S3_BUCKET: 'missing' }, 'NoSuchBucket'],
  ])('%j makes it unavailable, and the log says why', async (variables, reason) => {
    await expect(open({ ...S3, ...variables }).get('empty')).rejects.toMatchObject({
      code: 'unavailable',
      cause: { message: expect.stringContaining(reason) },
    });
  });

  test('credentials come from the configuration or nowhere', () => {
    expect(() => open({ ...S3, TERRACE_S3_ACCESS_KEY_ID: '' })).toThrow('TERRACE_S3_ACCESS_KEY_ID: must be set');
  });
});
