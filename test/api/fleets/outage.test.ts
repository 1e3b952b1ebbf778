import { setTimeout as delay } from 'node:timers/promises';
import { succeeded, superuserUrl, testConnections } from '../../support/index.ts';
import { createFleet, item } from './fleet.fixture.ts';

test("a rollout waits out an outage of a member's database, and needs no retry", async () => {
  const { members, api, reaches } = await createFleet(item(), ['database']);
  const database = new URL(members[0].databaseUrl).pathname.slice(1);
  const sql = (text: string) => testConnections().database(superuserUrl()).query({ text });
  await sql(`ALTER DATABASE ${database} ALLOW_CONNECTIONS false`);
  await sql(`SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = '${database}'`);

  await succeeded(api.post('/rollouts', { source: item('name String?') }));
  await reaches('running');
  // Longer than the four tries that other passing failures get.
  await delay(8000);
  await sql(`ALTER DATABASE ${database} ALLOW_CONNECTIONS true`);
  expect((await api.get('/rollouts/latest?wait=true')).body).toMatchObject({ status: 'succeeded', failed: 0 });
});
