import { crc32 } from 'node:zlib';
import sharp from 'sharp';
import { createTenant } from '../../support/index.ts';
import { PNG, storedFor, upload } from './files.fixture.ts';

const tenant = await createTenant({ schema: 'model Photo {\n id Int @id\n image File\n}' });
const { service } = tenant;
const plain = (width, height, background = 'red') => sharp({ create: { width, height, channels: 3, background } });

/** 200 by 100: red on the left, blue on the right. */
const FLAG = await plain(100, 100).extend({ right: 100, background: 'blue' }).png().toBuffer();
const flag = await upload(service, FLAG, 'name=flag.png');

async function shown(id: string, query: string) {
  const response = await fetch(`${tenant.url}/files/${id}/content?${query}`, {
    headers: { authorization: `Bearer ${tenant.key}` },
  });
  const image = sharp(Buffer.from(await response.arrayBuffer()));
  const { width, height, exif } = await image.metadata();
  const [red] = await image.raw().toBuffer();
  return {
    type: response.headers.get('content-type'),
    size: `${width}x${height}`,
    corner: red! > 128 ? 'red' : 'blue',
    exif,
  };
}

test.each([
  ['width=50', { size: '50x25', type: 'image/png' }],
  ['height=4000', { size: '200x100' }],
  ['width=20&height=20&position=right', { size: '20x20', corner: 'blue' }],
  ['width=20&height=20&fit=inside', { size: '20x10' }],
  ['width=20&height=20&fit=contain', { size: '20x20' }],
  ['crop=120,0,40,80&width=10', { size: '10x20', corner: 'blue' }],
  ['format=jpeg&quality=50', { size: '200x100', type: 'image/jpeg', corner: 'red' }],
  ['format=webp&width=10', { type: 'image/webp' }],
  ['format=avif&width=32', { type: 'image/avif', size: '32x16' }],
])('%s gives %j', async (query, expected) => {
  expect(await shown(flag, query)).toMatchObject(expected);
});

test('a photo comes out upright, and without its metadata', async () => {
  const id = await upload(service, await sharp(FLAG).withMetadata({ orientation: 6 }).jpeg().toBuffer());
  expect(await shown(id, 'crop=0,150,100,50')).toMatchObject({ size: '100x50', corner: 'blue', exif: undefined });
});

test('no result is larger than the limit, whatever the proportions', async () => {
  const id = await upload(service, await plain(2, 8192).png().toBuffer());
  expect((await shown(id, 'width=4096')).size).toBe('1x4096');
});

test('a strip is not enlarged past imagePixels to be turned', async () => {
  const id = await upload(service, await plain(40, 1).withMetadata({ orientation: 6 }).jpeg().toBuffer());
  expect((await service.get(`/files/${id}/content?width=4096&height=4096`)).body.limit.name).toBe('imagePixels');
  expect((await shown(id, 'width=20&height=20')).size).toBe('20x20');
});

test.each([
  ['crop=0,0,40,1&width=4096&height=4096&position=attention', 'imagePixels'],
  ['width=4097', 'imageSide'],
  ['width=2049&format=avif', 'avifSide'],
  ['width=1.5', 'whole number'],
  ['format=svg', 'one of'],
  ['fit=cover&width=1', 'both width and height'],
  ['crop=150,0,51,10', '200 by 100'],
])('%s is refused', async (query, text) => {
  const { body } = await service.get(`/files/${flag}/content?${query}`);
  expect(body).toMatchObject({ status: 400, detail: expect.stringContaining(text) });
});

test('what is too large, damaged or not a picture is refused', async () => {
  const huge = Buffer.from(PNG);
  for (const at of [16, 20]) huge.writeUInt32BE(20_000, at);
  huge.writeUInt32BE(crc32(huge.subarray(12, 29)), 29);
  const refusal = async (content) =>
    (await service.get(`/files/${await upload(service, content)}/content?width=5`)).body;
  expect((await refusal(huge)).limit.name).toBe('imagePixels');
  expect((await refusal(FLAG.subarray(0, 100))).status).toBe(422);
  expect((await refusal('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>')).status).toBe(415);
});

test('variants are cached, a bounded number of them, and have ETags and ranges of their own', async () => {
  const id = await upload(service, FLAG);
  const get = (width, headers?) => service.get(`/files/${id}/content?width=${width}`, undefined, headers);
  const first = await Promise.all([1, 1, 1].map((width) => get(width)));
  const etag = first[0]!.headers.etag!;
  expect(storedFor(tenant, id, 'variants')).toEqual([JSON.parse(etag)]);
  expect((await get(1, { 'if-none-match': etag })).status).toBe(304);
  expect((await get(1, { range: 'bytes=1-3' })).text).toBe('PNG');

  const many = await Promise.all(Array.from({ length: 24 }, (_, index) => get(index + 2)));
  expect(new Set(many.map(({ status }) => status))).toEqual(new Set([200]));
  expect(storedFor(tenant, id, 'variants').length).toBeLessThanOrEqual(16);
});
