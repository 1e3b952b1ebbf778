// Making a tenant with a schema of ten models through the API, against running that schema's DDL and nothing else.
// A member of a fleet takes one request. Any other tenant takes two: it is made, and the schema is deployed.
//
// The bare DDL is what a deploy reports for the models, after a CREATE SCHEMA, as one transaction and one round trip on
// an open connection to the same database. It leaves out Terrace's own tables, which the last figure adds. The ways
// take turns, one tenant at a time, with a runtime up and fsync on. The figures are medians of the rounds' ratios.
import { quoteName } from '#sql';
import { createSystemTables } from '#system-tables';
import { succeeded } from '../../test/support/index.ts';
import { install } from '../harness/installation.ts';
import type { Scenario } from '../harness/scenario.ts';
import { median, medianRatio, timed } from '../harness/statistics.ts';
import { overOneConnection, touch } from './requests.ts';
import { SHOP_SCHEMA } from './shop.ts';
import { joinFleet, openShops } from './shops.ts';

const WARM_UP = 10;

type Way = 'bare' | 'whole' | 'member' | 'deployed';

export const provisioning: Scenario = async ({ quick }) => {
  const installation = await install();
  await openShops(installation, ['first']);
  const sample = await installation.terrace.createTenant({ slug: 'sample' });
  const { steps } = (await succeeded(sample.deploy(SHOP_SCHEMA))) as { steps: { sql: string }[] };
  const modelsDdl = steps.map(({ sql }) => sql).join(';\n');
  const runDdl = (namespace: string, more: readonly string[]): Promise<unknown> =>
    sample.sql(
      [`CREATE SCHEMA ${quoteName(namespace)}`, ...more, modelsDdl.replaceAll(sample.namespace, namespace)].join(';\n'),
    );

  const rounds: Record<Way, number>[] = [];
  for (let round = -WARM_UP; round < (quick ? 10 : 50); round++) {
    const name = `n${round + WARM_UP}`;
    const times = {
      bare: await timed(() => runDdl(`bare_${name}`, [])),
      whole: await timed(() => runDdl(`whole_${name}`, createSystemTables(`whole_${name}`))),
      member: await timed(() => joinFleet(installation, `member-${name}`)),
      deployed: await timed(async () => {
        const { operator } = installation.terrace;
        await succeeded(operator.post('/tenants?wait=true', { slug: `own-${name}`, mode: 'schema' }));
        await succeeded(operator.post(`/tenants/own-${name}/deployments?wait=true`, { source: SHOP_SCHEMA }));
      }),
    };
    for (const slug of [`member-${name}`, `own-${name}`])
      await overOneConnection(installation.runtime.port, (ask) => touch(ask, slug));
    if (round >= 0) rounds.push(times);
  }

  const times = (way: Way): number[] => rounds.map((round) => round[way]);
  const ratio = (way: Way, to: Way): number => medianRatio(times(way), times(to));
  return {
    findings: [
      { what: 'The bare DDL', value: median(times('bare')), unit: 'ms' },
      { what: 'A member of a fleet', value: median(times('member')), unit: 'ms' },
      { what: 'A member against the bare DDL', value: ratio('member', 'bare'), unit: 'x', atMost: 4 },
      { what: 'A tenant and a deploy against the bare DDL', value: ratio('deployed', 'bare'), unit: 'x', atMost: 4 },
      { what: "A member against the DDL with Terrace's own tables", value: ratio('member', 'whole'), unit: 'x' },
    ],
  };
};
