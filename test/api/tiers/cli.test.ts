import { createTenant, publishTxt, shared, uniqueName } from '../../support/index.ts';
import { asOperator, failing, printing, terraceWith } from '../cli/cli.fixture.ts';

const tenant = await createTenant();
const terrace = terraceWith({ ...asOperator, TERRACE_TENANT: tenant.slug });

test('a tier is defined and assigned, and usage is shown against it', async () => {
  const name = uniqueName();
  const created = await terrace.json(`tier create ${name} --disable mcp,files --set storageBytes=10GiB,users=none`);
  expect(created).toMatchObject({
    features: { mcp: false, files: false },
    limits: { storageBytes: 10 * 2 ** 30, users: null },
  });
  expect(await terrace(`tier update ${name} --set users=many`)).toMatchObject(failing(/NAME=NUMBER/, 2));
  await terrace.json(`tenant update ${tenant.slug} --tier ${name}`);
  expect(await terrace('usage show')).toMatchObject(printing(/without +files, mcp[^]*storageBytes +0 B +10 GiB/));
  expect(await terrace(`usage export --format csv --tenant ${tenant.slug}`)).toMatchObject(printing(/^tenantId,slug,/));
});

test('a domain is added and verified', async () => {
  const domain = `${uniqueName()}.test`;
  const { stdout } = await terrace(`domain add ${domain}`);
  const [, name, value] = /TXT name +(\S+)\nTXT value +(\S+)/.exec(stdout)!;
  publishTxt(shared.dataDir, name, [[value]]);
  expect(await terrace(`domain verify ${domain}`)).toMatchObject(printing(/status +verified/));
});

test('maintenance is turned on and off', async () => {
  await terrace.json('maintenance on --message Soon --retry-after 5');
  expect(await tenant.service.get('/openapi.json')).toMatchObject({
    body: { detail: 'Soon' },
    headers: { 'retry-after': '5' },
  });
  await terrace.json('maintenance off');
  expect((await tenant.service.get('/openapi.json')).status).toBe(200);
});
