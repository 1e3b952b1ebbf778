import {
  createDatabase,
  inRegistry,
  operator,
  reservePort,
  succeeded,
  superuserUrl,
  testConnections,
  uniqueName,
} from '../../support/index.ts';
import { asOperator, printing, terraceWith } from '../cli/cli.fixture.ts';
import { addCluster } from './clusters.fixture.ts';

const superuser = testConnections().database(superuserUrl());
const changed = (url: string, parts: object) => Object.assign(new URL(url), parts).href;

test('a cluster is checked when it is registered, and the refusal names the cause', async () => {
  const url = await createDatabase();
  const { username, password } = new URL(url);
  const refusal = async (settings: object) => {
    const { status, text, body } = await operator.post('/clusters', {
      name: uniqueName(),
      status: 'closed',
      url,
      ...settings,
    });
    expect(text).not.toContain(password);
    return `${status} ${body.errors[0].field}: ${body.errors[0].message}`;
  };
  const nowhere = changed(url, { port: await reservePort() });
  for (const bad of [
    'db.example.com',
    'mysql://a:b@127.0.0.1/c',
    'postgres://a:1/2@127.0.0.1/c',
    'postgres://a:%zz@127.0.0.1',
  ]) {
    expect(await refusal({ url: bad })).toMatch(/^422 url: must be a URL such as/);
  }
  expect(await refusal({ url: changed(url, { username: '', password: '' }) })).toMatch(/must name a login/);
  expect(await refusal({ url: nowhere })).toMatch(/^422 url: cannot be connected to: .*ECONNREFUSED/);
  expect(await refusal({ url: changed(url, { password: 'wrong' }) })).toMatch(/password authentication failed/);
  expect(await refusal({ url: changed(url, { pathname: '/missing' }) })).toMatch(/"missing" does not exist/);
  expect(await refusal({ url: `${url}?options=-c default_transaction_read_only%3Don` })).toMatch(/only reads/);
  expect(await refusal({ poolerUrl: nowhere })).toMatch(/^422 poolerUrl: cannot be connected to/);
  expect(await refusal({ name: 'default' })).toBe('409 name: is taken');
  expect(await refusal({ capacity: -1 })).toMatch(/^422 capacity/);
  await superuser.query({ text: `ALTER ROLE ${username} NOCREATEDB` });
  expect(await refusal({})).toMatch(/lacks CREATEDB or CREATEROLE/);
});

test("a cluster's password is never shown, logged or stored in the clear", async () => {
  const { name, url } = await addCluster();
  const { password, username } = new URL(url);
  const asParameters = `${changed(url, { username: '', password: '' })}?user=${username}&password=${password}`;
  const updated = await operator.patch(`/clusters/${name}`, { url: asParameters });
  const shown = await operator.get(`/clusters/${name}`);
  expect(shown.body).toMatchObject({
    address: changed(url, { username: '', password: '' }),
    tenants: 0,
    health: { reachable: true, version: expect.stringMatching(/^\d+/) },
  });
  const stored = await inRegistry(
    `SELECT c::text FROM terrace.clusters c UNION ALL SELECT input::text FROM terrace.activity WHERE action ~ '/clusters'`,
  );
  const seen = [updated.text, shown.text, (await operator.get('/clusters?limit=1000')).text, JSON.stringify(stored)];
  expect(seen.filter((text) => text.includes(password) || !text.includes(name))).toEqual([]);
});

test('a cluster takes tenants up to its capacity, keeps its server, and is removed once drained', async () => {
  const { name, url } = await addCluster({ capacity: 1 });
  const create = () => operator.post('/tenants?wait=true', { slug: uniqueName(), cluster: name });
  const answers = (await Promise.all([create(), create(), create()])).toSorted((a, b) => a.status - b.status);
  expect(answers.map(({ body }) => body.cluster ?? body.code)).toEqual([name, 'cluster_full', 'cluster_full']);
  const { slug } = answers[0].body;
  expect((await operator.get(`/tenants?cluster=${name}`)).body.items).toMatchObject([{ slug }]);

  const elsewhere = await operator.patch(`/clusters/${name}`, { url: await createDatabase() });
  expect(elsewhere.body.errors).toMatchObject([{ field: 'url', code: 'other_server' }]);
  expect((await operator.delete(`/clusters/${name}`)).body).toMatchObject({ code: 'still_referenced' });
  expect((await operator.delete('/clusters/default')).body).toMatchObject({ code: 'invalid_state' });
  for (const to of [name, 'nowhere']) {
    expect((await operator.post(`/clusters/${name}/drain`, { to })).body.errors).toMatchObject([{ field: 'to' }]);
  }

  // A deleted tenant can still be restored, so it leaves too.
  await succeeded(operator.delete(`/tenants/${slug}`));
  const terrace = terraceWith(asOperator);
  expect(await terrace(`cluster drain ${name}`)).toMatchObject(printing(/Moved 1 tenant/));
  expect((await operator.post(`/tenants/${slug}/restore`)).body).toMatchObject({
    status: 'active',
    cluster: 'default',
  });
  expect((await operator.get(`/clusters/${name}`)).body).toMatchObject({ status: 'closed', tenants: 0, drainId: null });

  expect(await terrace(`cluster remove ${name}`)).toMatchObject(printing(/Removed/));
  expect((await operator.get(`/clusters/${name}`)).status).toBe(404);
  const owned = await superuser.query({
    text: 'SELECT datname FROM pg_database WHERE pg_get_userbyid(datdba) = $1',
    values: [new URL(url).username],
  });
  expect(owned).toEqual([{ datname: new URL(url).username }]);
});
