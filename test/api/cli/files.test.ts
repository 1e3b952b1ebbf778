import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTenant, temporaryFolder } from '../../support/index.ts';
import { PNG } from '../files/files.fixture.ts';
import { asOperator, failing, printing, terraceWith } from './cli.fixture.ts';

test('a file goes up, is listed, and comes down converted', async () => {
  const tenant = await createTenant({ schema: 'model Photo {\n id Int @id\n image File\n}' });
  const cwd = temporaryFolder();
  const terrace = terraceWith({ ...asOperator, TERRACE_TOKEN: tenant.key, TERRACE_TENANT: tenant.slug }, cwd);
  writeFileSync(join(cwd, 'dot.png'), PNG);

  const { id } = await terrace.json('file upload dot.png --folder a/b --tags x,y');
  expect(await terrace('file list --under a --tags y')).toMatchObject(printing(`${id} +dot.png +a/b +image/png +70 `));
  await terrace.json(`file download ${id} --format webp -o dot.webp`);
  expect(readFileSync(join(cwd, 'dot.webp'), 'latin1')).toContain('WEBP');
  expect(await terrace('file sweep --immediate')).toMatchObject(failing('--yes'));
});
