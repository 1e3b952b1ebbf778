import { createFleet, holdingUp, item, itemsOf, put } from '../../api/fleets/fleet.fixture.ts';
import { createDatabase, startTerrace, testConnections } from '../../support/index.ts';

test('a rollout whose worker is killed is finished by another, and changes each member once', async () => {
  const { env, terrace } = await startTerrace('control-plane --no-workers', { DATABASE_URL: await createDatabase() });
  const [worker] = await Promise.all([startTerrace('worker', env), startTerrace('runtime', env)]);
  const { api, members, reaches } = await createFleet(item('name String'), ['schema', 'database', 'schema'], terrace);
  for (const member of members) await put(member, { id: 1, name: member.slug });

  await holdingUp(members[1], async () => {
    await api.post('/rollouts', { source: item('title String @renamed_from("name")'), allow: ['breaking'] });
    await reaches('succeeded', 'running', 'pending');
    await worker.kill();
  });

  // The lease has run out, and the first member's outcome was never written.
  await testConnections()
    .database(env.DATABASE_URL!)
    .query({
      text: `UPDATE terrace.operations SET available_at = now() WHERE finished_at IS NULL;
           UPDATE terrace.rollout_tenants SET status = 'pending' WHERE status = 'succeeded';
           UPDATE terrace.tenants SET version = 1, fleet_version = 1`,
    });
  await startTerrace('worker', env);
  expect((await api.get('/rollouts/latest?wait=true')).body).toMatchObject({ status: 'succeeded', succeeded: 3 });
  for (const member of members) {
    expect(await itemsOf(member)).toEqual([{ id: 1, title: member.slug }]);
    expect((await member.admin.get('')).body).toMatchObject({ version: 2, fleetVersion: 2 });
    expect((await member.admin.get('/drift')).body).toMatchObject({ version: 2, drifted: false });
  }
});
