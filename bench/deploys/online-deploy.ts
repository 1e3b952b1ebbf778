import { setTimeout as pause } from 'node:timers/promises';
import { qualify } from '#sql';
import { succeeded, type TestTenant } from '../../test/support/index.ts';
import { install } from '../harness/installation.ts';
import { runLoad, type Load } from '../harness/load.ts';
import { progress, type Scenario } from '../harness/scenario.ts';
import { rounded, seededPicker } from '../harness/statistics.ts';

const CONNECTIONS = 8;
/** The load runs this long before and after each deploy. */
const MARGIN_MS = 1000;

/** Each deploy keeps the lines of those before it. */
const CHANGES = {
  'Add a column': 'subtitle String?',
  'Add an index': '@@index([title])',
  'Backfill a required column': 'slug String @default("") @backfill(lower(title))',
};

function schemaWith(lines: readonly string[]): string {
  const all = ['id Int @id @default(autoincrement())', 'title String', 'views Int @default(0)', ...lines];
  return `model Post {\n  ${all.join('\n  ')}\n}`;
}

/** Changes a large table while clients read and write it as fast as they can. */
export const onlineDeploy: Scenario = async ({ quick }) => {
  const rows = quick ? 30_000 : 1_000_000;
  const { terrace, runtime } = await install();
  const tenant = await terrace.createTenant({ schema: schemaWith([]) });
  const posts = qualify(tenant.namespace, 'Post');
  progress(`Writing ${rows} rows`);
  await tenant.sql(`INSERT INTO ${posts} (title) SELECT 'Post ' || md5(n::text) FROM generate_series(1, ${rows}) AS n`);
  await tenant.sql(`VACUUM ANALYZE ${posts}`);

  let failed = 0;
  const load = mixedLoad(tenant, runtime.port, rows, () => failed++);
  await runLoad(load, 2 * MARGIN_MS);

  const table = [];
  const deploys = Object.keys(CHANGES).map((name, at) => ({
    name,
    run: () => succeeded(tenant.deploy(schemaWith(Object.values(CHANGES).slice(0, at + 1)), { allow: ['slow'] })),
  }));
  for (const { name, run } of [{ name: 'No deploy', run: () => pause(MARGIN_MS) }, ...deploys]) {
    progress(name);
    const before = failed;
    const ended = new AbortController();
    const [slice, ms] = await Promise.all([
      runLoad(load, Infinity, ended.signal),
      amidst(run).finally(() => ended.abort()),
    ]);
    table.push({
      Change: name,
      Seconds: rounded(ms / 1000, 2),
      Requests: slice.requests,
      Failed: failed - before,
      'p99, ms': rounded(slice.p99Ms),
      'Longest, ms': rounded(slice.maxMs),
    });
  }

  const unfilled = await tenant.sql(`SELECT FROM ${posts} WHERE id <= ${rows} AND slug <> lower(title) LIMIT 1`);
  if (unfilled.length > 0) throw new Error('The backfill missed rows.');
  const longest = Math.max(...table.slice(1).map((row) => row['Longest, ms']));
  return {
    table,
    findings: [
      { what: `Failed requests, on ${rows.toLocaleString('en-US')} rows`, value: failed, unit: '', atMost: 0 },
      { what: 'Longest stall', value: longest, unit: 'ms', atMost: 1000 },
    ],
  };
};

/** Three reads to each update and each create, all over the table. A failure is counted, and the load goes on. */
function mixedLoad({ slug, key: token }: TestTenant, port: number, rows: number, onFailure: () => void): Load {
  const pick = seededPicker(5);
  const posts = `/t/${slug}/api/post`;
  return {
    port,
    connections: CONNECTIONS,
    next() {
      const path = `${posts}/${pick(rows) + 1}`;
      const writes = [
        { method: 'PATCH', path, body: '{"views":{"increment":1}}' },
        { method: 'POST', path: posts, body: '{"title":"New post"}' },
      ] as const;
      return {
        ...(writes[pick(5)] ?? { path }),
        token,
        isRight({ status }) {
          if (status >= 300) onFailure();
          return true;
        },
      };
    },
  };
}

async function amidst(work: () => Promise<unknown>): Promise<number> {
  await pause(MARGIN_MS);
  const started = performance.now();
  await work();
  const ms = performance.now() - started;
  await pause(MARGIN_MS);
  return ms;
}
