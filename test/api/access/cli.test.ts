import { writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { createTenant, signUp, temporaryFolder, type TestAccount } from '../../support/index.ts';
import { asOperator, failing, printing, terraceWith } from '../cli/cli.fixture.ts';
import { SCHEMA } from './access.fixture.ts';

let account: TestAccount;
let terrace: ReturnType<typeof terraceWith>;
beforeAll(async () => {
  account = await signUp();
  terrace = terraceWith({ ...asOperator, TERRACE_TOKEN: account.token });
});

describe('terrace test', () => {
  afterEach(async () => expect((await account.get('/tenants')).body).toMatchObject({ items: [] }));

  async function run(yaml: string) {
    const path = join(temporaryFolder(), 'cases.yaml');
    await writeFile(path, `schema: ${resolve('examples/starter.terrace')}\n${yaml}`);
    return terrace('test', { args: [path] });
  }

  test('passes the example', async () => {
    expect(await terrace.json('test examples/starter.test.yaml')).toMatchObject({ passed: 12, failed: 0 });
  });

  test('explains a failure, and takes no missing record for a denial', async () => {
    const { code, stdout } = await run(`principals: { visitor: { claims: { customerId: 2 } } }
seed: { Customer: [{ id: 1, name: One }] }
cases:
  - { as: visitor, action: read, model: Customer, id: 1, expect: allow }
  - { as: visitor, action: read, model: Customer, id: 9, expect: deny }`);
    expect(code).toBe(1);
    expect(stdout).toMatch(/FAIL {2}visitor may read Customer 1 \(.*cases.yaml:5\)[^]*auth\(\).customerId {2}=> 2/);
    expect(stdout).toMatch(/cannot be judged: There is no such Customer[^]*0 passed, 2 failed/);
  });

  test('names a refused seed, and the line of a bad case', async () => {
    const cases = (as: string) => `cases: [{ as: ${as}, action: create, model: Label, expect: deny }]`;
    expect(await run(`seed: { Label: [{}] }\n${cases('anonymous')}`)).toMatchObject(
      failing(/seed.Label was refused[^]*name/),
    );
    expect(await run(cases('nobody'))).toMatchObject(failing(/cases.yaml:2: cases.0.as: must be one of/));
  });
});

test('roles, overrides and grants are set, and explain shows their effect', async () => {
  const tenant = await createTenant({ schema: SCHEMA, owner: account });
  const { id } = await tenant.user();
  await tenant.service.post('/api/project', { id: 1, ownerId: 'nobody' });
  const on = `-t ${tenant.slug}`;
  expect(await terrace(`role create lead --inherits reader ${on}`)).toMatchObject(printing(/inherits +reader/));
  const [override, grant] = await Promise.all([
    terrace.json(`override set ${id} --deny note.* ${on}`),
    terrace.json(`grant create ${id} lead 1 --model Project ${on}`),
  ]);
  expect([override, grant]).toMatchObject([{ deny: ['note.*'] }, { status: 'active' }]);
  expect(await terrace(`explain read Project 1 --user ${id} --sql ${on}`)).toMatchObject(
    printing(/^Allowed[^]*hasGrant\("reader", id\) {2}=> true[^]*AS allowed/),
  );

  const results = await Promise.all(
    [
      `member invite someone@example.com ${on}`,
      `settings set auth.magicLink true ${on}`,
      `signing-key rotate ${on}`,
      'token create ci --scope read',
    ].map((line) => terrace(line)),
  );
  expect(results).toMatchObject([/as viewer/, /auth.magicLink +true/, /initial +verifies/, /^tpt_/].map(printing));
});
