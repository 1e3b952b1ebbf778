// 300 database-mode tenants on a PostgreSQL with `max_connections = 100`, with the control plane and one runtime at
// their default budgets.
//
// Every tenant gets a write and two reads, all at the same moment. Then as many clients as there are tenants read and
// write to tenants picked at random, while the workers seal the audit logs. One wrong answer fails the run. The
// server's connections are counted four times a second, the benchmark's own among them.
import { inParallel } from '#fair-queue';
import { install } from '../harness/installation.ts';
import { runLoad, type Slice } from '../harness/load.ts';
import { progress, type Scenario } from '../harness/scenario.ts';
import { watchBackends } from './memory.ts';
import { create, get, loadOf, overOneConnection, touch, type ShopRequest } from './requests.ts';
import { openShops, shopSlugs, signIn, stockShops } from './shops.ts';

const MAX_CONNECTIONS = 100;

const readOrWrite: ShopRequest = (shopper, pick) => (pick(5) === 0 ? create : get)(shopper, pick);

export const databases: Scenario = async ({ quick }) => {
  const slugs = shopSlugs(quick ? 40 : 300);
  // Durability has no bearing on connections, and copying a database is slow with it.
  const installation = await install({ max_connections: MAX_CONNECTIONS, fsync: 'off' });
  const { port } = installation.runtime;

  const serve = async (): Promise<Slice> => {
    await openShops(installation, slugs, 'database');
    await stockShops(installation, slugs);
    const shoppers = await signIn(installation, slugs);
    progress(`  loading ${slugs.length} tenants`);
    await inParallel(slugs, slugs.length, (slug) => overOneConnection(port, (ask) => touch(ask, slug)));
    return runLoad(loadOf(port, shoppers, readOrWrite, slugs.length), quick ? 5000 : 20_000);
  };
  const [slice, { clients }] = await watchBackends(installation.databaseUrl, serve());

  return {
    findings: [
      { what: `Connections with ${slugs.length} databases`, value: clients, unit: '', atMost: MAX_CONNECTIONS },
      { what: 'Requests, all answered rightly', value: slice.requests, unit: '' },
      { what: 'Throughput', value: slice.perSecond, unit: 'requests/s' },
      { what: 'p99', value: slice.p99Ms, unit: 'ms' },
    ],
  };
};
