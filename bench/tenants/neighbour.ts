// One tenant floods slow queries while another, on the same runtime and database, reads by id.
//
// The flood is 32 clients that each search 300,000 rows with no index, again and again. The neighbour is two clients.
// Each round has a quiet slice and a flooded one, which begins when the flood has had its first answers: until one of
// its statements ends, nothing shows that they are slow. The figure is the median of the rounds' ratios.
import { quoteName } from '#sql';
import { install } from '../harness/installation.ts';
import { CONNECTIONS, runLoad, type Load, type Slice } from '../harness/load.ts';
import type { Scenario } from '../harness/scenario.ts';
import { median, medianRatio } from '../harness/statistics.ts';
import { get, loadOf } from './requests.ts';
import { openShops, signIn, stockShops } from './shops.ts';

const ROWS = 300_000;
const SLICE_MS = 2000;
const SCHEMA = `
model Note {
  id   Int    @id
  text String

  @@allow("read", true)
}`;

export const neighbour: Scenario = async ({ quick }) => {
  const installation = await install();
  const { port } = installation.runtime;
  const noisy = await installation.terrace.createTenant({ slug: 'noisy', schema: SCHEMA });
  const notes = `${quoteName(noisy.namespace)}."Note"`;
  await noisy.sql(`INSERT INTO ${notes} SELECT n, md5(n::text) FROM generate_series(1, ${ROWS}) n`);
  await noisy.sql(`VACUUM ANALYZE ${notes}`);
  await openShops(installation, ['quiet']);
  await stockShops(installation, ['quiet']);
  const reads = loadOf(port, await signIn(installation, ['quiet']), get, 2);
  await runLoad(reads, SLICE_MS);

  const rounds = [];
  while (rounds.length < (quick ? 2 : 7)) {
    rounds.push({ quiet: await runLoad(reads, SLICE_MS), ...(await underFlood(reads)) });
  }
  const quiet = rounds.map((round) => round.quiet.p99Ms);
  const flooded = rounds.map((round) => round.flooded.p99Ms);
  return {
    findings: [
      { what: "A neighbour's p99, quiet", value: median(quiet), unit: 'ms' },
      { what: "A neighbour's p99 in a flood", value: median(flooded), unit: 'ms' },
      { what: 'Flooded against quiet', value: medianRatio(flooded, quiet), unit: 'x', atMost: 3 },
      { what: 'Its slowest read as a flood begins', value: median(rounds.map(({ onset }) => onset.maxMs)), unit: 'ms' },
      { what: 'The flood', value: median(rounds.map(({ flood }) => flood.perSecond)), unit: 'requests/s' },
    ],
  };
};

async function underFlood(reads: Load): Promise<Record<'onset' | 'flooded' | 'flood', Slice>> {
  const [begun, over] = [new AbortController(), new AbortController()];
  let answers = 0;
  const next: Load['next'] = () => ({
    path: '/t/noisy/api/note?text__icontains=absent',
    isRight({ status, body }) {
      if (++answers === CONNECTIONS) begun.abort();
      // On a slow machine, the back of the flood's own queue waits too long and is refused.
      if (status === 503) return body.includes('connectionWait');
      return status === 200 && /"items": ?\[\]/.test(body);
    },
  });
  const measure = async (): Promise<Record<'onset' | 'flooded', Slice>> => ({
    onset: await runLoad(reads, 60_000, begun.signal),
    flooded: await runLoad(reads, SLICE_MS),
  });
  const [flood, slices] = await Promise.all([
    runLoad({ port: reads.port, connections: CONNECTIONS, next }, Infinity, over.signal),
    measure().finally(() => over.abort()),
  ]);
  return { flood, ...slices };
}
