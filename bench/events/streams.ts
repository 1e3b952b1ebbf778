// 5,000 users of one tenant each hold a stream open on one runtime, under the rule "published, or mine".
//
// A published post must reach every stream, and a private one its owner's alone. Latency runs from just before the write
// is sent to the arrival on each stream. Posts are written at a fixed rate, whether or not the earlier ones have arrived.
import { eventually, succeeded } from '../../test/support/index.ts';
import { install } from '../harness/installation.ts';
import { atRate } from '../harness/load.ts';
import { megabytes } from '../harness/memory.ts';
import { progress, type Finding, type Scenario } from '../harness/scenario.ts';
import { median, quantile, seededPicker } from '../harness/statistics.ts';
import { gather, userId } from './audience.ts';

const SCHEMA = `
model Post {
  id        Int     @id @default(autoincrement())
  title     String  @default("A title of the usual length for a post")
  published Boolean
  ownerId   String
  sentAt    Float

  @@allow("read", published || ownerId == auth().id)
  @@emit(created)
}`;

const PHASES = [
  { what: 'To all, one post a second', published: true, perSecond: 1 },
  { what: 'To all, 20 posts a second', published: true, perSecond: 20 },
  { what: 'To its owner, 200 posts a second', published: false, perSecond: 200 },
] as const;

export const streams: Scenario = async ({ quick }) => {
  const [count, seconds] = quick ? [500, 3] : [5000, 12];
  const { terrace, runtime } = await install();
  const tenant = await terrace.createTenant({ schema: SCHEMA });
  const pick = seededPicker(7);
  const write = (published: boolean): Promise<unknown> =>
    succeeded(tenant.service.post('/api/post', { published, ownerId: userId(pick(count)), sentAt: performance.now() }));
  await write(false);
  const idleMb = megabytes(runtime.pid, 'RssAnon');

  let latencies: number[] = [];
  let [isPublic, leaks] = [true, 0];
  const openingMs = await gather(tenant, runtime.port, count, (user, { ownerId, sentAt }) => {
    if (!isPublic && ownerId !== user) leaks++;
    latencies.push(performance.now() - sentAt);
  });
  const findings: Finding[] = [
    { what: `Opening ${count.toLocaleString('en')} streams`, value: openingMs / 1000, unit: 's' },
    { what: 'Memory for each', value: ((megabytes(runtime.pid, 'RssAnon') - idleMb) * 1000) / count, unit: 'kB' },
  ];

  for (const { what, published, perSecond } of PHASES) {
    progress(`  ${what}`);
    [latencies, isPublic] = [[], published];
    const writes = seconds * perSecond;
    await atRate(perSecond, writes, () => write(published));
    const expected = writes * (published ? count : 1);
    await eventually(() => latencies.length >= expected);
    if (leaks > 0 || latencies.length > expected)
      throw new Error('A post reached a stream twice, or one that may not see it.');
    findings.push(
      { what: `${what}: median`, value: median(latencies), unit: 'ms' },
      { what: `${what}: p99`, value: quantile(latencies, 0.99), unit: 'ms' },
    );
  }
  return {
    findings: [...findings, { what: "The runtime's peak memory", value: megabytes(runtime.pid, 'VmHWM'), unit: 'MB' }],
  };
};
