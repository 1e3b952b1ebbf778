import { Validator } from '@seriousme/openapi-schema-validator';
import fc from 'fast-check';
import { FIELD_SAMPLES, SAMPLE_DECLARATIONS, SAMPLE_FIELDS } from '../../database/values/field-types.fixture.ts';
import { Client, createTenant, shared, type TestTenant } from '../../support/index.ts';
import { Contract } from './contract.fixture.ts';

const SCHEMA = `${SAMPLE_DECLARATIONS}
model Sample {
  id Int @id @default(autoincrement())
  ${SAMPLE_FIELDS}
}
model Post {
  id       Int      @id @default(autoincrement())
  title    String   @unique @length(min: 3)
  views    Int      @default(0)
  notes    String   @default("") @allow("read", auth() != null)
  secret   String?  @writeonly
  cost     Decimal? @server_only
  revision Int      @version
  created  DateTime @default(now()) @readonly
  lines    Line[]
  @@allow("read", views > 0)
  @@allow("create", auth() != null)
  @@search([title])
  @@soft_delete
}
model Line {
  book   String
  number Int
  postId Int?
  post   Post?  @relation(fields: [postId], references: [id])
  @@id([book, number])
}`;

let tenant: TestTenant;
let contract: Contract;
const exercised = new Set<string | undefined>();

beforeAll(async () => {
  tenant = await createTenant({ schema: SCHEMA });
  contract = new Contract((await tenant.anonymous.get('/openapi.json')).text);
});

/** Makes a request, and holds both it and its response against the document. */
async function conforms(status: number, line: string, body?: unknown, client = tenant.service, headers = {}) {
  const [method = '', path = ''] = line.split(' ');
  const response = await client.request<Record<string, string>>(method, path, body, headers);
  expect({ line, ...response }).toMatchObject({ line, status, text: expect.any(String) });
  expect({
    line,
    faults: contract.responseFaults(method, path, { ...response, body: response.body ?? response.text }),
  }).toEqual({ line, faults: [] });
  if (typeof body === 'object' && status < 300) expect(contract.requestFaults(method, path, body)).toEqual([]);
  exercised.add(contract.operationAt(method, path)?.operationId);
  return response;
}

test('the document passes a standard validator, and names each operation once', async () => {
  const { text } = await tenant.anonymous.get('/openapi.json');
  expect(await new Validator().validate(JSON.parse(text))).toEqual({ valid: true });
  expect(new Set(contract.operationIds).size).toBe(contract.operationIds.length);
});

test('every field type conforms, with a value and without', async () => {
  const entries = FIELD_SAMPLES.flatMap(({ name, canonical }) => {
    const values = fc.sample(canonical, { seed: 1, numRuns: 2 }).map((text) => JSON.parse(text));
    return [
      [name, values[0]],
      [`${name}List`, values],
    ];
  });
  const record = Object.fromEntries(entries);
  expect((await conforms(201, 'POST /api/sample', record)).body).toEqual({ id: 1, ...record });
  await conforms(201, 'POST /api/sample', {});
  await conforms(200, 'GET /api/sample');

  const numbers = 'int,smallInt,bigInt,real,decimal,price,money';
  const ordered = `${numbers},text,char,uuid,boolean,size,dateTime,timestamp,date,time,zonedTime`;
  await conforms(200, `GET /aggregate/sample?sum=${numbers}&avg=${numbers}&min=${ordered}&max=${ordered}`);
});

