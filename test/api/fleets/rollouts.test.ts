import { ALL_RISKS, createFleet, holdingUp, item, itemsOf, put } from './fleet.fixture.ts';

const twins = [1, 2].map((id) => ({ id, name: 'twin' }));

test('a rollout goes by waves through both modes and suspended members, and fails no request', async () => {
  const { members, rollOut, api } = await createFleet(item('name String?'), ['schema', 'schema', 'database']);
  for (const member of members) await put(member, { id: 1, name: 'a' });
  await members[0].admin.post('/suspend');

  const source = item('title String? @renamed_from("name")');
  const done = new AbortController();
  const statuses = new Set();
  const reading = (async () => {
    while (!done.signal.aborted) statuses.add((await members[1].service.get('/api/item/1')).status);
  })();
  const rollout = await rollOut(source, { allow: ['breaking'], canaries: [members[2].slug], waves: [1] });
  done.abort();
  await reading;

  expect(statuses).toEqual(new Set([200]));
  expect(rollout).toMatchObject({ status: 'succeeded', version: 2, succeeded: 3, failed: 0 });
  expect((await api.get(`/rollouts/${rollout.id}/tenants`)).body.items.map(({ wave }) => wave)).toEqual([3, 2, 1]);
  await members[0].admin.post('/resume');
  for (const member of members) {
    expect(await itemsOf(member)).toEqual([{ id: 1, title: 'a' }]);
    expect((await member.admin.get('')).body).toMatchObject({ version: 2, fleetVersion: 2 });
  }
  expect(await rollOut(source)).toMatchObject({ id: rollout.id });
});

test('a dry run names the blocked tenant, and the rollout stops there until it is resumed and retried', async () => {
  const { members, rollOut, steer, states, api } = await createFleet(item('name String?'), [
    'schema',
    'schema',
    'schema',
  ]);
  const { slug, service } = members[1];
  await put(members[1], ...twins);
  const source = item('name String? @unique');

  expect(await rollOut(source, { dryRun: true })).toMatchObject({
    status: 'planned',
    ready: 2,
    blocked: 1,
    blockedTenants: [{ slug, blockers: [{ model: 'Item' }] }],
  });
  expect(await rollOut(source, { allow: ALL_RISKS })).toMatchObject({
    status: 'failed',
    version: 2,
    succeeded: 1,
    failed: 1,
  });
  expect(await states()).toEqual(['succeeded', 'failed', 'pending']);
  expect((await api.get('/rollouts/latest/tenants?status=failed&count=true')).body).toMatchObject({
    total: 1,
    items: [{ slug, error: { code: 'preflight_failed' } }],
  });
  expect((await api.get('')).body).toMatchObject({ version: 1 });

  expect(await steer('resume')).toMatchObject({ status: 'partial', succeeded: 2, failed: 1 });
  expect((await api.get('')).body).toMatchObject({ version: 2, behind: 1 });
  await service.delete('/api/item/2');
  expect(await steer('retry')).toMatchObject({ status: 'succeeded', succeeded: 3 });
  expect(await steer('pause')).toMatchObject({ code: 'invalid_state' });
});

test('a member that is several versions behind keeps its data through each rename', async () => {
  const { members, rollOut, steer } = await createFleet(item('name String?'), ['schema', 'schema']);
  await put(members[1], ...twins);
  const options = { allow: ALL_RISKS, maxFailures: 1 };
  for (const fields of [
    'title String? @unique @renamed_from("name")',
    'label String? @unique @renamed_from("title")',
  ]) {
    expect(await rollOut(item(fields), options)).toMatchObject({ status: 'partial', failed: 1 });
  }
  expect(await rollOut(item('label String? @unique\n  more Int?'), { maxFailures: 1 })).toMatchObject({ failed: 1 });
  await members[1].service.delete('/api/item/2');
  expect(await steer('retry')).toMatchObject({ status: 'succeeded', version: 4 });
  expect(await itemsOf(members[1])).toEqual([{ id: 1, label: 'twin', more: null }]);
});

