// Making a tenant with a schema of ten models through the API, against running that schema's DDL and nothing else.
//
// The bare DDL is what a deploy reports for the models, after a CREATE SCHEMA, as one transaction and one round trip on
// an open connection to the same database. It leaves out Terrace's own tables, which the second figure adds. The ways
// take turns, one tenant at a time, with a runtime up and fsync on. The figures are medians of the rounds' ratios.
import { quoteName } from '#sql';
import { createSystemTables } from '#system-tables';
import { succeeded } from '../../test/support/index.ts';
import { install } from '../harness/installation.ts';
import type { Scenario } from '../harness/scenario.ts';
import { median, medianRatio } from '../harness/statistics.ts';
import { overOneConnection, touch } from './requests.ts';
import { SHOP_SCHEMA } from './shop.ts';
import { openShop } from './shops.ts';

const WARM_UP = 10;

export const provisioning: Scenario = async ({ quick }) => {
  const installation = await install();
  const sample = await installation.terrace.createTenant({ slug: 'sample' });
  const { steps } = (await succeeded(sample.deploy(SHOP_SCHEMA))) as { steps: { sql: string }[] };
  const modelsDdl = steps.map(({ sql }) => sql).join(';\n');
  const runDdl = (namespace: string, more: readonly string[]): Promise<unknown> =>
    sample.sql(
      [`CREATE SCHEMA ${quoteName(namespace)}`, ...more, modelsDdl.replaceAll(sample.namespace, namespace)].join(';\n'),
    );

  const rounds: Record<'bare' | 'whole' | 'api', number>[] = [];
  for (let round = -WARM_UP; round < (quick ? 10 : 50); round++) {
    const name = `n${round + WARM_UP}`;
    const times = {
      bare: await timed(() => runDdl(`bare_${name}`, [])),
      whole: await timed(() => runDdl(`whole_${name}`, createSystemTables(`whole_${name}`))),
      api: await timed(() => openShop(installation, `shop-${name}`)),
    };
    await overOneConnection(installation.runtime.port, (ask) => touch(ask, `shop-${name}`));
    if (round >= 0) rounds.push(times);
  }

  const [bare = [], whole = [], api = []] = (['bare', 'whole', 'api'] as const).map((way) =>
    rounds.map((times) => times[way]),
  );
  return {
    findings: [
      { what: 'The bare DDL', value: median(bare), unit: 'ms' },
      { what: 'A tenant with the schema', value: median(api), unit: 'ms' },
      { what: 'Against the bare DDL', value: medianRatio(api, bare), unit: 'x', atMost: 4 },
      { what: "Against the DDL with Terrace's own tables", value: medianRatio(api, whole), unit: 'x' },
    ],
  };
};

async function timed(work: () => Promise<unknown>): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}
