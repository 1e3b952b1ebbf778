import type { Page } from 'playwright-core';
import { createTenant, signUp, succeeded } from '../../support/index.ts';
import { holdingUp } from '../fleets/fleet.fixture.ts';
import { describeConsole, openConsole } from './browser.ts';

const item = (...fields: string[]) =>
  `model Item {\n  id Int @id\n${fields.map((field) => `  ${field}\n`).join('')}}\n`;

const editorOf = (page: Page) => page.getByRole('textbox', { name: 'schema.terrace' });
const press = (page: Page, name: string) => page.getByRole('button', { name, exact: true }).click();
const follow = (page: Page, name: string) => page.getByRole('link', { name, exact: true }).click();

async function openFile(page: Page, name: string, text: string) {
  await page.locator('input[type=file]').setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
  await page.getByText('Draft', { exact: true }).waitFor();
}

describeConsole('the schema pages', () => {
  let owner;
  beforeAll(async () => {
    owner = await signUp();
  });

  test('a draft is completed, checked, kept, merged with a deploy that came between, and deployed', async () => {
    const tenant = await createTenant({ owner, schema: item('name String') });
    const { page, accessible } = await openConsole(owner, `/t/${tenant.slug}/schema?at=2:13`);
    await page.getByText('No problems').waitFor();
    await page.keyboard.type('\nsize Flot');
    await page.getByRole('region', { name: 'Problems' }).getByText('schema.terrace:3:8').waitFor();
    await page.keyboard.press('Backspace');
    await page.getByRole('option', { name: 'Float' }).click();
    await page.keyboard.type('?');
    await press(page, 'Format');
    await editorOf(page)
      .filter({ hasText: /id {3}Int {4}@id/ })
      .waitFor();
    await accessible();

    await succeeded(tenant.deploy(`${item('name String')}\nenum Colour {\n  RED\n}\n`));
    await editorOf(page).press('ControlOrMeta+Home');
    await page.keyboard.insertText('// Just typed\n');
    await page.reload();
    await press(page, 'Merge into my draft');
    await editorOf(page).getByText('Colour').waitFor();
    await follow(page, 'Review and deploy');
    await press(page, 'SQL');
    await page.getByText('ADD COLUMN').first().waitFor();
    await accessible();

    await holdingUp(tenant, async () => {
      await press(page, 'Deploy');
      await page.waitForURL(/deploys\/[\da-f-]{36}$/);
      await page.getByRole('progressbar').waitFor();
    });
    await page.reload();
    await page.getByText('Version 3 was deployed').waitFor();
    expect((await tenant.admin.get('/deployments/3')).body.source).toMatch(/Just typed[^]*size Float\?[^]*enum Colour/);
  });

  test('rows in the way block a plan, a drop needs the slug typed, and a rollback brings the data back', async () => {
    const tenant = await createTenant({ owner, schema: item('name String', 'note String?') });
    const rows = [1, 2].map((id) => ({ id, name: 'Same', note: '<b>kept</b>' }));
    await succeeded(tenant.service.post('/api/item', rows));
    const { page, accessible } = await openConsole(owner, `/t/${tenant.slug}/schema`);
    await openFile(page, 'schema.prisma', item('name String @unique', 'remark String?'));
    await follow(page, 'Review and deploy');
    await page.getByText('Existing rows are in the way').waitFor();
    expect(await page.getByRole('button', { name: 'Deploy', exact: true }).count()).toBe(0);
    await follow(page, '2');
    await page.getByRole('dialog', { name: 'Same' }).getByText('Item 2').waitFor();
    await page.goBack();
    await page.getByText('Existing rows are in the way').waitFor();

    await succeeded(tenant.service.patch('/api/item/2', { name: 'Other' }));
    await press(page, 'Check again');
    await page.getByRole('checkbox', { name: 'Allow destructive steps' }).check();
    expect(await page.getByRole('button', { name: 'Deploy', exact: true }).isDisabled()).toBe(true);
    await page.getByLabel(`Type ${tenant.slug} to confirm`).fill(tenant.slug);
    await press(page, 'Deploy');
    await page.getByText('Version 2 was deployed').waitFor();

    await page.goto(`/t/${tenant.slug}/deploys/dropped`);
    await press(page, 'Actions for Item.note');
    await page.getByRole('menuitem', { name: 'Restore' }).click();
    await page.getByLabel('Into the field').selectOption('remark');
    await press(page, 'Restore');
    await page.getByText('Restored 2 rows').waitFor();
    expect((await tenant.service.get('/api/item/1')).body).toEqual({ id: 1, name: 'Same', remark: '<b>kept</b>' });

    await follow(page, 'History');
    await page.getByRole('row', { name: 'Version 2' }).getByText(owner.email).waitFor();
    await accessible();
    await follow(page, 'Version 1');
    await follow(page, 'Roll back to this version');
    await page.getByRole('checkbox', { name: 'Allow destructive steps' }).check();
    await page.getByLabel(`Type ${tenant.slug} to confirm`).fill(tenant.slug);
    await press(page, 'Roll back');
    await page.getByText('Version 3 was deployed').waitFor();
    expect((await tenant.service.get('/api/item/1')).body).toEqual(rows[0]);

    await tenant.sql(`ALTER TABLE "${tenant.namespace}"."Item" ADD stray text`);
    await page.goto(`/t/${tenant.slug}/deploys/drift`);
    await page.getByRole('row', { name: 'stray' }).getByText('extra').waitFor();
  });

  test('the diagram leads from model to model, and a procedure is called with every digit', async () => {
    const tenant = await createTenant({ owner });
    const source = `${item('parts Part[]')}
      model Part {
        id     Int  @id
        itemId Int
        item   Item @relation(fields: [itemId], references: [id])
      }
      procedure echo(value: Json, times: Int @range(min: 1)): Json`;
    const functions = `export function echo({ log }, { value }) { log.info('<i>heard</i>'); return value; }`;
    await succeeded(tenant.deploy(source, { functions }));
    const { page, accessible, allow } = await openConsole(owner, `/t/${tenant.slug}/diagram`);
    await page.getByRole('application').getByTitle('Part').click();
    await page.getByRole('complementary', { name: 'Part' }).getByRole('link', { name: 'Item' }).click();
    await page.getByRole('complementary', { name: 'Item' }).getByText('has many').waitFor();
    await accessible();

    allow(422);
    await follow(page, 'Procedures');
    await page.getByLabel('value').fill('[12345678901234567890.5]');
    await page.getByLabel('times').fill('0');
    await press(page, 'Call echo');
    await page.getByText('at least 1').waitFor();
    await page.getByLabel('times').fill('1');
    await press(page, 'Call echo');
    await page.locator('pre', { hasText: '12345678901234567890.5' }).waitFor();
    await page.getByText('<i>heard</i>').waitFor();
  });
});
