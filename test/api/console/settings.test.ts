import type { Page } from 'playwright-core';
import { createTenant, publishTxt, shared, signUp, succeeded, uniqueName } from '../../support/index.ts';
import { describeConsole, openConsole } from './browser.ts';

const schema = 'model Note {\n  id Int @id\n}';

const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();

describeConsole("a tenant's settings", () => {
  test('a bad value is explained beside its field, and good ones reach the API', async () => {
    const owner = await signUp();
    const tenant = await createTenant({ owner, schema });
    const { page, allow, accessible } = await openConsole(owner, `/t/${tenant.slug}/settings/network`);
    allow(422);
    const save = (card: string) =>
      page.getByRole('region', { name: card }).getByRole('button', { name: 'Save' }).click();

    await page.getByLabel('Allowed origins').fill('app.example.com/path');
    await save('CORS');
    await page.getByRole('region', { name: 'CORS' }).getByRole('alert').waitFor();
    expect(await page.getByLabel('Allowed origins').getAttribute('aria-invalid')).toBe('true');
    await accessible();
    await press(page, 'Remove app.example.com/path');
    await page.getByLabel('Allowed origins').fill('https://app.example.com');
    await save('CORS');
    await page.getByText('CORS saved').waitFor();

    await page.getByRole('switch', { name: 'In maintenance' }).check();
    await page.getByLabel('Message for callers').fill('Back at noon.');
    await save('Maintenance');
    await page.getByText('Maintenance saved').waitFor();
    const { status, body, headers } = await tenant.service.get('/api/note', undefined, {
      origin: 'https://app.example.com',
    });
    expect([status, body]).toMatchObject([503, { detail: 'Back at noon.' }]);
    expect(headers['access-control-allow-origin']).toBe('https://app.example.com');

    const domain = `${uniqueName()}.example.com`;
    await page.getByRole('link', { name: 'Domains' }).click();
    await press(page, 'Add domain');
    await page.getByRole('textbox', { name: 'Domain' }).fill(domain);
    await page.keyboard.press('Enter');
    await page.getByText('Publish this TXT record').waitFor();
    const [name, value] = await page.getByRole('definition').allInnerTexts();
    publishTxt(shared.dataDir, name.trim(), [[value.trim()]]);
    await press(page, 'Verify');
    await page.getByText(`${domain} is verified`).waitFor();
  });

  test('an owner suspends, resumes, deletes, restores, clones and erases', async () => {
    const owner = await signUp();
    const tenant = await createTenant({ owner, schema });
    await succeeded(tenant.service.post('/api/note', { id: 1 }));
    const served = async () => (await tenant.service.get('/api/note')).status;
    const { page } = await openConsole(owner, `/t/${tenant.slug}/settings/lifecycle`);

    await press(page, 'Suspend…');
    await press(page, 'Suspend');
    const banner = page.getByRole('status').filter({ hasText: 'Suspended by an owner' });
    await banner.waitFor();
    expect(await served()).toBe(403);
    await banner.getByRole('button', { name: 'Resume' }).click();

    await banner.waitFor({ state: 'detached' });
    await press(page, 'Delete…');
    expect(await page.getByRole('button', { name: 'Delete tenant' }).isDisabled()).toBe(true);
    await page.getByLabel('to confirm').fill(tenant.slug);
    await press(page, 'Delete tenant');
    await page.getByText('This tenant is deleted.').waitFor();
    expect(await served()).toBe(404);
    await press(page, 'Restore');

    await press(page, 'Clone…');
    expect(await served()).toBe(200);
    await press(page, 'Clone');
    await page.getByRole('heading', { name: `${tenant.slug}-staging` }).waitFor();
    expect((await owner.get(`/tenants/${tenant.slug}-staging`)).body).toMatchObject({ status: 'active', version: 1 });

    await succeeded(tenant.admin.delete(''));
    await page.goto(`/t/${tenant.slug}/settings/lifecycle`);
    await press(page, 'Erase…');
    await page.getByLabel('to confirm').fill(tenant.slug);
    await press(page, 'Erase for good');
    await page.getByText(`${tenant.slug} is erased`).waitFor();
    expect((await tenant.admin.get('')).status).toBe(404);
  });
});

describeConsole('the frame', () => {
  test('works by keyboard, keeps the theme, and fits a phone', async () => {
    const owner = await signUp();
    const [one, two] = await Promise.all([createTenant({ owner }), createTenant({ owner })]);
    const { page, accessible } = await openConsole(owner, `/t/${one.slug}`);
    const goTo = async (text: string, option: string) => {
      await page.keyboard.press('ControlOrMeta+k');
      await page.getByRole('combobox', { name: 'Go to' }).fill(text);
      await page.getByRole('option', { name: option, selected: true }).waitFor();
      await page.keyboard.press('Enter');
      await page.getByRole('dialog').waitFor({ state: 'detached' });
    };
    await page.getByText('No models yet').waitFor();
    await page.keyboard.press('Tab');
    expect(await page.locator(':focus').innerText()).toBe('Skip to content');

    await goTo('cors', 'Network');
    await page.locator('main:focus').getByText('IP allow-list').waitFor();
    expect(await page.title()).toBe(`Network · Settings · ${one.slug} · Terrace`);
    await goTo('dark', 'Use the dark theme');

    await page.setViewportSize({ width: 390, height: 800 });
    await page.reload();
    await press(page, 'Open the menu');
    await page.getByRole('button', { name: 'switch tenant' }).click();
    await page.getByRole('option', { name: two.slug }).click();
    await page.getByRole('heading', { name: two.slug }).waitFor();
    await page.getByText('No models yet').waitFor();
    expect(await page.evaluate('getComputedStyle(document.body).colorScheme')).toBe('dark');
    expect(await page.evaluate('main.scrollWidth')).toBe(390);
    await accessible();
    await page.goBack();
    await page.getByText('IP allow-list').waitFor();
    expect(await page.getByRole('dialog').count()).toBe(0);
  });
});
