// Events from a write to a webhook, and jobs from a queue to their end, with one worker and the queue on PostgreSQL.
//
// A burst is written in requests of 500 records, and timed from its first write to its last arrival, so it includes the
// writing, the relay, the signing and the delivery log. The steady load is single writes, whose events are timed one by
// one. Every event must arrive, and the receiver shares the cores.
import { inParallel } from '#fair-queue';
import { eventually, succeeded, type TestTenant } from '../../test/support/index.ts';
import { install } from '../harness/installation.ts';
import { atRate } from '../harness/load.ts';
import { progress, type Finding, type Scenario } from '../harness/scenario.ts';
import { median, quantile } from '../harness/statistics.ts';
import { startReceiver, type Receiver } from './receiver.ts';

const SCHEMA = `
model Order {
  id     Int    @id @default(autoincrement())
  note   String @default("Leave it with the neighbour on the left.")
  sentAt Float

  @@emit(created)
}
model Receipt {
  id Int @id @default(autoincrement())
}
job issue()`;
const FUNCTIONS = 'export async function issue(ctx) { await ctx.db.receipt.create({}); }';

const BULK = 500;
const STEADY_PER_SECOND = 100;

export const events: Scenario = async ({ quick }) => {
  const size = quick
    ? { rounds: 1, burst: 2000, tenants: 4, steadySeconds: 2, jobs: 300 }
    : { rounds: 3, burst: 10_000, tenants: 20, steadySeconds: 10, jobs: 2000 };
  const { terrace } = await install(undefined, { TERRACE_ALLOW_PRIVATE_TARGETS: 'true' });
  const receiver = await startReceiver();
  const subscribe = async (): Promise<TestTenant> => {
    const tenant = await terrace.createTenant();
    await succeeded(tenant.deploy(SCHEMA, { functions: FUNCTIONS }));
    await succeeded(tenant.admin.post('/webhooks', { url: receiver.url, events: ['Order.created'] }));
    return tenant;
  };
  const first = await subscribe();
  const all = [first, ...(await inParallel(Array.from({ length: size.tenants - 1 }), 4, subscribe))];
  await burst(all, (size.tenants * BULK) / 5, receiver);

  const [alone, spread]: [number[], number[]] = [[], []];
  while (alone.length < size.rounds) {
    progress(`  round ${alone.length + 1} of ${size.rounds}`);
    alone.push(await burst([first], size.burst, receiver));
    spread.push(await burst(all, size.burst, receiver));
  }
  const findings: Finding[] = [
    { what: 'A burst to one webhook', value: median(alone), unit: 'events/s' },
    { what: `A burst to the webhooks of ${size.tenants} tenants`, value: median(spread), unit: 'events/s' },
    ...(await steady(first, size.steadySeconds, receiver)),
    { what: "One tenant's jobs that each write a row", value: await drainJobs(first, size.jobs), unit: 'jobs/s' },
  ];
  return { findings };
};

/** Gives events a second. */
async function burst(tenants: readonly TestTenant[], count: number, { arrivals }: Receiver): Promise<number> {
  arrivals.clear();
  const share = count / tenants.length;
  const bulk = Math.min(BULK, share);
  const writers = Array.from({ length: share / bulk }, () => tenants).flat();
  const started = performance.now();
  const orders = Array.from({ length: bulk }, () => ({ sentAt: started }));
  await inParallel(writers, 2, ({ service }) => succeeded(service.post('/api/order?fields=id', orders)));
  await eventually(() => arrivals.size === count);
  return (count * 1000) / (Math.max(...arrivals.values()) - started);
}

async function steady({ service }: TestTenant, seconds: number, { latencies }: Receiver): Promise<Finding[]> {
  latencies.length = 0;
  const writes = seconds * STEADY_PER_SECOND;
  await atRate(STEADY_PER_SECOND, writes, () => succeeded(service.post('/api/order', { sentAt: performance.now() })));
  await eventually(() => latencies.length === writes);
  const what = `From write to webhook at ${STEADY_PER_SECOND} writes a second`;
  return [
    { what: `${what}, median`, value: median(latencies), unit: 'ms' },
    { what: `${what}, p99`, value: quantile(latencies, 0.99), unit: 'ms' },
  ];
}

/** Gives jobs a second, by the times that the runs themselves record. */
async function drainJobs(tenant: TestTenant, count: number): Promise<number> {
  const runs = 'terrace_events.job_runs';
  await succeeded(tenant.admin.post('/jobs?wait=true', { name: 'issue' }));
  await tenant.sql(
    `INSERT INTO ${runs} (tenant_id, id, name, trigger, due_at)
     SELECT $1, gen_random_uuid(), 'issue', 'enqueue', now() FROM generate_series(1, ${count})`,
    [tenant.id],
  );
  await succeeded(tenant.admin.post('/jobs', { name: 'issue' }));
  return eventually(async () => {
    const [ended] = await tenant.sql<{ done: number; seconds: number }>(
      `SELECT count(*)::integer AS done, extract(epoch FROM max(finished_at) - min(started_at))::float8 AS seconds
         FROM ${runs} WHERE trigger = 'enqueue' AND status = 'succeeded'`,
    );
    if (ended?.done !== count) throw new Error(`Only ${ended?.done} of ${count} jobs have succeeded.`);
    return count / ended.seconds;
  });
}
