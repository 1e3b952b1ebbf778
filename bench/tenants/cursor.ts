// The last page of a million rows against the first, each 20 rows, newest first, on an index.
//
// The cursor comes from following `nextCursor` through the whole table, which also checks that no row is missed. Ten
// rows share each time, so the key has ties to break. The two pages are then asked for in turns, one at a time.
import { quoteName } from '#sql';
import { install } from '../harness/installation.ts';
import type { Exchange } from '../harness/load.ts';
import type { Scenario } from '../harness/scenario.ts';
import { median } from '../harness/statistics.ts';
import { overOneConnection } from './requests.ts';

const PAGE = 20;
const LARGEST_PAGE = 1000;
const WARM_UP = 500;
const SCHEMA = `
model Event {
  id   Int      @id
  name String
  at   DateTime

  @@index([at(sort: Desc), id])
  @@allow("read", true)
}`;

interface Page {
  readonly items: readonly { readonly id: number }[];
  readonly nextCursor: string | null;
}

export const cursor: Scenario = async ({ quick }) => {
  const rows = quick ? 100_000 : 1_000_000;
  const { terrace, runtime } = await install();
  const tenant = await terrace.createTenant({ slug: 'log', schema: SCHEMA });
  const events = `${quoteName(tenant.namespace)}."Event"`;
  await tenant.sql(`
    INSERT INTO ${events} (id, name, at)
    SELECT n, 'Event ' || n, timestamptz '2026-01-01 00:00Z' - n / 10 * interval '1 second'
      FROM generate_series(1, ${rows}) n`);
  await tenant.sql(`VACUUM ANALYZE ${events}`);

  return overOneConnection(runtime.port, async (ask) => {
    let after: string | null = null;
    for (let seen = 0; seen < rows - PAGE;) {
      const limit = Math.min(LARGEST_PAGE, rows - PAGE - seen);
      after = (JSON.parse((await ask(page(seen, limit, after))).body) as Page).nextCursor;
      seen += limit;
    }

    const [first, last] = [new Array<number>(), new Array<number>()];
    while (first.length < WARM_UP + (quick ? 500 : 3000)) {
      first.push((await ask(page(0, PAGE, null))).ms);
      last.push((await ask(page(rows - PAGE, PAGE, after))).ms);
    }
    const [firstMs, lastMs] = [median(first.slice(WARM_UP)), median(last.slice(WARM_UP))];
    return {
      findings: [
        { what: 'The first page', value: firstMs, unit: 'ms' },
        { what: `The last page of ${rows} rows`, value: lastMs, unit: 'ms' },
        { what: 'Last against first', value: lastMs / firstMs, unit: 'x', atMost: 1.5 },
      ],
    };
  });
};

/** Ids count from 1 in the order of the sort. */
function page(seen: number, limit: number, after: string | null): Exchange {
  return {
    path: `/t/log/api/event?sort=-at&limit=${limit}${after === null ? '' : `&cursor=${after}`}`,
    isRight({ status, body }) {
      if (status !== 200) return false;
      const { items } = JSON.parse(body) as Page;
      return items.length === limit && items.every(({ id }, index) => id === seen + index + 1);
    },
  };
}
