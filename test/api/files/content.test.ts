import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { Validator } from '@seriousme/openapi-schema-validator';
import { untilStalled } from '#files';
import { createTenant, eventually, shared, succeeded } from '../../support/index.ts';
import { PNG, storedFor, sweep, upload } from './files.fixture.ts';
import { PRESIGNED_SCHEMA, testPresignedUploads } from './presigned.fixture.ts';

const [tenant, other] = await Promise.all([1, 2].map(() => createTenant({ schema: PRESIGNED_SCHEMA })));
const { service } = tenant;

function inChunks(query: string, chunks: Buffer[]) {
  const headers = { authorization: `Bearer ${tenant.key}` };
  return fetch(`${tenant.url}/files?${query}`, {
    method: 'POST',
    headers,
    body: ReadableStream.from(chunks),
    duplex: 'half',
  });
}

describe('an upload', () => {
  test('larger than any JSON body is streamed, whatever its length', async () => {
    const bytes = Buffer.concat([Buffer.alloc(16), randomBytes(11_000_000)]);
    const file = await (await inChunks('name=big.bin', [bytes.subarray(0, 100), bytes.subarray(100)])).json();
    const sha256 = createHash('sha256').update(bytes).digest('hex');
    expect(file).toMatchObject({ name: 'big.bin', size: bytes.length, sha256, attached: false });
  });

  test('is judged by its content, and a refusal stores nothing', async () => {
    const before = storedFor(tenant);
    const disguised = await service.post('/files?field=Doc.image&name=a.png', '<html>', {
      'content-type': 'image/png',
    });
    expect(disguised.body).toMatchObject({ status: 415, detail: expect.stringContaining('it is text/html') });
    expect((await service.post('/files?field=Doc.image', '<svg/>')).status).toBe(415);
    const large = Buffer.concat([PNG, Buffer.alloc(1001 - PNG.length)]);
    expect((await service.post('/files?field=Doc.image', large)).status).toBe(413);
    expect((await inChunks('field=Doc.image', [large])).status).toBe(413);
    expect(storedFor(tenant)).toEqual(before);

    const { body } = await service.post('/files?field=Doc.image&name=a.html', large.subarray(0, 1000), {
      'content-type': 'text/html',
    });
    expect(body).toMatchObject({ type: 'image/png', size: 1000 });
  });

  test.each([
    ['file_type', Buffer.from('<svg/>')],
    ['file_too_large', Buffer.concat([PNG, Buffer.alloc(1000)])],
  ])('meets the rules of the field that takes it, even from a service key: %s', async (code, content) => {
    const image = await upload(service, content, 'field=Doc.any');
    const { id } = await succeeded(service.post('/api/doc', { any: image }));
    for (const answer of [
      await service.post('/api/doc', { image }),
      await service.patch(`/api/doc/${id}`, { image }),
    ]) {
      expect(answer.body.errors).toMatchObject([{ field: 'image', code }]);
    }
  });

  test.each([
    ['/files?field=Doc.imag', 422, 'Doc.image'],
    ['/files?name=a%0D%0Ab', 422, 'control characters'],
    ['/files?folder=a/../b', 422, 'names joined by slashes'],
    [`/files?name=${'n'.repeat(256)}`, 422, 'fileNameLength'],
    ['/files?nam=a', 400, 'name'],
    ['/files/uploads', 422, 'size'],
  ])('with bad labels is refused with the reason (%#)', async (path, status, text) => {
    expect((await service.post(path, '{}')).body).toMatchObject({ status, detail: expect.stringContaining(text) });
  });

  testPresignedUploads(tenant);
});

describe('a download', () => {
  const digits = upload(service, '0123456789');
  const get = async (headers, method = 'GET') =>
    service.request(method, `/files/${await digits}/content`, undefined, headers);

  test.each([
    ['bytes=2-4', 206, '234', 'bytes 2-4/10'],
    ['bytes=7-', 206, '789', 'bytes 7-9/10'],
    ['bytes=-2', 206, '89', 'bytes 8-9/10'],
    ['bytes=8-99', 206, '89', 'bytes 8-9/10'],
    ['bytes=0-1,4-5', 200, '0123456789', undefined],
    ['bytes=10-', 416, expect.stringContaining('range_not_satisfiable'), 'bytes */10'],
  ])('of %s answers %i', async (range, ...expected) => {
    const { status, text, headers } = await get({ range });
    expect([status, text, headers['content-range']]).toEqual(expected);
  });

  test('has an ETag, for revalidating and for resuming', async () => {
    const { headers, text } = await get({}, 'HEAD');
    expect([text, headers['content-length'], headers['accept-ranges']]).toEqual(['', '10', 'bytes']);
    expect((await get({ 'if-none-match': headers.etag })).status).toBe(304);
    expect((await get({ range: 'bytes=9-', 'if-range': headers.etag })).text).toBe('9');
    expect((await get({ range: 'bytes=9-', 'if-range': '"other"' })).status).toBe(200);
  });

  test('has its name as text, which is never a path', async () => {
    const name = '../../é "x";.txt';
    const id = await upload(service, 'hello', `name=${encodeURIComponent(name)}`);
    expect((await service.get(`/files/${id}`)).body.name).toBe(name);
    expect((await service.get(`/files/${id}/content?download=true`)).headers['content-disposition']).toBe(
      `attachment; filename=".._..__ _x_;.txt"; filename*=UTF-8''.._.._%C3%A9%20%22x%22%3B.txt`,
    );
    expect(storedFor(tenant, id)).toEqual([expect.stringMatching(/^[\da-f-]{36}$/)]);
  });
});