test('a corrected schema replaces a failed one, and a deleted member holds nothing up', async () => {
  const { members, rollOut, states } = await createFleet(item('name String?'), ['schema', 'schema']);
  await put(members[1], ...twins);
  const unique = item('name String? @unique');
  expect(await rollOut(unique, { allow: ALL_RISKS })).toMatchObject({ status: 'failed' });
  expect(await rollOut(item('name String?\n  more Int?'), { allow: ALL_RISKS })).toMatchObject({ succeeded: 2 });
  expect(await itemsOf(members[1])).toHaveLength(2);

  await members[1].admin.delete('');
  expect(await rollOut(unique, { allow: ALL_RISKS })).toMatchObject({ status: 'succeeded' });
  expect(await states()).toEqual(['succeeded', 'skipped']);
});

test('a rollout is alone, can be paused, and takes in a member that is created meanwhile', async () => {
  const { members, api, rollOut, steer, states, reaches, add } = await createFleet(item(), ['schema', 'schema']);
  const late = await holdingUp(members[0], async () => {
    const { status, body } = await api.post('/rollouts', { source: item('name String?') });
    expect(status).toBe(202);
    await reaches('running', 'pending');
    expect((await api.get(`/rollouts/${body.id}`)).body).toMatchObject({ status: 'running', running: 1, pending: 1 });
    expect(await rollOut(item('other Int?'))).toMatchObject({ code: 'operation_in_progress', rollout: body.id });
    expect((await members[1].admin.patch('', { fleet: null })).body).toMatchObject({ code: 'operation_in_progress' });
    expect((await api.post('/rollouts/latest/pause')).body).toMatchObject({ status: 'paused' });
    return add(2);
  });
  expect((await api.get('/rollouts/latest?wait=true')).body).toMatchObject({ status: 'paused', operationId: null });
  expect(await states()).toEqual(['succeeded', 'pending', 'pending']);
  expect((await late.admin.get('')).body).toMatchObject({ fleetVersion: 1 });
  expect(await rollOut(item('other Int?'))).toMatchObject({ code: 'operation_in_progress' });

  expect(await steer('resume')).toMatchObject({ status: 'succeeded', succeeded: 3 });
  await put(late, { id: 1, name: 'a' });
});

test('a rollback brings hidden data back, and undoes renames in a member that joined later', async () => {
  const { members, rollOut, steer, add } = await createFleet(item('name String?\n  note String?'), ['schema']);
  const [early] = members;
  await put(early, { id: 1, name: 'a', note: 'kept' });
  expect(await steer('rollback')).toMatchObject({ code: 'invalid_state' });
  await rollOut(item('title String? @renamed_from("name")'), { allow: ALL_RISKS });
  await rollOut(item('label String? @renamed_from("title")'), { allow: ALL_RISKS });
  const late = await add(1);
  await put(late, { id: 1, label: 'b' });

  expect(await steer('rollback', { version: 1 })).toMatchObject({ code: 'risk_not_allowed', requires: ['breaking'] });
  expect(await steer('rollback', { version: 1, allow: ['breaking'] })).toMatchObject({
    kind: 'rollback',
    status: 'succeeded',
    version: 4,
    baseVersion: 1,
  });
  expect(await itemsOf(early)).toEqual([{ id: 1, name: 'a', note: 'kept' }]);
  expect(await itemsOf(late)).toEqual([{ id: 1, name: 'b', note: null }]);
  await put(await add(2), { id: 1, note: 'c' });
});

test('the rollback of a cancelled rollout changes only the members that it reached', async () => {
  const { members, rollOut, steer } = await createFleet(item('name String?'), ['schema', 'schema']);
  await put(members[1], ...twins);
  await rollOut(item('name String? @unique'), { allow: ALL_RISKS });
  expect(await steer('cancel')).toMatchObject({ status: 'cancelled' });
  expect(await steer('resume')).toMatchObject({ code: 'invalid_state' });
  expect(await steer('rollback', { allow: ALL_RISKS })).toMatchObject({ status: 'succeeded', succeeded: 2 });
  await put(members[0], ...twins);
  expect((await members[1].admin.get('')).body).toMatchObject({ version: 1, fleetVersion: 3 });
});
