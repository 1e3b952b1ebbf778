import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { TOTP } from 'otpauth';
import type { Page } from 'playwright-core';
import { createTenant, operator, signUp, succeeded, uniqueName } from '../../support/index.ts';
import { PASSWORD } from '../../support/tenant.ts';
import { newEmail, nextMail } from '../auth/auth.fixture.ts';
import { describeConsole, openConsole } from './browser.ts';

const PRISMA = `datasource db {
  provider = "postgresql"
  url      = env("DATABASE_URL")
}
model Invoice {
  id    Int    @id @default(autoincrement())
  total Decimol
}`;

const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const heading = (page: Page, name: string) => page.getByRole('heading', { name, exact: true }).waitFor();

async function enter(page: Page, email: string, password: string, button: string) {
  await page.getByRole('button', { name: button, exact: true }).waitFor();
  await page.getByLabel('Email').fill(email);
  await page.getByLabel('Password').fill(password);
  await press(page, button);
}

async function mailedLink(address: string, page: string) {
  const { text } = await nextMail(address, `/${page}#`);
  return new RegExp(`http\\S+/${page}#\\S+`).exec(text)![0];
}

async function runCopiedRequest(page: Page) {
  await press(page, 'Copy the request');
  await page.getByRole('button', { name: 'Copied' }).waitFor();
  const command = await page.evaluate<string>('navigator.clipboard.readText()');
  const { stdout } = await promisify(execFile)('sh', ['-c', command], { env: { PATH: process.env.PATH } });
  return JSON.parse(stdout);
}

