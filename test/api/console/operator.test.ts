import type { Page } from 'playwright-core';
import { createTenant, operator, signUp, succeeded, uniqueName } from '../../support/index.ts';
import { item, put } from '../fleets/fleet.fixture.ts';
import { describeConsole, openConsole } from './browser.ts';

const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const follow = (page: Page, name: string) => page.getByRole('link', { name, exact: true }).click();
const confirm = (page: Page, name: string) =>
  page.getByRole('dialog').getByRole('button', { name, exact: true }).click();

describeConsole('the operator pages', () => {
  test('the operator defines a tier, finds a tenant, gives it the tier, moves it and suspends it', async () => {
    const [tenant, tier] = [await createTenant({ schema: item() }), uniqueName()];
    await put(tenant, { id: 1 });
    const { page, accessible } = await openConsole(operator, '/operator/tiers');
    await press(page, 'Create tier');
    await page.getByLabel('Name').fill(tier);
    await confirm(page, 'Create');
    await page.getByLabel('Size of rows').fill('2 GiB');
    await page.getByLabel('End users').fill('');
    await page.getByRole('switch', { name: 'MCP' }).click();
    await press(page, 'Save');
    await page.getByText('Saved').waitFor();
    expect((await operator.get(`/tiers/${tier}`)).body).toMatchObject({
      features: { mcp: false, jobs: true },
      limits: { storageBytes: 2 ** 31, users: null },
    });

    await page.getByText('All tenants', { exact: true }).click();
    await page.getByLabel('Search by slug or name').fill(tenant.slug);
    await page.getByText('1 tenant', { exact: true }).waitFor();
    await follow(page, tenant.slug);
    await press(page, 'Change tier');
    await page.getByRole('combobox', { name: 'Tier' }).selectOption(tier);
    await confirm(page, 'Change tier');
    await press(page, 'Move');
    await page.getByRole('radio', { name: /^Database/ }).check({ force: true });
    await confirm(page, 'Move');
    await page.getByText('Writes paused for').waitFor();
    await press(page, 'Suspend');
    await confirm(page, 'Suspend');
    await page.getByText('Suspended by the operator').waitFor();
    await accessible();
    expect((await tenant.admin.get('')).body).toMatchObject({ tier, mode: 'database', status: 'suspended' });
  });

  test('an account rolls a schema out to its fleet, retries the member that failed, and rolls it all back', async () => {
    const [owner, name] = [await signUp(), uniqueName()];
    await succeeded(owner.post('/fleets', { name }));
    await succeeded(owner.post(`/fleets/${name}/rollouts?wait=true`, { source: item('code String') }));
    const [first, second] = await Promise.all([
      createTenant({ owner, slug: `${name}-1`, fleet: name }),
      createTenant({ owner, slug: `${name}-2`, schema: item('code String') }),
    ]);
    await put(second, { id: 1, code: 'a' }, { id: 2, code: 'a' });

    const { page, accessible, allow } = await openConsole(owner, `/fleets/${name}`);
    await press(page, 'Add a tenant');
    await press(page, 'Tenant');
    await page.getByRole('option', { name: second.slug }).click();
    await confirm(page, 'Add to the fleet');
    await page.getByText('2 members.').waitFor();
    expect(await page.getByRole('link', { name: 'Clusters' }).count()).toBe(0);

    await follow(page, 'Edit the schema');
    const buffer = Buffer.from(item('code String @unique\n  size Int?'));
    await page.locator('input[type=file]').setInputFiles({ name: 'schema.terrace', mimeType: 'text/plain', buffer });
    await page.getByText('Draft', { exact: true }).waitFor();
    await follow(page, 'Review and roll out');
    await page.getByRole('table', { name: 'Blocked members' }).getByText(second.slug).waitFor();
    await press(page, 'Start the rollout');
    await page.getByText('It stopped after 1 failure').waitFor();
    await page.getByRole('row', { name: first.slug }).getByText('Succeeded').waitFor();
    await accessible();

    await succeeded(second.service.delete('/api/item/2'));
    await press(page, 'Retry failed');
    await confirm(page, 'Retry');
    await page.getByRole('row', { name: second.slug }).getByText('Succeeded').waitFor();

    allow(409);
    await press(page, 'Roll back');
    await confirm(page, 'Roll back');
    await page.getByRole('checkbox', { name: 'Allow destructive steps' }).check();
    await page.getByLabel(`Type ${name} to confirm`).fill(name);
    await confirm(page, 'Roll back');
    await page.getByRole('heading', { name: 'Version 3, back to 1' }).waitFor();
    expect((await owner.get(`/fleets/${name}/rollouts/latest?wait=true`)).body).toMatchObject({ succeeded: 2 });
    expect((await second.service.get('/api/item/1')).body).toEqual({ id: 1, code: 'a' });
  });

  test('the operator disables an account, exports usage, and reads the cluster and the doctor', async () => {
    const account = await signUp();
    const { page } = await openConsole(operator, `/operator/accounts?search=${account.email}`);
    await press(page, `Actions for ${account.email}`);
    await page.getByRole('menuitem', { name: 'Disable' }).click();
    await confirm(page, 'Disable');
    await page.getByRole('row', { name: account.email }).getByText('Disabled').waitFor();
    expect((await account.get('/tenants')).status).toBe(401);

    await follow(page, 'Usage');
    const [file] = await Promise.all([page.waitForEvent('download'), press(page, 'Export CSV')]);
    expect(Buffer.concat(await (await file.createReadStream()).toArray()).toString()).toMatch(/tenantId,slug/);

    await follow(page, 'Clusters');
    await follow(page, 'default');
    await page.getByText(/^Of at most \d+$/).waitFor();
    // A status that was sent unchanged would stop a drain, or open a cluster that one has closed.
    await press(page, 'Edit');
    const [saving] = await Promise.all([
      page.waitForRequest((each) => each.method() === 'PATCH'),
      confirm(page, 'Save'),
    ]);
    expect(saving.postDataJSON()).toEqual({});
    await follow(page, 'Doctor');
    await page.getByRole('row', { name: 'registry' }).getByText('OK', { exact: true }).first().waitFor();
  });
});
