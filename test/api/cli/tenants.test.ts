import { Client, createTenant, shared, succeeded, uniqueName } from '../../support/index.ts';
import { asOperator, failing, printing, terraceWith } from './cli.fixture.ts';

const tenant = await createTenant({ schema: 'model Note {\n id Int @id\n text String\n}' });
const terrace = terraceWith({ ...asOperator, TERRACE_TENANT: tenant.slug });

test('a tenant goes from creation to purge', async () => {
  const slug = uniqueName();
  const url = `${shared.runtimeUrl}/t/${slug}`;
  expect(await terrace.json(`tenant create ${slug}`)).toMatchObject({ slug, status: 'active', mode: 'schema', url });
  expect(await terrace(`tenant update ${slug} --name Shop`)).toMatchObject(printing(/name +Shop/));
  expect(await terrace(`tenant suspend ${slug}`)).toMatchObject(printing(/status +suspended/));
  expect(await terrace(`tenant list --search ${slug}`)).toMatchObject(printing(`^SLUG.*\n${slug} +suspended .*\n$`));
  expect(await terrace(`tenant resume ${slug}`)).toMatchObject(printing(/status +active/));
  expect(await terrace(`tenant delete ${slug}`)).toMatchObject(printing(`tenant restore ${slug}`));
  expect(await terrace(`tenant restore ${slug}`)).toMatchObject(printing(/status +active/));
  expect(await terrace(`tenant delete ${slug} --purge`)).toMatchObject(failing('Use --yes'));
  expect(await terrace(`tenant delete ${slug} --purge --yes`)).toMatchObject(printing('Purged'));
  expect(await terrace(`tenant show ${slug}`)).toMatchObject(failing('tenant_not_found'));
});

test('a refusal is the problem document under --json, and words otherwise', async () => {
  const { code, stdout } = await terrace('tenant create Not_A_Slug --json');
  expect([code, JSON.parse(stdout)]).toMatchObject([1, { status: 422, errors: [{ field: 'slug' }] }]);
  expect(await terrace('tenant create Not_A_Slug')).toMatchObject(failing(/^error: slug: .*\[validation_failed\]\n$/));
});

test('an id cannot lead to another resource', async () => {
  expect(await terrace('key revoke ..')).toMatchObject(failing('not a name or an id'));
  expect((await tenant.admin.get('')).body.status).toBe('active');
});

test('a key is printed alone, for a script to capture, and stops working when revoked', async () => {
  const { stdout } = await terrace('key create script');
  const service = new Client(tenant.url, stdout.trim());
  expect((await service.get('/api/note')).status).toBe(200);
  const [{ id }] = (await terrace.json('key list')).items;
  await terrace.json(`key revoke ${id}`);
  expect((await service.get('/api/note')).status).toBe(401);
});

test('a user is created with a password from standard input, changed and deleted', async () => {
  const credentials = { email: 'user@example.com', password: ' pass word ' };
  const { id } = await terrace.json(`user create ${credentials.email} --password-stdin --roles a,b`, {
    input: `${credentials.password}\n`,
  });
  expect((await tenant.anonymous.post('/auth/login', credentials)).status).toBe(200);
  expect(await terrace('user list --role b')).toMatchObject(printing(`${id} +user@example.com +a,b +active`));
  expect(await terrace.json(`user update ${id} --disable --roles=`)).toMatchObject({ disabled: true, roles: [] });
  await terrace.json(`user delete ${id}`);
  expect(await terrace(`user show ${id}`)).toMatchObject(failing('not_found'));
});

test('the audit log is listed a page at a time, and verified', async () => {
  await succeeded(tenant.service.post('/api/note', { id: 1, text: 'one' }));
  await succeeded(tenant.service.patch('/api/note/1', { text: 'two' }));
  const first = await terrace('audit list --model Note --limit 1');
  expect(first).toMatchObject(printing(/update +Note +1 +service \S+ +text\n$/));
  const [cursor] = /--cursor=\S+/.exec(first.stderr);
  expect(await terrace(`audit list --model Note ${cursor}`)).toMatchObject({ ...printing(/create +Note/), stderr: '' });
  expect(await terrace('audit verify')).toMatchObject(printing('intact'));
});