describeConsole('starting out', () => {
  test('a stranger signs up, picks a template, and copies a request that works', async () => {
    const slug = uniqueName();
    const name = `<b>${slug}</b>`;
    const { page, accessible } = await openConsole(undefined, '/');
    await page.getByRole('link', { name: 'Create an account' }).click();
    await enter(page, newEmail(), PASSWORD, 'Create account');

    await page.getByLabel('Name', { exact: true }).fill(name);
    expect(await page.getByLabel('Slug').inputValue()).toBe(`b-${slug}-b`);
    await page.getByRole('radio', { name: 'Blog' }).click();
    await page.getByRole('radio', { name: 'Blog', checked: true }).waitFor();
    await accessible();
    await press(page, 'Create tenant');

    await heading(page, 'Your API is live');
    await heading(page, name);
    const { items } = await runCopiedRequest(page);
    expect(items[0]).toMatchObject({ status: 'PUBLISHED', category: { name: expect.any(String) } });
    await page.getByText(items[0].title).waitFor();
    await accessible();
  });

  test('a Prisma schema is corrected before anything is created', async () => {
    const owner = await signUp();
    const [taken, slug] = [(await createTenant()).slug, uniqueName()];
    const { page, allow } = await openConsole(owner, '/new?start=own');
    allow(409);
    await page.getByLabel('Name', { exact: true }).fill(taken);
    const editor = page.getByRole('textbox', { name: 'Schema' });
    await editor.fill(PRISMA);
    await page.getByRole('button', { name: /Decimol.*:7:9/ }).waitFor();
    await press(page, 'Create tenant');
    await page.getByText('Correct the errors in the schema first.').waitFor();

    await editor.fill(PRISMA.replace('Decimol', 'Decimal'));
    await press(page, 'Create tenant');
    await page.getByLabel('Slug').and(page.locator('[aria-invalid=true]:focus')).fill(slug);
    expect((await owner.get('/tenants')).body).toMatchObject({ items: [] });
    await press(page, 'Create tenant');
    await page.getByRole('link', { name: 'Invoice' }).waitFor();
    expect(await runCopiedRequest(page)).toEqual({ items: [], nextCursor: null });
  });

  test('a session that ends leads to the sign-in and back, also by way of a new password', async () => {
    const account = await signUp();
    const { page, allow, accessible } = await openConsole(account, '/account');
    allow(401);
    await heading(page, 'Password');
    await succeeded(account.delete('/account/sessions'));
    await page.getByRole('link', { name: 'Personal tokens' }).click();
    await enter(page, account.email, 'not the password', 'Sign in');
    await page.getByRole('alert').waitFor();
    await accessible();
    await enter(page, account.email, account.password, 'Sign in');
    await heading(page, 'Personal tokens');

    await page.getByRole('button', { name: 'account menu' }).click();
    await page.getByRole('menuitem', { name: 'Sign out' }).click();
    await page.getByRole('link', { name: 'Forgot it?' }).click();
    await heading(page, 'Reset your password');
    await page.getByLabel('Email').fill(account.email);
    await press(page, 'Send the link');
    await page.goto(await mailedLink(account.email, 'reset-password'));
    await page.waitForURL((url) => url.hash === '');
    await page.getByLabel('New password').fill('a brand new password');
    await press(page, 'Set password');
    await enter(page, account.email, 'a brand new password', 'Sign in');
    await page.getByText('No tenants yet').waitFor();
  });

  test('an account verifies its address, sets up a second factor, and signs in with a recovery code', async () => {
    const account = await signUp();
    const { page, allow, accessible } = await openConsole(account, '/account');
    allow(401);
    await press(page, 'Send a verification link');
    await page.goto(await mailedLink(account.email, 'verify-email'));
    await press(page, 'Verify');

    await press(page, 'Set up…');
    const dialog = page.getByRole('dialog');
    await dialog.getByLabel('Password').fill(account.password);
    await press(page, 'Continue');
    const secret = await dialog.locator('pre').innerText();
    await dialog.getByLabel('Code', { exact: true }).fill(new TOTP({ secret }).generate());
    await accessible();
    await press(page, 'Turn on');
    await heading(page, 'Your recovery codes');
    const codes = (await dialog.locator('pre').innerText()).split('\n');
    expect(codes).toHaveLength(10);

    await page.context().clearCookies();
    await page.goto('/account/tokens');
    await enter(page, account.email, account.password, 'Sign in');
    await page.getByLabel('Code').fill(codes[0]);
    await press(page, 'Verify');

    await press(page, 'Create token');
    await dialog.getByLabel('Name').fill('CI');
    await page.keyboard.press('Enter');
    const script = account.as(await dialog.locator('pre').innerText());
    expect((await script.get('/tenants')).status).toBe(200);
    await press(page, 'Done');
    await press(page, 'Revoke CI');
    await press(page, 'Revoke token');
    await page.getByText('No personal tokens').waitFor();
    expect((await script.get('/tenants')).status).toBe(401);
  });

  test('someone with no account accepts an invitation, can change nothing as a viewer, and leaves', async () => {
    const [tenant, email] = [await createTenant(), newEmail()];
    await succeeded(tenant.admin.post('/members', { email, role: 'viewer' }));
    const { page } = await openConsole(undefined, await mailedLink(email, 'invitation'));
    await page.getByRole('link', { name: 'Create an account' }).click();
    await enter(page, email, PASSWORD, 'Create account');
    await press(page, 'Accept invitation');

    await page.getByRole('link', { name: 'Settings' }).click();
    expect(await page.getByRole('switch', { name: 'Serve MCP' }).isDisabled()).toBe(true);
    expect(await page.getByRole('main').getByRole('button').count()).toBe(0);
    await page.goto(`/t/${tenant.slug}/settings/lifecycle`);
    await heading(page, 'No access to this page');

    await page.goto('/account/memberships');
    await press(page, `Leave ${tenant.slug}`);
    await press(page, 'Leave tenant');
    await page.getByText('No memberships').waitFor();
  });

  test('the link of `terrace console` signs the operator in', async () => {
    const { url } = await succeeded(operator.post<{ url: string }>('/session/links'));
    const { page } = await openConsole(undefined, url);
    await page.getByRole('button', { name: 'Operator: account menu' }).waitFor();
    expect(page.url()).toBe(new URL('/tenants', url).href);
  });
});
