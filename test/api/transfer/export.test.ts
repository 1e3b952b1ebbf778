import { text } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import { bytesOf } from '../../../libs/transfer/files.fixture.ts';
import { openZip } from '../../../libs/transfer/zip.ts';
import { createTenant, eventually, succeeded, superuserUrl, testConnections } from '../../support/index.ts';
import { begin, exported } from './transfer.fixture.ts';

const tenant = await createTenant({
  schema: `
    model Post {
      id       Int     @id
      title    String
      score    Int     @default(0)
      ownerId  String?
      draft    String? @allow("read", ownerId == auth().id)
      cost     Int?    @server_only
      password String? @writeonly
      @@allow("read", score >= 0 || ownerId == auth().id)
      @@search([title])
      @@soft_delete
    }
    model Page {
      id   Int    @id
      body String
    }`,
});
const { service, namespace } = tenant;
const ann = await tenant.user();
const FORMULAS = ['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', '\r=1', ' =1', "'=1"];
const PAGES = 8000;

await succeeded(
  service.post('/api/post', [
    { id: 1, title: 'red fox', score: 5, draft: 'theirs', cost: 1, password: 'p' },
    { id: 2, title: 'hidden', score: -1 },
    { id: 3, title: 'my fox', score: -2, ownerId: ann.id, draft: 'mine' },
    { id: 4, title: 'gone' },
    ...FORMULAS.map((title, at) => ({ id: 10 + at, title, score: -3 })),
  ]),
);
await succeeded(service.delete('/api/post/4'));
// More than the sockets between can hold.
await tenant.sql(`INSERT INTO ${namespace}."Page" SELECT n, repeat('x', 4000) FROM generate_series(1, ${PAGES}) n`);

const linesOf = async (client, query: string) =>
  String(await exported(client, `post?${query}`))
    .trimEnd()
    .split('\n');
const [{ table }] = await tenant.sql<{ table: number }>(`SELECT '${namespace}."Page"'::regclass::oid AS table`);
const server = testConnections().database(superuserUrl());
const exportBackends = () =>
  server.query<{ pid: number }>({
    text: `SELECT DISTINCT pid FROM pg_locks JOIN pg_stat_activity USING (pid) WHERE relation = $1 AND query LIKE 'FETCH%'`,
    values: [table],
  });

/** The body of an export that has begun to fetch its rows, and that nobody reads. */
async function unreadExport() {
  const { outgoing, response } = begin(service, 'GET', '/export/page');
  outgoing.end();
  const body = await response;
  await eventually(async () => expect(await exportBackends()).toHaveLength(1));
  return body;
}

test("an export shows what the caller's list would", async () => {
  expect(await linesOf(ann, '')).toEqual([
    'id,title,score,ownerId,draft,deletedAt',
    '1,red fox,5,,,',
    `3,my fox,-2,${ann.id},mine,`,
  ]);
  const { items } = await succeeded(ann.get('/api/post'));
  expect((await linesOf(ann, 'format=jsonl')).map((line) => JSON.parse(line))).toEqual(items);
  expect(await linesOf(ann, 'fields=id&draft=theirs')).toEqual(['id']);
  expect(await linesOf(service, 'fields=cost,password,id&id=1')).toEqual(['cost,id', '1,1']);
});

test('it takes the filters, sort and fields of a list', async () => {
  expect(await linesOf(service, 'search=fox&sort=score&fields=title,id')).toEqual([
    'title,id',
    'my fox,3',
    'red fox,1',
  ]);
  expect(await linesOf(service, 'where=id<10&score__lt=0&sort=-id&limit=1&offset=1&fields=id&bom=true')).toEqual([
    '\uFEFFid',
    '2',
  ]);
  expect(await linesOf(service, 'trash=true&fields=id')).toEqual(['id', '4']);
  for (const query of ['format=pdf', 'nothing=1', 'fields=password', 'cursor=a']) {
    expect((await service.get(`/export/post?${query}`)).status).toBe(400);
  }
  expect((await service.get('/export/post?format=xlsx')).headers['content-disposition']).toBe(
    'attachment; filename="Post.xlsx"',
  );
});

test('text never becomes a formula, and a negative number stays one', async () => {
  const rows = parse(await exported(service, 'post?id__gte=10&fields=title,score'), { from: 2 });
  expect(rows).toEqual(FORMULAS.map((title) => [`'${title}`, '-3']));

  const zip = await openZip(bytesOf(await exported(service, 'post?id__gte=10&fields=title,score&format=xlsx'), 4096));
  const sheet = await text(zip.get('xl/worksheets/sheet1.xml')!.read());
  expect(sheet).not.toMatch(/<f[ >]/);
  expect(sheet).toContain('<c r="A2" s="4" t="inlineStr"><is><t>=1+1</t></is></c><c r="B2"><v>-3</v></c>');
});

test('an export waits for its receiver, and is of one moment', async () => {
  const body = await unreadExport();
  await succeeded(service.patch(`/api/page/${PAGES}`, { body: 'changed' }));
  expect(await exportBackends()).toHaveLength(1);
  const file = await text(body);
  expect([file.split('\n').length, file.includes('changed')]).toEqual([PAGES + 2, false]);
});

test('an export that fails midway is neither a whole response nor a whole file', async () => {
  const body = await unreadExport();
  await server.query({ text: 'SELECT pg_terminate_backend($1)', values: [(await exportBackends())[0]!.pid] });
  let last = '';
  body.on('data', (chunk) => (last = (last + chunk).slice(-100)));
  await eventually(() => body.destroyed);
  expect(body.complete).toBe(false);
  expect(() => parse(last.slice(last.lastIndexOf('\n')))).toThrow('Quote Not Closed');
});

test('a receiver that leaves frees the connection', async () => {
  const body = await unreadExport();
  body.destroy();
  await eventually(async () => (await exportBackends()).length === 0, 20_000);
});
