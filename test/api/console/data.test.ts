import { readFile } from 'node:fs/promises';
import type { Download, Page } from 'playwright-core';
import sharp from 'sharp';
import { KINDS } from '../../../apps/console/data/kinds.fixture.ts';
import { createTenant, eventually, signUp, succeeded } from '../../support/index.ts';
import { addMember } from '../security/member.fixture.ts';
import { describeConsole, openConsole } from './browser.ts';

const HOSTILE = `<img src=x onerror="alert(1)"><b>bold</b>`;
const [SERIAL, PRICE, MADE_AT] = ['9007199254740993', '12345678901234567890.1234567890', '2026-03-01T23:30:00.123456Z'];
const SPECS = '{"big":12345678901234567890123,"fine":1.50,"__proto__":1}';

const [owner, viewer] = await Promise.all([signUp(), signUp()]);
const tenant = await createTenant({ owner, schema: KINDS });
const { service } = tenant;
const [user] = await Promise.all([tenant.user(), addMember(tenant, viewer, 'viewer')]);
const DATA = `/t/${tenant.slug}/data`;

await succeeded(service.post('/api/maker', [{ name: 'Acme' }, { name: 'Globex' }]));
await succeeded(service.post('/api/tag', [{ name: 'red' }, { name: 'a/b, c' }]));
await succeeded(
  service.post('/api/item', [
    { name: HOSTILE, serial: SERIAL, price: PRICE, madeAt: MADE_AT, makerId: 1, cost: 7, status: 'LIVE' },
    { name: 'Mine', ownerId: user.id },
    ...Array.from({ length: 248 }, (_, index) => ({ name: `Item ${index + 3}`, stock: index + 3 })),
  ]),
);
await succeeded(service.patch('/api/item/1', `{"specs":${SPECS}}`));

const item = (id: number | string) => succeeded(service.get(`/api/item/${id}`));
const button = (within: Page | ReturnType<Page['locator']>, name: string) =>
  within.getByRole('button', { name, exact: true });
const box = (page: Page, name: string) => page.getByRole('dialog').getByRole('textbox', { name, exact: true });
const fieldRow = (page: Page, name: string) => page.locator(`[data-field=${name}]`);
const cell = (page: Page, name: string) => page.getByRole('gridcell', { name, exact: true });
const counted = (page: Page, text: string) =>
  page.getByLabel('Number of records').getByText(text, { exact: true }).waitFor();
const activeText = async (page: Page) =>
  page.locator(`[id="${await page.getByRole('grid').getAttribute('aria-activedescendant')}"]`).textContent();

/** The request that an action sends. */
async function sent(page: Page, method: string, action: () => Promise<unknown>) {
  const [response] = await Promise.all([
    page.waitForResponse((each) => each.request().method() === method && each.url().startsWith(tenant.url)),
    action(),
  ]);
  return { status: response.status(), body: response.request().postData(), headers: response.request().headers() };
}

async function pick(page: Page, picker: string, search: string, option: string) {
  await page.getByRole('button', { name: new RegExp(`^${picker}(:|$)`) }).click();
  await page.getByRole('combobox', { name: `Search: ${picker}` }).fill(search);
  await page.getByRole('option', { name: option }).first().click();
}