test('every kind of data route conforms', async () => {
  const user = await tenant.user();
  await conforms(201, 'POST /api/post?include=lines', { title: 'one', cost: 1, lines: [{ book: 'a,b', number: 1 }] });
  await conforms(201, 'POST /api/post', [{ title: 'two', secret: 's', views: 1 }, { title: 'three' }]);
  await conforms(201, 'POST /api/post', { title: 'not mine to read' }, user);
  await conforms(200, 'POST /api/post?onConflict=title', { title: 'one', views: 2 });
  await conforms(200, 'GET /api/post?limit=1&count=true&include=lines.post&fields=title&fields[lines]=number');
  await conforms(200, 'GET /api/post?search=two&sort=-_relevance', undefined, tenant.anonymous);

  const { body, headers } = await conforms(200, 'GET /api/post/1');
  await conforms(304, 'GET /api/post/1', undefined, tenant.service, { 'if-none-match': headers.etag });
  await conforms(200, 'PUT /api/post/1', body);
  await conforms(412, 'PATCH /api/post/1', { views: 1 }, tenant.service, { 'if-match': headers.etag });
  await conforms(200, 'PATCH /api/post/1', { views: { increment: 1 }, cost: { multiply: '1.5' } });
  await conforms(200, 'PATCH /api/post?views__gt=0', { notes: 'read' });

  await conforms(201, 'POST /api/post/1/lines', { book: 'c', number: 2 });
  await conforms(200, 'GET /api/post/1/lines');
  await conforms(200, 'GET /api/post/1/lines/a%2Cb,1');
  await conforms(200, 'GET /api/line/c,2/post');
  await conforms(204, 'DELETE /api/post/1/lines/c,2');
  await conforms(200, 'GET /api/line/c,2?include=post');
  await conforms(204, 'PUT /api/post/2/lines/c,2');

  await conforms(204, 'DELETE /api/post/3');
  await conforms(200, 'GET /api/post?trash=true');
  await conforms(200, 'POST /restore/post/3');
  await conforms(200, 'GET /history/post/3');
  await conforms(200, 'DELETE /api/post?title=three');
  await conforms(200, 'GET /aggregate/post?groupBy=created__month&sum=views&having=count>0&count=true');
  const operations = [
    { method: 'POST', path: '/api/post', body: { title: 'four' }, name: 'made' },
    { method: 'DELETE', path: '/api/line/c,2' },
  ];
  await conforms(200, 'POST /batch', { operations });
  await conforms(200, 'POST /import/post?skipBadRows=true&onConflict=title', 'title,views\nfive,5\nsix,many\n');
  await conforms(422, 'POST /import/post', 'title,views\nsix,many\n');
  await conforms(200, 'POST /import/post?preview=true', 'title,other\nsix,\n');
  await conforms(200, 'GET /export/post?format=csv&views__gt=0');
  await conforms(201, 'POST /export/post?format=csv&views__gt=0');

  expect(contract.operationIds.filter((id) => /^(Post\.|batch)/.test(id) && !exercised.has(id))).toEqual([]);
});

test('problems conform, and what the server refuses the document refuses', async () => {
  await conforms(400, 'GET /api/post?nothing=1');
  await conforms(400, 'GET /api/post?offset=99999999');
  await conforms(401, 'GET /api/post', undefined, tenant.anonymous.as('tsk_wrong'));
  await conforms(404, 'GET /api/post/999');
  for (const body of [{}, { title: 'x' }, { title: 'abc', views: 1.5 }, { title: 'abc', other: 1 }]) {
    await conforms(422, 'POST /api/post', body);
    expect(contract.requestFaults('POST', '/api/post', body)).not.toEqual([]);
  }
});

test('the routes under /auth conform', async () => {
  const credentials = { email: 'ada@example.com', password: 'a long enough password' };
  await conforms(201, 'POST /auth/register', credentials, tenant.anonymous);
  const { body } = await conforms(200, 'POST /auth/login', credentials, tenant.anonymous);
  const user = tenant.anonymous.as(body.accessToken);
  await conforms(200, 'GET /auth/me', undefined, user);
  await conforms(200, 'GET /auth/sessions', undefined, user);
  await conforms(200, 'GET /auth/jwks.json', undefined, tenant.anonymous);
  await conforms(200, 'POST /auth/refresh', { refreshToken: body.refreshToken }, tenant.anonymous);
  await conforms(204, 'POST /auth/logout', {}, user);
});

test('the server URL follows the way that the tenant was named', async () => {
  const root = new Client(shared.runtimeUrl);
  const answers = await Promise.all([
    tenant.anonymous.get('/openapi.json?tag=Line'),
    root.get('/openapi.json?tag=Line', undefined, { 'x-tenant': tenant.slug }),
    root.get('/openapi.json?tag=Line', undefined, { host: `${tenant.slug}.localhost` }),
  ]);
  const urls = [`/t/${tenant.slug}`, `/t/${tenant.slug}`, '/'];
  expect(answers.map(({ body }) => body)).toMatchObject(urls.map((url) => ({ servers: [{ url }] })));
});

test('the document stays unchanged until a deploy', async () => {
  const { etag = '' } = (await tenant.anonymous.get('/openapi.json')).headers;
  const revalidate = () => tenant.anonymous.get('/openapi.json', undefined, { 'if-none-match': etag });
  expect((await revalidate()).status).toBe(304);
  expect((await tenant.anonymous.get('/openapi.json?tag=Later')).status).toBe(404);
  await tenant.deploy(`${SCHEMA}\nmodel Later {\n id Int @id\n}`);
  expect((await revalidate()).body).toHaveProperty(['paths', '/api/later']);
});
