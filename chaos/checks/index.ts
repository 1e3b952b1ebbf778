import { inParallel } from '#fair-queue';
import { Client } from '../../test/support/index.ts';
import type { CheckName, Finding } from '../findings.ts';
import { knock } from '../work/strangers.ts';
import type { World } from '../world.ts';
import { checkOperations } from './operations.ts';
import { checkRecords } from './records.ts';
import { checkChain, checkSchema } from './structure.ts';

type Check = readonly [name: CheckName, run: () => Promise<readonly Finding[]>];

/** Looks at an installation that has come to rest. A check that cannot be made has failed. */
export async function checkAll(world: World): Promise<Finding[]> {
  const { site, tenants, traffic, changes } = world;
  const { operator } = site.terrace;
  const fleetRevision = tenants.find(({ inFleet }) => inFleet)?.schema.revision ?? 0;
  const checks: Check[] = [
    ['operations', () => checkOperations(world)],
    ['recovery', () => checkServing(world)],
    ...tenants.flatMap((tenant): Check[] => [
      ['writes', () => checkRecords(tenant)],
      ['chains', () => checkChain(tenant.slug, tenant.admin)],
      ['drift', () => checkSchema(tenant.slug, tenant.admin, tenant.schema.revision)],
    ]),
    ...changes.newcomers.map((slug): Check => {
      const admin = new Client(`${operator.url}/tenants/${slug}`, operator.token);
      return ['drift', () => checkSchema(slug, admin, fleetRevision)];
    }),
  ];
  const found = await inParallel(checks, 4, ([check, run]) =>
    run().catch((error: unknown) => [{ check, text: `The check could not be made. ${String(error)}` }]),
  );
  return [...found.flat(), ...traffic.findings, ...site.services.flatMap(({ findings }) => findings)];
}

/** Each runtime by itself serves every tenant, and refuses it the credentials of the next. */
async function checkServing({ site, tenants, traffic }: World): Promise<Finding[]> {
  const texts: string[] = [];
  for (const { name, url } of site.services) {
    const { status, text } = await new Client(url).get('/readyz');
    if (status !== 200) texts.push(`${name} is not ready: ${text}`);
  }
  for (const { name, url } of site.runtimes) {
    for (const [index, tenant] of tenants.entries()) {
      const door = new Client(`${url}/t/${tenant.slug}`, tenant.user.token);
      const { status, text } = await traffic.send(door, { method: 'GET', path: '/api/entry?limit=1' });
      if (status !== 200) texts.push(`${name} does not serve ${tenant.slug}: ${text}`);
      await knock(traffic, tenants[(index + 1) % tenants.length] ?? tenant, door);
    }
  }
  return texts.map((text) => ({ check: 'recovery', text }));
}
