import { createFleet, holdingUp, item } from '../../api/fleets/fleet.fixture.ts';
import { createDatabase, startTerrace, testConnections } from '../../support/index.ts';

test('a rollout whose worker is killed is finished by the next, and changes each member once', async () => {
  const first = await startTerrace('control-plane', { DATABASE_URL: await createDatabase() });
  const { env, terrace } = first;
  const { api, members, reaches } = await createFleet(item('name String'), ['schema', 'schema', 'schema'], terrace);
  for (const member of members) {
    await member.sql(`INSERT INTO "${member.namespace}"."Item" VALUES (1, $1)`, [member.slug]);
  }

  await holdingUp(members[1], async () => {
    await api.post('/rollouts', { source: item('title String @renamed_from("name")'), allow: ['breaking'] });
    await reaches('succeeded', 'running', 'pending');
    await first.kill();
  });

  // The lease has run out, and the first member's outcome was never written.
  await testConnections()
    .database(env.DATABASE_URL!)
    .query({
      text: `UPDATE terrace.operations SET available_at = now() WHERE finished_at IS NULL;
           UPDATE terrace.rollout_tenants SET status = 'pending' WHERE status = 'succeeded';
           UPDATE terrace.tenants SET version = 1, fleet_version = 1`,
    });
  await startTerrace('control-plane', env);
  expect((await api.get('/rollouts/latest?wait=true')).body).toMatchObject({ status: 'succeeded', succeeded: 3 });
  for (const member of members) {
    const { namespace, slug, admin } = member;
    expect(await member.sql(`TABLE "${namespace}"."Item"`)).toEqual([{ id: 1, title: slug }]);
    expect((await admin.get('')).body).toMatchObject({ version: 2, fleetVersion: 2 });
    expect((await admin.get('/deployments')).body.items).toMatchObject([{ version: 2 }, { version: 1 }]);
  }
}, 300_000);
