import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createTenant, eventually, inRegistry, onTier, operator, shared, succeeded } from '../../support/index.ts';
import { outcome } from '../auth/auth.fixture.ts';
import { backUp, restore } from './backups.fixture.ts';

const NOTE = 'model Note {\n id Int @id\n}';
const tenant = await createTenant({ schema: NOTE });
const { admin } = tenant;
const manual = await backUp(admin);

const ofTenant = (text: string) => inRegistry(text, [tenant.id]);
const scheduled = async () => (await succeeded(admin.get('/backups?kind=scheduled'))).items;
const isStored = ({ id }) => existsSync(join(shared.dataDir, 'objects/backups', tenant.id, `${id}.terrace`));

/** Lets three periods and a half go by, and gives the scheduled backups once the operation has ended. */
async function nextFiring() {
  const [latest] = await scheduled();
  await ofTenant(`UPDATE terrace.backup_schedules SET next_at = now() - interval '7 hours' WHERE tenant_id = $1`);
  await eventually(async () => expect((await scheduled())[0]?.id).not.toBe(latest?.id));
  await eventually(async () =>
    expect(await ofTenant('SELECT FROM terrace.operations WHERE tenant_id = $1 AND finished_at IS NULL')).toEqual([]),
  );
  return scheduled();
}

test('a schedule fires once for all that it missed, keeps its rhythm, and keeps the latest', async () => {
  expect((await admin.get('/backups/schedule')).body).toEqual({ schedule: null });
  await succeeded(
    admin.put('/backups/schedule', { everyHours: 2, keep: 2, keepDays: 30, nextAt: '2999-01-01T00:00:00Z' }),
  );
  const first = await nextFiring();
  expect(first).toMatchObject([{ status: 'ready' }]);
  const { nextAt } = (await succeeded(admin.get('/backups/schedule'))).schedule;
  expect((Date.parse(nextAt) - Date.now()) / 3_600_000).toBeCloseTo(1, 0);

  const [second] = await nextFiring();
  expect(await nextFiring()).toMatchObject([{ status: 'ready' }, { id: second.id }]);
  expect([first[0], second, manual].map(isStored)).toEqual([false, true, true]);
});

test('a backup that fails says why and costs no older one; the next that succeeds clears out the old', async () => {
  await ofTenant(`UPDATE terrace.backups SET created_at = now() - interval '31 days' WHERE tenant_id = $1`);
  const rename = (from, to) => tenant.sql(`ALTER TABLE "${tenant.namespace}"."Note" RENAME ${from} TO ${to}`);
  await rename('id', 'other');
  expect(await nextFiring()).toMatchObject([
    { status: 'failed', error: expect.stringMatching('Note.id is missing') },
    { status: 'ready' },
    { status: 'ready' },
  ]);
  await rename('other', 'id');
  expect(await nextFiring()).toMatchObject([{ status: 'ready' }]);
  expect(isStored(manual)).toBe(true);
});

test('the tier limits how many are kept, and can withhold them', async () => {
  await onTier(tenant, { limits: { backups: 2 } });
  expect((await admin.post('/backups', {})).body).toMatchObject({ code: 'quota_exceeded', limit: { name: 'backups' } });
  expect((await admin.put('/backups/schedule', { keep: 3 })).body.code).toBe('quota_exceeded');
  expect(await outcome(admin.delete(`/backups/${manual.id}`))).toBe('204');
  expect([isStored(manual), await outcome(admin.get(`/backups/${manual.id}`))]).toEqual([false, '404 not_found']);
  await backUp(admin);
  await onTier(tenant, { features: { backups: false } });
  expect((await admin.post('/backups', {})).body.code).toBe('feature_not_in_tier');
  await succeeded(admin.delete('/backups/schedule'));
});

test("a member of a fleet is not restored to another schema than the fleet's", async () => {
  const [{ id }] = await scheduled();
  await succeeded(operator.post('/fleets', { name: tenant.slug }));
  await succeeded(
    operator.post(`/fleets/${tenant.slug}/rollouts?wait=true`, { source: `${NOTE}\nmodel More {\n id Int @id\n}` }),
  );
  await succeeded(admin.patch('?wait=true', { fleet: tenant.slug }));
  expect((await restore(admin, id, { overwrite: true })).body).toMatchObject({
    code: 'invalid_state',
    fleet: tenant.slug,
  });
});
