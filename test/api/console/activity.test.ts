import { readFile } from 'node:fs/promises';
import type { Page } from 'playwright-core';
import { Webhook } from 'standardwebhooks';
import { createTenant, eventually, signUp, succeeded } from '../../support/index.ts';
import { startReceiver } from '../events/events.fixture.ts';
import { addMember } from '../security/member.fixture.ts';
import { describeConsole, openConsole } from './browser.ts';

const HOSTILE = `<img src=x onerror=alert(1)><script>alert(2)</script>`;
const DIGITS = '12345678901234567890.123456789';
const source = `
/// ${HOSTILE}
model Order {
  id    Int    @id @default(autoincrement())
  note  String
  extra Json?
  @@emit(created)
  @@allow("all", auth() != null)
}
job check(orderId: Int?) {
  @@attempts(1)
  @@cron("0 0 1 1 *")
}`;
const functions = `export async function check(ctx, { orderId }) {
  ctx.log.info(${JSON.stringify(HOSTILE)});
  await ctx.db.order.update(orderId, { note: 'checked' });
}`;

const [owner, viewer] = await Promise.all([signUp(), signUp()]);
const tenant = await createTenant({ owner });
const { admin, service } = tenant;
await succeeded(tenant.deploy(source, { functions }));
await addMember(tenant, viewer, 'viewer');
const user = await tenant.user();
await succeeded(user.post('/api/order', { note: 'first' }));
await succeeded(user.patch('/api/order/1', `{"note": ${JSON.stringify(HOSTILE)}, "extra": ${DIGITS}}`));
const home = `/t/${tenant.slug}/activity`;

const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).last().click();
const follow = (page: Page, name: string) => page.getByRole('link', { name, exact: true }).first().click();
const choose = async (page: Page, menu: string, name: string) => {
  await press(page, menu);
  await page.getByRole('menuitem', { name, exact: true }).click();
};