test('an upload that is deleted as its body comes leaves no bytes that nothing counts', async () => {
  const [size, partials] = [12_345, join(shared.dataDir, 'objects/.partial')];
  const { id, url } = await succeeded(service.post('/files/uploads', { size: size + 1 }));
  const sending = request(url, { method: 'PUT', headers: { 'content-length': size + 1 }, agent: false });
  sending.write(Buffer.alloc(size));
  await eventually(() => readdirSync(partials).some((name) => statSync(join(partials, name)).size === size));
  await succeeded(service.delete(`/files/${id}`));
  await sweep(tenant);
  const [response] = await once(sending.end('x'), 'response');
  expect([response.resume().statusCode, storedFor(tenant, id)]).toEqual([404, []]);
});

test('a download that nobody reads is closed', async () => {
  const content = new Readable({ read: () => content.push(Buffer.alloc(65_536)) });
  untilStalled(content, 1);
  content.pipe(new Writable({ write: () => undefined }));
  await once(content, 'close');
  expect(content.readableEnded).toBe(false);
});

describe('a link', () => {
  const link = async (id, body?) => (await succeeded(service.post(`/files/${id}/links`, body))).url as string;
  const statusOf = async (url: string) => (await fetch(url)).status;

  test('works without a token, for that file, form and tenant alone', async () => {
    const [id, second] = [await upload(service, PNG), await upload(service, PNG)];
    const url = await link(id, { width: 1, format: 'webp' });
    expect((await fetch(url)).headers.get('content-type')).toBe('image/webp');
    for (const changed of [
      url.replace('width=1&format=webp&', ''),
      url.replace(id, second),
      url.replace('expires=', 'expires=1'),
      url.replace(/&signature.*/, ''),
      url.replace(tenant.slug, other.slug),
    ]) {
      expect([changed, await statusOf(changed)]).toEqual([changed, 403]);
    }
  });

  test('expires, and ends with the record that holds the file', async () => {
    const any = await upload(service);
    const { id } = await succeeded(service.post('/api/doc', { any }));
    const [brief, lasting] = [await link(any, { expiresIn: 1 }), await link(any)];
    await eventually(async () => (await statusOf(brief)) === 403);
    expect(await statusOf(lasting)).toBe(200);
    await succeeded(service.delete(`/api/doc/${id}`));
    expect(await statusOf(lasting)).toBe(404);
  });
});

describe('folders and tags', () => {
  const { service: library } = other;
  const names = async (path) => (await succeeded(library.get(path))).items.map(({ name }) => name);
  beforeAll(async () => {
    for (const query of [
      'name=top',
      'name=one&folder=/a_/&tags=x,y',
      'name=Two&folder=a_/b/c&tags=x',
      'name=three&folder=ab',
    ]) {
      await upload(library, query === 'name=top' ? PNG : 'hello', query);
    }
  });

  test.each([
    ['/files', ['three', 'Two', 'one', 'top']],
    ['/files?folder=', ['top']],
    ['/files?folder=a_', ['one']],
    ['/files?under=a_', ['Two', 'one']],
    ['/files?tags=x,y', ['one']],
    ['/files?type=image/*', ['top']],
    ['/files?search=tw', ['Two']],
    ['/files/folders', ['a_', 'ab']],
    ['/files/folders?under=a_', ['a_/b']],
    ['/files/tags', ['x', 'y']],
  ])('%s lists the same whole and page by page', async (path, expected) => {
    expect(await names(path)).toEqual(expected);
    const paged: string[] = [];
    for (let cursor = ''; cursor !== null;) {
      const page = await succeeded(
        library.get(`${path}${path.includes('?') ? '&' : '?'}limit=1&count=true&cursor=${cursor}`),
      );
      expect(page.total).toBe(expected.length);
      paged.push(page.items[0].name);
      cursor = page.nextCursor;
    }
    expect(paged).toEqual(expected);
  });

  test('are counted, and follow a change', async () => {
    expect((await library.get('/files/folders?limit=1')).body.items).toEqual([{ name: 'a_', files: 2, size: 10 }]);
    const [{ id }] = (await library.get('/files?folder=ab')).body.items;
    expect((await library.patch(`/files/${id}`, { folder: '', tags: ['z'] })).body).toMatchObject({
      name: 'three',
      folder: '',
    });
    expect([await names('/files/folders'), await names('/files/tags')]).toEqual([['a_'], ['x', 'y', 'z']]);
  });

  test.each(['/files?ids=1', '/files?type=png', '/files?attached=maybe', '/files?cursor=abc', '/files/tags?folder=a'])(
    '%s is a 400',
    async (path) => expect((await library.get(path)).status).toBe(400),
  );
});

test('the OpenAPI document has the routes, and the rules of each field', async () => {
  const { body } = await service.get('/openapi.json');
  expect(await new Validator().validate(body)).toEqual({ valid: true });
  expect(Object.keys(body.paths).filter((path) => path.startsWith('/files'))).toHaveLength(9);
  expect(JSON.stringify(body.components.schemas)).toContain(
    "at most 1,000 bytes.\\n\\nThe file's content must be image/*.",
  );
});
