import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTenant, succeeded, temporaryFolder } from '../../support/index.ts';
import { asOperator, printing, terraceWith } from '../cli/cli.fixture.ts';
import { createFleet, item } from '../fleets/fleet.fixture.ts';

const schema = (fields = '') => `${item(fields)}\nprocedure greet: String { @@allow(true) }`;
const saying = (word: string) => `export const greet = (): string => '${word}';`;
const greeting = async ({ anonymous }) => (await anonymous.post('/rpc/greet')).body.result;

const tenant = await createTenant();
const deploy = (source, options?) => succeeded(tenant.deploy(source, options));

test.each([
  ['a syntax error', 'const a: number = 1;\nexport function greet( { }}', { code: 'syntax', line: 2, column: 27 }],
  ['what only the engine refuses', 'let a: string;\nlet a: string;', { code: 'syntax', line: 2 }],
  ['an import', `type A = 1;\n  import fs from 'node:fs';`, { code: 'import', line: 2, column: 3 }],
  ['a late import', `export const greet = (a: Map<1, 2>) => import('x');`, { code: 'import', line: 1, column: 40 }],
  ['a re-export', `export { greet } from './greet.ts';`, { code: 'import', line: 1 }],
  ['require', `\nconst fs = require('fs');`, { code: 'load_failed', line: 2 }],
  ['a module that throws', `\n\nawait 1; throw new Error('no')`, { code: 'load_failed', line: 3 }],
  ['a module that eats memory', `const a = new ArrayBuffer(2 ** 30)`, { code: 'load_failed' }],
  ['deep nesting', '('.repeat(200_000), { code: 'syntax' }],
  ['a missing export', 'function greet() {}', { field: 'source', code: 'not_exported', line: 5, column: 11 }],
  ['an export that is no function', 'export const greet = 1', { field: 'source', code: 'not_exported' }],
  ['no functions at all', undefined, { field: 'source', code: 'not_exported' }],
])('a deploy is refused for %s', async (_what, functions, error) => {
  const { body } = await tenant.deploy(schema(), { functions });
  expect(body).toMatchObject({ status: 422, code: 'invalid_functions', errors: [{ field: 'functions', ...error }] });
});

test('code is deployed, kept, replaced and rolled back with the schema', async () => {
  const plan = await deploy(schema(), { functions: `${saying('one')} export function stray() {}`, dryRun: true });
  expect(plan).toMatchObject({
    status: 'planned',
    warnings: [{ code: 'undeclared_export' }],
    policies: [{ change: 'added', model: 'procedure greet', rule: '@@allow(true)' }],
  });
  expect((await tenant.anonymous.post('/rpc/greet')).status).toBe(404);

  await deploy(schema(), { functions: saying('one') });
  expect(await deploy(schema(), { functions: saying('one') })).toMatchObject({ version: 1, status: 'unchanged' });
  expect(await deploy(schema(), { functions: saying('two') })).toMatchObject({
    version: 2,
    steps: [{ kind: 'set_functions', risk: 'safe' }],
  });
  expect(await greeting(tenant)).toBe('two');

  await deploy(schema('name String?'));
  expect((await tenant.admin.get('/deployments/3')).body.functions).toBe(saying('two'));
  expect((await tenant.deploy(`${schema('name String?')}\njob other`)).body.errors).toMatchObject([
    { code: 'not_exported' },
  ]);
  expect((await tenant.deploy(schema('name String?'), { functions: null })).status).toBe(422);

  expect((await deploy(item('name String?'))).warnings).toMatchObject([{ code: 'procedure_removed' }]);
  expect((await tenant.admin.get('/deployments/4')).body.functions).toBeNull();

  await succeeded(tenant.admin.post('/rollback?wait=true', { version: 1, allow: ['breaking', 'destructive'] }));
  expect(await greeting(tenant)).toBe('one');
});

test('no call fails, or sees code and schema of two versions, during a rename', async () => {
  const reading = (field) => `export const greet = async ({ serviceDb }) => (await serviceDb.item.get(1)).${field};`;
  await deploy(schema('word String?'), { functions: reading('word') });
  await succeeded(tenant.service.post('/api/item', { id: 1, word: 'hello' }));
  let isDeployed = false;
  const seen = new Set();
  const calling = [1, 2].map(async () => {
    while (!isDeployed) seen.add((await tenant.anonymous.post('/rpc/greet')).text);
  });
  const renamed = schema('text String? @renamed_from("word")');
  await deploy(renamed, { functions: reading('text'), allow: ['breaking'] }).finally(() => (isDeployed = true));
  await Promise.all(calling);
  expect([...seen]).toEqual(['{"result":"hello"}']);
});

test('a fleet rolls code out and back, and a newcomer gets it', async () => {
  const { api, members, rollOut, steer, add } = await createFleet(item(), ['schema']);
  expect(await rollOut(schema())).toMatchObject({ code: 'invalid_functions' });
  await rollOut(schema(), { functions: saying('one') });
  await rollOut(schema(), { functions: saying('two') });
  expect(await greeting(members[0])).toBe('two');
  await steer('rollback');
  await rollOut(schema('name String?'));
  expect((await api.get('')).body.functions).toBe(saying('one'));
  expect([await greeting(members[0]), await greeting(await add(1))]).toEqual(['one', 'one']);
});

test('the CLI finds the functions beside the schema, sets a secret and shows the log', async () => {
  const folder = temporaryFolder();
  const terrace = terraceWith({ ...asOperator, TERRACE_TENANT: tenant.slug }, folder);
  const code = `export async function greet(ctx) { ctx.log.info('greeting'); return ctx.secrets.get('WORD'); }`;
  writeFileSync(join(folder, 'schema.terrace'), schema('text String?'));
  writeFileSync(join(folder, 'functions.ts'), code);
  writeFileSync(join(folder, 'broken.ts'), '\nlet = = 1');

  const [refused, set, deployed] = await Promise.all([
    terrace('plan --functions broken.ts'),
    terrace('secret set WORD', { input: 'hush\n' }),
    terrace('deploy'),
  ]);
  expect(refused).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/broken\.ts:2:5: error: .*\n 2 \| let = = 1/),
  });
  expect([set, deployed]).toMatchObject([printing('Set WORD'), printing('Replace the functions')]);
  expect(await greeting(tenant)).toBe('hush');
  expect(await terrace('function logs greet')).toMatchObject(printing(/greet {2}succeeded.*\n {2}info {3}greeting/));
});
