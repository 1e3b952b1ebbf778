import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { text as textOf } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import * as mcp from '../../../apps/tenant-runtime/mcp/limits.ts';
import * as files from '../../../libs/files/limits.ts';
import * as functions from '../../../libs/functions/limits.ts';
import * as http from '../../../libs/http/limits.ts';
import * as outbound from '../../../libs/outbound/limits.ts';
import * as imports from '../../../libs/query/import/limits.ts';
import * as writes from '../../../libs/query/write/limits.ts';
import { boundaries, joined, text, times } from '../../limits/boundaries.fixture.ts';
import { afterFile, succeeded } from '../../support/index.ts';
import { PNG, upload } from '../files/files.fixture.ts';
import { act, ask, logOf, SCRIPTS, tenantWith } from '../functions/functions.fixture.ts';

const tenant = await tenantWith(
  `model Note {
    id       Int     @id @default(autoincrement())
    text     String?
    data     Json?
    file     File?   @file(maxSize: "5GiB")
    parentId Int?
    parent   Note?   @relation("tree", fields: [parentId], references: [id])
    children Note[]  @relation("tree")
    @@allow("all", true)
    @@audit(false)
  }
  job later
  ${SCRIPTS.schema}`,
  `${SCRIPTS.functions} export const later = () => {};`,
);
const { service, anonymous } = tenant;
const user = await tenant.user();
await succeeded(tenant.admin.patch('/settings', { mcp: { enabled: true } }));

const batch = (operations: object[]) => service.post('/batch', { operations });
const create = (body: object) => ({ method: 'POST', path: '/api/note?fields=id', body });

/** Node counts the URL, and the names and values of headers. */
async function withHead(bytes: number) {
  const socket = connect(Number(new URL(tenant.url).port), '127.0.0.1');
  socket.write(`GET /healthz HTTP/1.0\r\nx: ${text(bytes - '/healthzx'.length)}\r\n\r\n`);
  const answer = await textOf(socket);
  return answer.startsWith('HTTP/1.1 200') ? undefined : answer;
}

boundaries(
  [http, { bodyBytes: http.bodyBytes({ maxBodyBytes: 10 * 2 ** 20 }) }, writes, imports, mcp],
  [
    ['headerBytes', withHead],
    ['bodyBytes', (n) => service.post('/api/note', n % 2 ? '' : '{}'.padEnd(n), { 'content-length': n })],
    ['idempotencyKeyLength', (n) => service.post('/api/note', {}, { 'idempotency-key': text(n) })],
    ['batchOperations', (n) => batch(times(n, () => create({})))],
    [
      'referencedLength',
      (n) => {
        const shown = (length: number) => ({ ...create({ text: text(length - 2) }), path: '/api/note' });
        const data = [...times(7, () => ({ $result: '0.text' })), { $result: '1.text' }];
        return batch([shown(2 ** 20), shown(n - 7 * 2 ** 20), create({ data })]);
      },
    ],
    [
      'matchedRows',
      async (n) => {
        await tenant.sql(`INSERT INTO ${tenant.namespace}."Note" (text) SELECT 'many' FROM generate_series(1, ${n})`);
        return service.delete('/api/note?text=many');
      },
    ],
    [
      'importPasses',
      // One pass finds each level that hangs from the missing row, and the last imports what is left.
      (n) =>
        service.post('/import/note?skipBadRows=true', `id,parentId\n${joined(n - 1, (at) => `${-at - 1},${-at - 2}`)}`),
    ],
    [
      'toolResult',
      async (n) => {
        const { id } = await succeeded(service.post('/api/note?fields=id', { text: text(n - '{"text":""}'.length) }));
        const params = { name: 'get_Note', arguments: { id, fields: ['text'] } };
        const message = { jsonrpc: '2.0', id: 1, method: 'tools/call', params };
        const { result } = await succeeded(
          service.post('/mcp', message, { accept: 'application/json, text/event-stream' }),
        );
        return result.isError && result.content[0].text;
      },
    ],
  ],
);

const picture = await upload(service, PNG);
const relabel = (body: unknown) => service.patch(`/files/${picture}`, body);
const FILES = `${tenant.namespace}._terrace_files`;

/** Asks to upload one byte, when `count` uploads of `bytes` in all are waiting. */
async function waiting(kind: 'user' | 'anonymous', uploader: string, count: number, bytes: number) {
  await tenant.sql(`DELETE FROM ${FILES} WHERE uploader_type <> 'service'`);
  await tenant.sql(
    `INSERT INTO ${FILES} (id, state, name, folder, tags, size, uploader_type, uploader_id)
     SELECT gen_random_uuid(), 'pending', '', '', '{}', CASE n WHEN 1 THEN ${bytes} ELSE 0 END, '${kind}', '${uploader}'
       FROM generate_series(1, ${count}) n`,
  );
  return (kind === 'user' ? user : anonymous).post('/files/uploads', { size: 1 });
}

