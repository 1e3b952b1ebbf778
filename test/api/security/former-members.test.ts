import { createTenant, signUp, succeeded, uniqueName } from '../../support/index.ts';
import { addMember } from './member.fixture.ts';

test("a fleet's owner stays an owner of its tenants, since a rollout can change their policies", async () => {
  const [founder, vendor] = await Promise.all([signUp(), signUp()]);
  const tenant = await createTenant({ owner: founder });
  const id = await addMember(tenant, vendor, 'owner');
  const fleet = uniqueName();
  await succeeded(vendor.post('/fleets', { name: fleet }));
  await succeeded(vendor.patch(`/tenants/${tenant.slug}?wait=true`, { fleet }));

  for (const attempt of [
    () => tenant.admin.delete(`/members/${id}`),
    () => tenant.admin.patch(`/members/${id}`, { role: 'viewer' }),
    () => vendor.delete(`/account/memberships/${tenant.slug}`),
  ]) {
    expect((await attempt()).body).toMatchObject({ code: 'conflict', detail: expect.stringContaining(fleet) });
  }
  await succeeded(tenant.admin.patch('', { fleet: null }));
  expect((await tenant.admin.delete(`/members/${id}`)).status).toBe(204);
});
