import { chromium, type Browser } from 'playwright-core';
import { createTenant, findBrowser, shared, type TestTenant } from '../../support/index.ts';

const MARKUP = '<img src=x onerror="document.title=1"> [link](https://example.com/) **bold**';
const SCHEMA = `
/// ${MARKUP}
model Note {
  id    Int    @id @default(autoincrement())
  /// ${MARKUP}
  title String @length(min: 3)
}
model Label {
  id Int @id
}`;

const executablePath = findBrowser();

(executablePath ? describe : describe.skip)('the docs page', () => {
  let browser: Browser;
  let tenant: TestTenant;

  beforeAll(async () => {
    [tenant, browser] = await Promise.all([createTenant({ schema: SCHEMA }), chromium.launch({ executablePath })]);
  });
  afterAll(() => browser.close());

  async function open(url: string) {
    const page = await browser.newPage();
    const complaints: string[] = [];
    page.on('pageerror', (error) => complaints.push(error.message));
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    page.on('request', (request) => {
      const { origin, protocol } = new URL(request.url());
      if (protocol !== 'data:' && origin !== new URL(url).origin) complaints.push(request.url());
    });
    await page.goto(url);
    return { page, complaints };
  }

  test('shows the schema’s words as text, and sends a request with a token', async () => {
    const { page, complaints } = await open(`${tenant.url}/docs#Label`);
    await page.getByText('List Label records').waitFor();
    await page.getByRole('button', { name: 'Authorize', exact: true }).click();
    await page.locator('.auth-container input').fill(tenant.key);
    await page.locator('.auth-btn-wrapper .authorize').click();
    await page.locator('.auth-btn-wrapper .btn-done').click();

    await page.getByRole('navigation').getByText('Note').click();
    await page.getByText('Create one Note, or several').click();
    await page.getByRole('button', { name: 'Try it out' }).click();
    const answer = page.waitForResponse((response) => response.request().method() === 'POST');
    await page.getByRole('button', { name: 'Execute' }).click();
    expect(await (await answer).json()).toEqual({ id: 1, title: 'text' });

    expect(await page.locator('.opblock-tag').innerText()).toContain(MARKUP);
    expect(await page.locator('main img, main strong:text("bold"), a[href*="example.com"]').count()).toBe(0);
    expect(complaints).toEqual([]);
  });

  test('works on the tenant’s subdomain', async () => {
    const { page, complaints } = await open(`http://${tenant.slug}.localhost:${new URL(shared.runtimeUrl).port}/docs`);
    await page.getByText('List Note records').click();
    await page.getByRole('button', { name: 'Try it out' }).click();
    const answer = page.waitForResponse((response) => response.url().includes('/api/'));
    await page.getByRole('button', { name: 'Execute' }).click();
    expect(await (await answer).json()).toEqual({ items: [], nextCursor: null });
    expect(complaints).toEqual([]);
  });
});