/** The picture's header says that it has this many pixels. It is refused for that, or else for lacking them. */
async function withPixels(count: number) {
  const claimed = Buffer.from(PNG);
  const width = count % 10_000 === 0 ? 10_000 : 3;
  claimed.writeUInt32BE(width, 16);
  claimed.writeUInt32BE(count / width, 20);
  claimed.writeUInt32BE(crc32(claimed.subarray(12, 29)), 29);
  return (await service.get(`/files/${await upload(service, claimed)}/content?width=5`)).body.limit?.name;
}

boundaries(
  [files],
  [
    ['fileNameLength', (n) => relabel({ name: text(n) })],
    ['folderLength', (n) => relabel({ folder: text(n) })],
    ['fileTags', (n) => relabel({ tags: times(n, String) })],
    ['tagLength', (n) => relabel({ tags: [text(n)] })],
    ['filesBodyBytes', (n) => relabel('{"name":"a"}'.padEnd(n))],
    ['linkTime', (n) => service.post(`/files/${picture}/links`, { expiresIn: n })],
    ['imageSide', (n) => service.get(`/files/${picture}/content?width=${n}`)],
    ['avifSide', (n) => service.get(`/files/${picture}/content?width=${n}&format=avif`)],
    ['imagePixels', withPixels],
    [
      'imageBytes',
      async (n) => {
        await tenant.sql(`UPDATE ${FILES} SET size = ${n} WHERE id = '${picture}'`);
        return service.get(`/files/${picture}/content?width=2`);
      },
    ],
    ['waitingFiles', (n) => waiting('user', user.id, n - 1, 0)],
    ['waitingBytes', (n) => waiting('user', user.id, 1, n - 1)],
    ['userFiles', (n) => waiting('user', 'another', n - 1, 0)],
    ['userBytes', (n) => waiting('user', 'another', 1, n - 1)],
    ['anonymousFiles', (n) => waiting('anonymous', 'another', n - 1, 0)],
    ['anonymousBytes', (n) => waiting('anonymous', 'another', 1, n - 1)],
  ],
);

test('filePage caps a page of files', async () => {
  const { max } = files.PAGE_SIZE;
  await tenant.sql(`INSERT INTO ${FILES} SELECT (jsonb_populate_record(file, jsonb_build_object('id', gen_random_uuid()))).*
    FROM ${FILES} file, generate_series(1, ${max}) WHERE id = '${picture}'`);
  for (const limit of [max, max + 1])
    expect((await succeeded(service.get(`/files?limit=${limit}`))).items).toHaveLength(max);
  await tenant.sql(`DELETE FROM ${FILES}`);
});

const receiver = createServer(({ url }, response) => {
  const [, kind, count] = url.split('/');
  if (kind === 'hops' && count !== '0') response.writeHead(302, { location: `/hops/${count - 1}` });
  response.end(kind === 'bytes' ? text(Number(count)) : '');
});
await once(receiver.listen(0, '127.0.0.1'), 'listening');
afterFile(() => receiver.close());
const fetching = (path: string) => `await ctx.fetch('http://127.0.0.1:${receiver.address().port}${path}');`;

const repeated = (count: number, code: string) => `for (let n = 0; n < ${count}; n++) ${code}`;
const mail = (length: number) =>
  `await ctx.mail.send({ to: 'a@example.com', subject: 'a', text: 'x'.repeat(${length}) });`;

async function logged(code: string) {
  const { headers } = await ask(service, code);
  const [{ lines }] = await logOf(tenant, `requestId=${headers['x-request-id']}`);
  return lines.find(({ message }) => message.startsWith('The log is cut'))?.message;
}

boundaries(
  [functions, outbound],
  [
    ['functionOutput', (n) => ask(service, `return 'x'.repeat(${n - 2})`)],
    ['fetches', (n) => ask(service, repeated(n, fetching('/')))],
    ['outboundBytes', (n) => ask(service, fetching(`/bytes/${n}`))],
    ['outboundRedirects', (n) => ask(service, fetching(`/hops/${n}`)), 'redirected over 5'],
    ['mails', (n) => act(service, repeated(n, mail(1)))],
    ['mailLength', (n) => act(service, mail(n)), 'at most 100000'],
    // A refused use counts too, and takes no statement.
    [
      'enqueues',
      (n) =>
        act(service, `${repeated(n - 1, `await ctx.enqueue('nothing').catch(() => {});`)} await ctx.enqueue('later');`),
    ],
    ['cacheKey', (n) => ask(service, `await ctx.cache.get('x'.repeat(${n}))`), 'at most 200'],
    ['cacheValue', (n) => ask(service, `await ctx.cache.set('a', 'x'.repeat(${n - 2}))`)],
    ['cacheTtl', (n) => ask(service, `await ctx.cache.set('a', 1, { ttl: ${n} })`)],
    ['logLines', (n) => logged(repeated(n, `ctx.log.info('a')`)), 'at most 200 lines'],
    ['logLength', (n) => logged(`ctx.log.info('x'.repeat(${n}))`), 'at most 32768 characters'],
  ],
);
