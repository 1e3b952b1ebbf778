import { NestFactory } from '@nestjs/core';
import { loadConfig } from '#config';
import { Host, withHost } from '#host';
import { Registry } from '#registry';
import { controlPlaneModule } from '../../../apps/control-plane/control-plane.module.ts';
import { ArtifactRetention } from '../../../apps/control-plane/deployments/artifact-retention.ts';
import { createDatabase, startTerrace, succeeded } from '../../support/index.ts';

const notes = (fields) => `model Note {\n id Int @id\n ${fields}\n}`;

test('the sweep purges what is older than a tenant allows, and nothing of a tenant that set no age', async () => {
  const { env, terrace } = await startTerrace('control-plane', { DATABASE_URL: await createDatabase() });
  const withArtifacts = async () => {
    const tenant = await terrace.createTenant({ schema: notes('old Int?\n recent Int?') });
    await succeeded(tenant.deploy(notes(''), { allow: ['destructive'] }));
    await tenant.sql(
      `UPDATE "${tenant.namespace}"._terrace_artifacts SET created_at = now() - interval '31 days' WHERE field = 'old'`,
    );
    return tenant;
  };
  const [limited, unlimited] = [await withArtifacts(), await withArtifacts()];
  await succeeded(limited.admin.patch('/settings', { artifacts: { retentionDays: 30 } }));

  const host = new Host(loadConfig({ ...env, TERRACE_LOG_LEVEL: 'silent' }));
  const registry = await Registry.open(host.config.databaseUrl);
  const module = withHost(host, controlPlaneModule(host, registry, { workers: false }));
  const application = await NestFactory.createApplicationContext(module, { logger: false, abortOnError: false });
  try {
    await application.get(ArtifactRetention).sweep();
  } finally {
    await application.close();
    await registry.close();
    await host.close();
  }

  const kept = async ({ admin }) => (await succeeded(admin.get('/artifacts'))).items.map(({ field }) => field).sort();
  expect([await kept(limited), await kept(unlimited)]).toEqual([['recent'], ['old', 'recent']]);
});
