import { jobQueue, Jobs } from '#jobs';
import { createLogger } from '#telemetry';
import {
  afterFile,
  createDatabase,
  eventually,
  findProgram,
  startRedis,
  testConnections,
  uniqueName,
} from '../../support/index.ts';

const redisServer = findProgram('redis-server');
const registry = testConnections().database(await createDatabase());
await registry.query({ text: `CREATE SCHEMA terrace; CREATE TABLE terrace.installation AS SELECT 'tests' AS id` });

function openJobs(config: { databaseUrl: string; redisUrl?: string }): Jobs {
  const jobs = new Jobs({ config, registry, logger: createLogger('silent') });
  afterFile(() => jobs.close());
  return jobs;
}

describe.each(redisServer ? ['PostgreSQL', 'Redis'] : ['PostgreSQL'])('on %s', (backend) => {
  let config: { databaseUrl: string; redisUrl?: string };

  beforeAll(async () => {
    config =
      backend === 'Redis'
        ? { databaseUrl: '', redisUrl: (await startRedis(redisServer)).url }
        : { databaseUrl: await createDatabase() };
  });

  const open = () => openJobs(config);

  test('any text survives the trip from one process to another', async () => {
    const queue = jobQueue<object>(uniqueName());
    const payload = { text: 'nul \0, lone \ud800, whole 🌄', nested: [null, 1.5] };
    const received: object[] = [];
    await open().enqueue(queue, payload);
    await open().work(queue, async (given) => void received.push(given));
    await eventually(() => expect(received).toEqual([payload]));
  });

  test('a failing job is retried, whatever its error says', async () => {
    const queue = jobQueue<null>(uniqueName(), { attempts: 3, backoffMs: 1 });
    const attempts: number[] = [];
    const jobs = open();
    await jobs.work(queue, async (_payload, attempt) => {
      attempts.push(attempt);
      if (attempt < 3) throw new Error('\0');
    });
    await jobs.enqueue(queue, null);
    await eventually(() => expect(attempts).toEqual([1, 2, 3]));
  });

  test('a key drops a duplicate only while the first is unfinished', async () => {
    const queue = jobQueue<string>(uniqueName(), { concurrency: 1 });
    const received: string[] = [];
    const jobs = open();
    await jobs.enqueue(queue, 'first', { key: '1:2' });
    await jobs.enqueue(queue, 'duplicate', { key: '1:2' });
    await jobs.enqueue(queue, 'other', { key: '12' });
    await jobs.work(queue, async (payload) => void received.push(payload));
    await eventually(() => received.includes('other'));
    await jobs.enqueue(queue, 'again', { key: '1:2' });
    await eventually(() => expect(received).toEqual(['first', 'other', 'again']));
  });

  test('a schedule fires once however many workers run', async () => {
    const fired: string[] = [];
    const times = (name: string) => fired.filter((each) => each === name).length;
    const schedules = [
      { name: 'daily', everyMs: 86_400_000, run: async () => void fired.push('daily') },
      { name: 'often', everyMs: 50, run: async () => void fired.push('often') },
    ];
    await Promise.all([1, 2, 3].map(() => open().schedule(schedules)));
    await eventually(() => times('daily') > 0 && times('often') >= 5);
    expect(times('daily')).toBe(1);
  });
});

test('workers that set a schedule at the same moment give it one first job', async () => {
  const databaseUrl = await createDatabase();
  const queues = testConnections().database(databaseUrl);
  await openJobs({ databaseUrl }).depth('any');
  const text =
    'SELECT FROM pg_locks JOIN pg_database d ON d.oid = database WHERE datname = current_database() AND NOT granted';
  const waiting = async () => [...(await registry.query({ text })), ...(await queues.query({ text }))];
  const fired: string[] = [];
  const daily = { name: 'daily', everyMs: 86_400_000, run: async () => void fired.push('daily') };

  const setting: Promise<void>[] = [];
  await queues.transaction(async (transaction) => {
    // Each worker finds that there is no schedule, and gets no further.
    await transaction.query({ text: 'LOCK terrace_jobs.scheduler IN EXCLUSIVE MODE' });
    for (const count of [1, 2]) {
      setting.push(openJobs({ databaseUrl }).schedule([daily]));
      await eventually(async () => expect(await waiting()).toHaveLength(count));
    }
  });
  await Promise.all(setting);

  const due = `SELECT FROM terrace_jobs.job WHERE coalesce(process_at_ms, 0) < ${Date.now() + daily.everyMs / 2}`;
  await eventually(async () => expect(await queues.query({ text: due })).toEqual([]));
  expect(fired).toEqual(['daily']);
});