describeConsole('activity', () => {
  test('a job fails, shows its log and is retried; a webhook delivers, and again with a new secret', async () => {
    const { page, accessible } = await openConsole(owner, `${home}/jobs`);
    const sheet = page.getByRole('dialog');
    await press(page, 'Run a job');
    await page.getByLabel('orderId').fill('2');
    await press(page, 'Run');
    await sheet.getByText(HOSTILE).waitFor();
    await accessible();
    await succeeded(service.post('/api/order', { note: 'second' }));
    await press(page, 'Retry');
    await sheet.getByRole('region', { name: 'Attempt 2' }).getByText('Succeeded').waitFor();
    expect((await service.get('/api/order/2')).body.note).toBe('checked');
    await page.keyboard.press('Escape');
    await page.getByRole('tab', { name: 'Schedules' }).click();
    await press(page, 'Pause check');
    await page.getByRole('button', { name: 'Resume check' }).waitFor();

    const receiver = await startReceiver();
    await follow(page, 'Webhooks');
    await press(page, 'Create webhook');
    await page.getByLabel('URL').fill(receiver.url);
    await page.getByRole('checkbox', { name: 'Order.created' }).click();
    await press(page, 'Create webhook');
    await press(page, 'Done');
    await succeeded(service.post('/api/order', { note: 'third' }));
    const [{ event }] = await receiver.next(1);
    await follow(page, receiver.url);
    await press(page, 'Edit');
    await page.getByLabel('Timeout in seconds').fill('10');
    const webhook = `/webhooks/${page.url().split('/').at(-1)}`;
    await succeeded(admin.patch(webhook, { where: 'id > 0' }));
    await press(page, 'Save');
    await page.getByText('Webhook saved').waitFor();
    expect((await admin.get(webhook)).body).toMatchObject({ timeoutSeconds: 10, where: 'id > 0' });
    await choose(page, 'Actions for the webhook', 'Rotate the secret');
    await press(page, 'Rotate secret');
    const secret = await page.getByText(/^whsec_/).innerText();
    await press(page, 'Done');
    await follow(page, 'Order.created');
    await sheet.getByText('HTTP 204').waitFor();
    await press(page, 'Send again');
    const [again] = await receiver.next(1);
    expect(new Webhook(secret).verify(again.text, again.headers)).toEqual(event);
  });

  test('a backup is taken, verified, carried out and in again, and restored once its name is typed', async () => {
    const { page, accessible } = await openConsole(owner, `${home}/backups`);
    await press(page, 'Back up now');
    await page.getByLabel('Label').fill('Taken');
    await press(page, 'Back up');
    await choose(page, 'Actions for Taken', 'Verify');
    await page.getByText('Its audit chain is intact').waitFor();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      choose(page, 'Actions for Taken', 'Download'),
    ]);
    await press(page, 'Upload');
    const buffer = await readFile(await download.path());
    await page.getByLabel('Archive').setInputFiles({ name: download.suggestedFilename(), mimeType: '', buffer });
    await page.getByLabel('Label').fill('Carried');
    await press(page, 'Upload');

    const { id } = await succeeded(service.post('/api/order', { note: 'since the backup' }));
    await choose(page, 'Actions for Carried', 'Restore');
    await page.getByRole('radio', { name: `Over ${tenant.slug}` }).click();
    expect(await page.getByRole('button', { name: `Overwrite ${tenant.slug}` }).isDisabled()).toBe(true);
    await accessible();
    await page.getByLabel('to confirm').fill(tenant.slug);
    await press(page, `Overwrite ${tenant.slug}`);
    await page.getByText('The backup has been restored').waitFor();
    expect((await service.get(`/api/order/${id}`)).status).toBe(404);
  });

  test('a viewer reads diffs, usage and the API docs as text, finds a forged entry, and can change nothing', async () => {
    const { page, accessible } = await openConsole(viewer, `${home}/audit?model=Order&recordId=1&action=update`);
    const writing = page.getByRole('button', {
      name: /^(Run|Retry|Cancel|Pause|Resume|Back up|Upload|Set a|Actions for)/,
    });
    const shows = async (text: string) => {
      await page.getByText(text).first().waitFor();
      expect([await writing.count(), await page.locator('main :is(img, script), [role=dialog] img').count()]).toEqual([
        0, 0,
      ]);
    };
    const row = page.getByRole('row').filter({ hasText: user.email });
    expect(await row.getByRole('link', { name: 'Order 1' }).getAttribute('href')).toMatch('data/Order?record=1');
    await row.getByRole('link').first().click();
    await page.waitForURL(/entry=/);
    await page.reload();
    await shows(HOSTILE);
    expect(await page.getByRole('table', { name: 'Changed fields' }).getByRole('cell').allInnerTexts()).toEqual([
      'first',
      HOSTILE,
      'null',
      DIGITS,
    ]);
    await accessible();
    await page.keyboard.press('Escape');
    await press(page, 'Verify the chain');
    await shows('The log is intact');
    await tenant.sql(`UPDATE "${tenant.namespace}"._terrace_audit SET actor_id = 'forged' WHERE model = 'Order'`);
    await press(page, 'Verify the chain');
    await follow(page, 'Show the entry');
    await page.getByRole('dialog').getByText('forged').waitFor();
    await page.keyboard.press('Escape');
    await follow(page, 'Admin activity');
    await page.getByRole('row', { name: 'Create an end user' }).getByText(owner.email).waitFor();

    await eventually(async () => (await admin.get('/usage')).body.items[0]?.requests > 0);
    await follow(page, 'Usage');
    await page.locator('.recharts-bar-rectangle path').first().waitFor();
    await accessible();
    await page.getByRole('radio', { name: 'Table' }).click();
    await page.getByRole('columnheader', { name: 'p99' }).waitFor();
    await follow(page, 'API docs');
    await shows(HOSTILE);
    await shows(`${tenant.anonymous.url}/api/order`);
    await follow(page, 'Jobs');
    await page.getByRole('tab', { name: 'Schedules' }).click();
    await shows('0 0 1 1 *');
    await follow(page, 'Backups');
    await shows('Backups are taken only when someone asks');
    expect(await page.getByRole('link', { name: 'Webhooks' }).count()).toBe(0);
  });
});