describeConsole('the data pages', () => {
  test('the grid pages, filters and sorts, keeps that in its URL, and shows stored text as text', async () => {
    const { page, accessible } = await openConsole(owner, DATA);
    await page.getByRole('table', { name: 'Models' }).getByRole('link', { name: 'Item' }).click();
    await counted(page, '250 records');
    for (const text of [HOSTILE, SERIAL, PRICE]) await cell(page, text).waitFor();
    expect(await page.locator('[role=grid] :is(img, b)').count()).toBe(0);
    await accessible();

    await cell(page, 'Mine').click();
    await page.keyboard.press('ArrowDown');
    expect(await activeText(page)).toBe('Item 3');
    await eventually(async () => {
      await page.keyboard.press('Control+ArrowDown');
      expect(await activeText(page)).toBe('Item 250');
    });
    expect(await page.getByRole('row').count()).toBeLessThan(60);
    await page.keyboard.press('Shift+ArrowRight');
    await page.waitForURL(/width=name/);

    await button(page, 'Filter').click();
    await pick(page, 'Field', 'stock', 'stock');
    await page.getByLabel('Operator').selectOption('gt');
    await page.getByLabel('Value', { exact: true }).fill('240');
    await button(page, 'Apply').click();
    await counted(page, '10 records');
    await page.getByRole('button', { name: /^stock Int/ }).click();
    await page.locator('[aria-sort=ascending]').getByRole('button').first().click();
    await page.getByLabel('Search Item').fill('item 24');
    await counted(page, '9 records');

    await page.reload();
    await counted(page, '9 records');
    expect(await page.getByRole('row').nth(1).textContent()).toContain('Item 249');
    await page.getByRole('link', { name: 'Copy request' }).click();
    await button(page, 'Copy the request').click();
    const lines = `-H "Authorization: Bearer $SERVICE_KEY" \\\n  -d 'stock__gt=240'`;
    await eventually(async () => expect(await page.evaluate('navigator.clipboard.readText()')).toContain(lines));
  });

  test('an edit sends only what changed, keeps every digit, survives a 412, and is audited as the person', async () => {
    const { page, allow, accessible } = await openConsole(owner, `${DATA}/Item?record=1`, {
      timezoneId: 'Asia/Kathmandu',
    });
    allow(412, 422);
    expect(await box(page, 'madeAt').inputValue()).toBe(MADE_AT);
    await fieldRow(page, 'specs').getByText('12345678901234567890123').waitFor();
    await accessible();

    await box(page, 'serial').fill('9223372036854775807');
    await box(page, 'stock').fill('-1');
    await button(page, 'Save').click();
    await fieldRow(page, 'stock').getByRole('alert').getByText('at least 0').waitFor();
    await box(page, 'stock').fill('4');
    await button(fieldRow(page, 'notes'), 'Set empty: notes').click();
    await box(page, 'specs').fill(SPECS.replace('123,', '124,'));
    await pick(page, 'makerId', 'glob', 'Globex');
    await button(page, 'Close').last().click();
    await button(page, 'Stay').click();

    await succeeded(service.patch('/api/item/1', { stock: 9, weight: 2.5 }));
    expect((await sent(page, 'PATCH', () => button(page, 'Save').click())).status).toBe(412);
    await button(page, 'Take their stock').click();
    const { status, body } = await sent(page, 'PATCH', () => button(page, 'Save').click());
    expect([status, body]).toEqual([
      200,
      expect.stringMatching(/^{"notes":"","serial":"9223372036854775807","specs":{.*},"makerId":2}$/),
    ]);
    const stored = await service.get('/api/item/1');
    expect(stored.body).toMatchObject({ stock: 9, weight: 2.5, price: PRICE, madeAt: MADE_AT });
    expect(stored.text.replaceAll(' ', '')).toContain(SPECS.replace('123,', '124,'));

    const [entry] = (await succeeded(tenant.admin.get('/audit?model=Item&recordId=1'))).items;
    expect(entry.actor).toEqual({ type: 'account', id: (await succeeded(owner.get('/account'))).id });
    await page.getByRole('tab', { name: 'History' }).click();
    const latest = page.getByRole('listitem').filter({ hasText: '9223372036854775807' });
    await latest.getByText(owner.email).waitFor();

    await page.getByRole('tab', { name: 'Related' }).click();
    await pick(page, 'Link to tags', 'a/b', 'a/b, c');
    await page.getByRole('link', { name: /^a\/b, c/ }).click();
    await page.getByRole('dialog', { name: 'a/b, c' }).getByRole('tab', { name: 'Related' }).click();
    expect((await sent(page, 'DELETE', () => button(page, `Unlink ${HOSTILE}`).click())).status).toBe(204);
    expect((await succeeded(service.get('/api/item/1/tags'))).items).toEqual([]);
  });

  test('a record is created with a file, duplicated, edited in its cell, deleted in bulk and restored', async () => {
    const { page, allow } = await openConsole(owner, `${DATA}/Item?filter=ownerId:eq:new&new=true`);
    allow(422);
    await button(page, 'Create Item').click();
    await fieldRow(page, 'name').getByText('A value is required.').waitFor();
    await box(page, 'name').fill('Lamp');
    await button(fieldRow(page, 'labels'), 'Add item').click();
    await page.keyboard.type('a, b');
    await fieldRow(page, 'photo').scrollIntoViewIfNeeded();
    const buffer = await sharp({ create: { width: 8, height: 8, channels: 3, background: 'teal' } })
      .png()
      .toBuffer();
    await fieldRow(page, 'photo')
      .locator('[type=file]')
      .setInputFiles({ name: '<b>.png', mimeType: 'image/png', buffer });
    await eventually(async () =>
      expect(
        await fieldRow(page, 'photo')
          .locator('img')
          .evaluate((image) => image.naturalWidth),
      ).toBeGreaterThan(0),
    );
    const [download] = await Promise.all([nextDownload(page), button(page, 'Download <b>.png').click()]);
    expect(download).toEqual(buffer);
    await button(page, 'Create Item').click();

    await button(page, 'Actions').click();
    await page.getByRole('menuitem', { name: 'Duplicate' }).click();
    await button(page, 'Create Item').click();
    await page.waitForURL(/record=/);
    await page.getByRole('dialog', { name: 'Lamp' }).getByRole('button', { name: 'Close' }).last().click();
    await counted(page, '2 records');
    const made = (await succeeded(service.get('/api/item?ownerId=new'))).items;
    expect(made).toMatchObject(
      Array(2).fill({ name: 'Lamp', labels: ['a, b'], notes: null, stock: 0, photo: made[0].photo }),
    );

    await cell(page, 'Lamp').first().dblclick();
    await box(page, 'name').fill('Lantern');
    expect((await sent(page, 'PATCH', () => page.keyboard.press('Enter'))).headers['if-match']).toMatch(/^"1-/);
    await cell(page, 'Lantern').waitFor();

    await page.getByLabel('Select the loaded records').click();
    await button(page, 'Update a field').click();
    await page.getByLabel('Field', { exact: true }).selectOption('stock');
    await box(page, 'stock').fill('12');
    await button(page, 'Update').click();
    await page.getByText('2 records updated').waitFor();
    await page.getByLabel('Search Item').waitFor();
    await page.getByLabel('Select the loaded records').click();
    await button(page, 'Delete').click();
    await button(page.getByRole('dialog'), 'Delete').click();
    await page.getByText('No records match').waitFor();
    await page.getByRole('radio', { name: 'Trash' }).click();
    await page.getByLabel(`Select Item ${made[0].id}`).click();
    await button(page, 'Restore').click();
    await page.getByText('1 record restored').waitFor();
    expect(await item(made[0].id)).toMatchObject({ name: 'Lantern', stock: 12 });

    await page.getByRole('link', { name: 'Files' }).click();
    await page.getByRole('link', { name: /^<b>\.png/ }).click();
    await page.getByRole('link', { name: 'Lantern' }).waitFor();
    await box(page, 'Folder').fill('photos/2026');
    await sent(page, 'PATCH', () => button(page, 'Save').click());
    await button(page, 'Close').click();
    await page.getByRole('link', { name: /^photos 1 file/ }).waitFor();
  });

  test('an import is previewed, mapped and tried first, and an export has the filters', async () => {
    const { page, allow, accessible } = await openConsole(owner, `${DATA}/Item?dialog=import`);
    allow(422);
    const buffer = Buffer.from('Title,Made on,Stock,Extra\nFirst,03/04/2025,900,x\nSecond,05/04/2025,many,y\n');
    await page.locator('[type=file]').setInputFiles({ name: 'items.csv', mimeType: 'text/csv', buffer });
    await page.getByLabel('Field for Title').selectOption('name');
    await button(page, 'Leave it out').click();
    await button(page, 'Dry run').click();
    await button(page, 'Dates: Day first').click();
    await page
      .getByRole('table', { name: 'Errors' })
      .getByRole('row', { name: /^3 3 stock Expected a number/ })
      .waitFor();
    await accessible();
    await page.getByLabel('A row with an error').selectOption('true');
    await button(page, 'Import').click();
    await page.getByText('1 row imported').waitFor();

    const hidden = 'id,notes,serial,price,weight,featured,status,madeAt,opensAt,specs,place,digest,labels,photo';
    await page.goto(`${DATA}/Item?filter=stock:gte:250&sort=-stock&hide=${hidden}&dialog=export`);
    const [file] = await Promise.all([nextDownload(page), button(page, 'Export').click()]);
    const rows = file
      .toString()
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(',').slice(0, 3).join());
    expect(rows).toEqual(['name,stock,madeOn', 'First,900,2025-04-03', 'Item 250,250,']);
  });

  test('a viewer reads and exports, has no control that writes, and can view as another', async () => {
    const { page } = await openConsole(viewer, `${DATA}/Item?filter=id:lte:5`);
    await page.getByLabel('Select Item 2').click();
    const writing = page.locator(':is(a, button):visible', {
      hasText: /^(New|Import|Update|Delete|Save|Upload|Link|Set null)/,
    });
    expect(await writing.count()).toBe(0);
    await button(page, 'Export selected').click();
    const [file] = await Promise.all([nextDownload(page), button(page, 'Export').click()]);
    expect(file.toString().trim().split('\n').slice(1)).toEqual([expect.stringMatching(/^2,Mine,/)]);
    await button(page, 'Close').click();
    await cell(page, HOSTILE).dblclick();
    await fieldRow(page, 'cost').getByText('7').waitFor();
    expect(await writing.or(page.getByRole('dialog').getByRole('textbox')).count()).toBe(0);
    await button(page, 'Close').last().click();

    await button(page, 'View as').click();
    await pick(page, 'User', user.email, user.email);
    await page.getByRole('region', { name: 'Viewing as' }).getByText(user.email).waitFor();
    await counted(page, '2 records');
    await button(page, 'View as').click();
    await button(page, 'An anonymous caller').click();
    await counted(page, '1 record');
    await page.getByLabel('Open Item 1').click();
    await fieldRow(page, 'price').getByText(PRICE).waitFor();
    expect(await fieldRow(page, 'cost').count()).toBe(0);
  });
});

/** A download starts in a tab of its own. */
async function nextDownload(page: Page) {
  const download = await new Promise<Download>((resolve) => {
    page.once('download', resolve);
    page.context().once('page', (tab) => tab.once('download', resolve));
  });
  return readFile(await download.path());
}
