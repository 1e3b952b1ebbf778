import { succeeded, type TestTenant } from '../../support/index.ts';
import { PNG, read } from './files.fixture.ts';

export const PRESIGNED_SCHEMA = `
model Doc {
  id    Int   @id @default(autoincrement())
  image File? @file(maxSize: "1KB", types: ["image/*"])
  any   File? @file(maxSize: "20MB")
  @@allow("all", auth() != null)
}`;

export async function send({ url, method, headers }, body: string | Buffer) {
  return (await fetch(url, { method, headers, body })).status;
}

/** The same requests must do the same on disk and on S3. */
export function testPresignedUploads(tenant: TestTenant) {
  const users = Promise.all([tenant.user(), tenant.user()]);
  const begin = async (body) => succeeded((await users)[0].post('/files/uploads', body));
  const finalize = async ({ id }, by = 0) => (await users)[by].post(`/files/uploads/${id}/finalize`);

  test('a presigned upload is a file only once its uploader has finalized it', async () => {
    const [ann] = await users;
    const begun = await begin({ name: 'dot.png', size: PNG.length, field: 'Doc.image', tags: ['a'] });
    expect((await finalize(begun)).body.code).toBe('invalid_state');
    expect(await send(begun, PNG)).toBe(200);
    expect(await read(ann, begun.id)).toBe(404);
    expect((await ann.post('/api/doc', { image: begun.id })).status).toBe(422);
    expect((await finalize(begun, 1)).status).toBe(404);

    const { status, body } = await finalize(begun);
    expect([status, body]).toMatchObject([201, { id: begun.id, type: 'image/png', size: PNG.length, tags: ['a'] }]);
    expect((await finalize(begun)).body).toEqual(body);
    await succeeded(ann.post('/api/doc', { image: begun.id }));
  });

  test('its URL takes the promised length, for that upload alone', async () => {
    const [begun, other] = [await begin({ size: 5 }), await begin({ size: 5 })];
    expect(await send(begun, 'longer')).toBe(403);
    expect(await send({ ...begun, url: begun.url.replace(begun.id, other.id) }, 'hello')).toBe(403);
    expect((await (await users)[0].post('/files/uploads', { size: 1001, field: 'Doc.image' })).status).toBe(413);
  });

  test('finalize judges the content, and a better one may follow', async () => {
    const begun = await begin({ name: 'dot.png', size: PNG.length, field: 'Doc.image' });
    await send(begun, '<html>'.padEnd(PNG.length));
    expect((await finalize(begun)).status).toBe(415);
    await send(begun, PNG);
    expect((await finalize(begun)).status).toBe(201);
  });

  test('what is sent after finalize changes nothing', async () => {
    const begun = await begin({ size: 6 });
    await send(begun, 'benign');
    const { body: before } = await finalize(begun);
    await send(begun, '<html>');
    expect((await finalize(begun)).body).toEqual(before);
    expect(await read((await users)[0], begun.id)).toBe('benign');
  });
}
