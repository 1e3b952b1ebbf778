import { execFile, spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { Ajv2020 } from 'ajv/dist/2020.js';
import createFetchClient from 'openapi-fetch';
import { functionsModule, jsonSchemaDocument, zodModule } from '#codegen';
import { compileSchema } from '#schema';
import { stringifyJson } from '#values';
import { afterFile, createTenant, eventually, findProgram, succeeded } from '../../support/index.ts';
import { failing, printing, terraceWith } from '../cli/cli.fixture.ts';
import { BLOG, FUNCTIONS, projectWith, templates } from './blog.fixture.ts';

const run = promisify(execFile);
const schema = compileSchema(BLOG);
const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  allowImportingTsExtensions: true,
  erasableSyntaxOnly: true,
  exactOptionalPropertyTypes: true,
  noUncheckedIndexedAccess: true,
  noUnusedLocals: true,
  target: 'es2022',
  module: 'nodenext',
  lib: ['es2022', 'dom'],
  types: [],
};
const folder = projectWith({
  'schema.terrace': BLOG,
  'functions.ts': FUNCTIONS,
  'functions-types.ts': functionsModule(schema, templates),
  'zod.ts': zodModule(schema, templates),
  'usage.ts': readFileSync('test/api/generate/usage.ts.txt', 'utf8'),
  'tsconfig.json': JSON.stringify({ compilerOptions }),
});
const terrace = terraceWith({}, folder);
const read = (name: string) => readFileSync(join(folder, name), 'utf8');

beforeAll(() => terrace.json('generate openapi schema.terrace --out api/openapi.json'));

const openApiTypescript = findProgram('openapi-typescript');

(openApiTypescript ? test : test.skip)(
  'what it writes compiles under strict settings, with the types that a user would expect',
  async () => {
    expect(await terrace('generate typescript --tanstack --out .')).toMatchObject(printing(/Wrote client\.ts/));
    await run(openApiTypescript, ['api/openapi.json', '--output', 'openapi.ts'], { cwd: folder });
    const tsc = resolve('node_modules/typescript/bin/tsc');
    const { stdout } = await run(process.execPath, [tsc], { cwd: folder }).catch((error) => error);
    expect(stdout).toBe('');
    expect(read('client.ts')).not.toMatch(/^import /m);
  },
);

test("the OpenAPI document is the tenant's own, and drives it", async () => {
  const tenant = await createTenant();
  await succeeded(tenant.deploy(BLOG, { functions: FUNCTIONS }));
  const { paths, components } = JSON.parse(read('api/openapi.json'));
  expect(await succeeded(tenant.anonymous.get('/openapi.json'))).toMatchObject({ paths, components });

  const api = createFetchClient({
    baseUrl: tenant.url,
    headers: { authorization: `Bearer ${(await tenant.user()).token}` },
  });
  const { data: post } = await api.POST('/api/post', {
    body: { title: 'Hi', comments: [{ place: 'a,b', body: 'x' }] },
  });
  const query = { fields: ['title'], include: ['comments'] };
  expect((await api.GET('/api/post', { params: { query } })).data.items).toMatchObject([
    { title: 'Hi', comments: [{ body: 'x' }] },
  ]);
  expect((await api.GET('/api/response/{id}', { params: { path: { id: [post.id, 'a,b'] } } })).data.body).toBe('x');
  expect((await api.POST('/api/post', { body: { title: '' } })).error).toMatchObject({ code: 'validation_failed' });
});

test('the JSON Schema stands alone', () => {
  const ajv = new Ajv2020({ strict: false, validateFormats: false }).addSchema(
    JSON.parse(stringifyJson(jsonSchemaDocument(schema))),
    'blog',
  );
  const accepts = (name: string, value: unknown) => ajv.validate(`blog#/$defs/${name}`, value);
  expect(
    [{ title: 'Hi' }, { title: 'H' }, { title: 'Hi', place: {} }].map((post) => accepts('Post.Create', post)),
  ).toEqual([true, false, false]);
  expect([{ text: '' }, {}].map((args) => accepts('shout.Arguments', args))).toEqual([true, false]);
});

test('a bad schema writes nothing, and the schema is never written over', async () => {
  writeFileSync(join(folder, 'bad.terrace'), 'model A {\n  id Itn @id\n}');
  expect(await terrace('generate zod bad.terrace --out bad.ts')).toMatchObject(failing(/bad\.terrace:2.*Int/s));
  expect(existsSync(join(folder, 'bad.ts'))).toBe(false);
  expect(await terrace('generate json-schema --out schema.terrace')).toMatchObject(failing(/the schema itself/));
});

test('--watch follows the schema, and outlives its errors', async () => {
  const write = (field: string) =>
    writeFileSync(join(folder, 'watched.terrace'), `model A {\n  id Int @id\n  ${field}\n}`);
  write('first Int');
  const args = [
    resolve('bin/terrace.js'),
    'generate',
    'functions',
    'watched.terrace',
    '--out',
    'watched.ts',
    '--watch',
  ];
  const child = spawn(process.execPath, args, { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
  afterFile(() => void child.kill());
  let said = '';
  child.stderr.on('data', (chunk) => (said += chunk));
  await eventually(() => expect(read('watched.ts')).toContain('first'));
  write('second Itn');
  await eventually(() => expect(said).toContain('Itn'));
  write('third Int');
  await eventually(() => expect(read('watched.ts')).toContain('third'));
});
