import type { Page } from 'playwright-core';
import { createTenant, signUp, succeeded } from '../../support/index.ts';
import { login, me, outcome, PASSWORD } from '../auth/auth.fixture.ts';
import { addMember } from '../security/member.fixture.ts';
import { describeConsole, openConsole } from './browser.ts';

const HOSTILE = `<img src=x onerror=alert(1)><script>alert(2)</script>`;
const DIGITS = '9007199254740993';
const schema = `
auth Principal {
  orgId BigInt?
}
model Note {
  id     Int     @id @default(autoincrement())
  orgId  BigInt
  secret String? @allow("read", hasRole("auditor"))
  @@permissions
  @@allow("read", orgId == auth().orgId)
}`;

const [owner, viewer] = await Promise.all([signUp(), signUp()]);
const tenant = await createTenant({ owner, schema });
const { admin, service } = tenant;
await addMember(tenant, viewer, 'viewer');
await succeeded(service.post('/api/note', { orgId: DIGITS }));
const home = `/t/${tenant.slug}/access`;

const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).last().click();
const follow = (page: Page, name: string) => page.getByRole('link', { name, exact: true }).first().click();
const closed = (page: Page) => page.getByRole('dialog').waitFor({ state: 'detached' });

describeConsole('access', () => {
  test('a role is made and given to a new user, whom the playground explains, and who is then shut out', async () => {
    const { page, accessible, allow } = await openConsole(owner, `${home}/roles`);
    await press(page, 'Create role');
    await page.getByLabel('Name').fill('editor');
    await page.getByRole('checkbox', { name: 'note.update' }).click();
    await accessible();
    await press(page, 'Create role');
    await closed(page);
    expect((await admin.get('/roles/editor')).body.permissions).toEqual(['note.update']);

    await follow(page, 'Users');
    await press(page, 'Create user');
    await page.getByLabel('E-mail address').fill('support@example.com');
    await page.getByLabel('Password').fill(PASSWORD);
    await press(page, 'Add the role editor');
    await page.getByLabel('orgId').fill('seven');
    allow(422);
    await press(page, 'Create user');
    await page.locator('[aria-invalid=true]').fill(DIGITS);
    await press(page, 'Create user');
    await page.getByRole('heading', { name: 'support@example.com' }).waitFor();
    const { user, accessToken } = await succeeded(login(tenant, 'support@example.com'));
    expect(user).toMatchObject({ roles: ['editor'], claims: { orgId: DIGITS } });

    await follow(page, 'Test policies');
    await page.getByLabel('Record', { exact: true }).fill('1');
    await press(page, 'Explain');
    const verdict = page.getByRole('region', { name: 'Verdict' });
    await verdict.getByText('Allowed', { exact: true }).waitFor();
    expect(await verdict.innerText()).toMatch(new RegExp(`Hidden fields\\s+secret[^]*auth\\(\\).orgId is "?${DIGITS}`));
    await accessible();
    await page.goto(page.url().replace('action=read', 'action=delete'));
    await verdict.getByText('Denied', { exact: true }).waitFor();

    await page.goto(`${home}/users/${user.id}?tab=permissions`);
    await press(page, 'Grant a role');
    await page.getByRole('dialog').getByLabel('Role').fill('editor');
    await page.getByRole('dialog').getByLabel('Scope').fill('42');
    await press(page, 'Grant role');
    await press(page, 'Revoke editor on 42');
    await press(page, 'Revoke grant');
    await closed(page);
    expect((await admin.get('/grants')).body.items).toMatchObject([
      { userId: user.id, scope: '42', status: 'revoked' },
    ]);

    await press(page, 'Edit');
    await page.getByLabel('orgId').fill('7');
    await succeeded(admin.patch(`/users/${user.id}`, { roles: [] }));
    await press(page, 'Save');
    await closed(page);
    expect((await admin.get(`/users/${user.id}`)).body).toMatchObject({ roles: [], claims: { orgId: '7' } });

    await press(page, 'Actions for support@example.com');
    await page.getByRole('menuitem', { name: 'Disable' }).click();
    await press(page, 'Disable');
    await closed(page);
    expect(await me(tenant, accessToken)).toMatch('401');
    await press(page, 'Actions for support@example.com');
    await page.getByRole('menuitem', { name: 'Delete' }).click();
    await press(page, 'Delete user');
    await page.getByText('No users yet').waitFor();
  });

  test('a key is shown once and revoked, a member is invited, and only the settings that changed are sent', async () => {
    const { page, accessible } = await openConsole(owner, `${home}/keys`);
    await press(page, 'Create key');
    await page.getByLabel('Name').fill('backend');
    await page.getByLabel('Expires').selectOption('30');
    await press(page, 'Create key');
    const key = await page.getByText(/^tsk_[\w-]{20,}$/).innerText();
    expect(await outcome(service.as(key).get('/api/note'))).toBe('200');
    await press(page, 'Done');
    await press(page, 'Revoke backend');
    expect(await page.content()).not.toContain(key);
    await press(page, 'Revoke key');
    await closed(page);
    expect(await outcome(service.as(key).get('/api/note'))).toBe('401 invalid_token');

    await follow(page, 'Members');
    await press(page, 'Invite');
    await page.getByLabel('E-mail address').fill(`invited-${owner.email}`);
    await press(page, 'Send invitation');
    await page.getByRole('table', { name: 'Open invitations' }).getByText(`invited-${owner.email}`).waitFor();

    await follow(page, 'Sign-in');
    await page.getByRole('switch', { name: 'Magic links' }).click();
    await succeeded(admin.patch('/settings', { auth: { minPasswordLength: 12 } }));
    await accessible();
    await press(page, 'Save');
    await page.getByRole('button', { name: 'Discard' }).waitFor({ state: 'detached' });
    await page.getByRole('tab', { name: 'Providers' }).click();
    await press(page, 'Add provider');
    await page.getByLabel('Name').fill('work');
    await page.getByLabel('Issuer').fill('https://id.example.com');
    await page.getByLabel('Client id').fill('console');
    await press(page, 'Add provider');
    await closed(page);
    expect((await admin.get('/settings')).body.auth).toMatchObject({
      magicLink: true,
      minPasswordLength: 12,
      providers: { work: { kind: 'oidc', clientId: 'console' } },
    });
  });

  test('a viewer has nothing to change with, and stored markup stays text', async () => {
    const user = await tenant.user();
    await succeeded(admin.post('/roles', { name: 'marked', description: HOSTILE }));
    await succeeded(admin.post('/grants', { userId: user.id, role: 'marked', scope: HOSTILE, reason: HOSTILE }));
    await succeeded(admin.post('/keys', { name: HOSTILE }));
    const { page } = await openConsole(viewer, `${home}/roles?open=marked`);
    const writing = page.getByRole('button', {
      name: /^(Create|Edit|Grant|Revoke|Invite|Save|Add|Rotate|End|Actions for .*@)/,
    });
    const shows = async (text: string) => {
      await page.getByText(text).first().waitFor();
      expect([await writing.count(), await page.locator('main :is(img, script), [role=dialog] img').count()]).toEqual([
        0, 0,
      ]);
    };
    await page.getByRole('dialog').waitFor();
    await shows(HOSTILE);
    await page.keyboard.press('Escape');
    await follow(page, 'Users');
    await shows(user.email);
    await follow(page, user.email);
    await page.getByRole('tab', { name: 'Permissions' }).click();
    await shows(HOSTILE);
    await follow(page, 'Service keys');
    await shows('Its changes');
    await shows(HOSTILE);
    await follow(page, 'Sign-in');
    await shows('Magic links');
    expect(await page.getByRole('switch', { name: 'Magic links' }).isDisabled()).toBe(true);
    expect(await page.getByRole('link', { name: 'Playground' }).count()).toBe(0);
  });
});
