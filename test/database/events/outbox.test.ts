import { randomUUID } from 'node:crypto';
import { OUTBOX_FORMATS } from '#control-plane';
import { prepareOutbox, readFormat, relayBatch } from '#events';
import { endAttempt } from '#jobs';
import { createDatabase, eventually, testConnections } from '../../support/index.ts';

const KNOWN = OUTBOX_FORMATS.length;
const tenantId = randomUUID();
let database, login, outbox;

const sql = (text, values?) => database.query({ text, values });
const emit = (count) =>
  sql(
    `INSERT INTO terrace_events.outbox (tenant_id, schema_hash, layout, model, kind, record_id, data, snapshot)
     SELECT $1, '', '', 'Item', 'created', n, '{}', '{}' FROM generate_series(1, $2::integer) n`,
    [tenantId, count],
  );

beforeAll(async () => {
  const url = await createDatabase();
  database = testConnections().database(url);
  login = new URL(url).username;
  outbox = { database, tenantId, namespace: 'unused' };
});

test('the first format is upgraded once, however many workers try, and keeps its events', async () => {
  expect(await readFormat(database)).toBe(0);
  await sql(OUTBOX_FORMATS[0](`"${login}"`).join(';'));
  await sql('INSERT INTO terrace_events.streams (tenant_id) VALUES ($1)', [tenantId]);
  await emit(2);
  expect(await readFormat(database)).toBe(1);
  await Promise.all([1, 2, 3].map(() => prepareOutbox(database, login, OUTBOX_FORMATS)));
  expect(await readFormat(database)).toBe(KNOWN);
  expect(await relayBatch(outbox, KNOWN, [])).toEqual({ count: 2, backlog: undefined });
});

test('an event that a consumer fails on waits alone, and is taken once the fault is mended', async () => {
  await sql('CREATE TABLE recorded (consumer text, position integer)');
  let poison = 7;
  const recorder = (name) => ({
    name,
    failed: () => undefined,
    async record({ transaction, events }) {
      const positions = events.map(({ position }) => position);
      await transaction.query({ text: 'INSERT INTO recorded SELECT $1, unnest($2::int[])', values: [name, positions] });
      if (name === 'frail' && positions.includes(poison)) await transaction.query({ text: 'SELECT 1 / 0' });
    },
  });
  const relay = () => relayBatch(outbox, KNOWN, [recorder('frail'), recorder('sound')]);
  const recorded = async (name) =>
    (await sql('SELECT position FROM recorded WHERE consumer = $1 ORDER BY 1', [name])).map(({ position }) => position);

  await emit(8);
  expect(await relay()).toMatchObject({ count: 8, backlog: { dueInMs: 0 } });
  await emit(1);
  await relay();
  expect(await recorded('sound')).toEqual([3, 4, 5, 6, 7, 8, 9, 10, 11]);
  for (let visits = 0; visits < 4; visits++) await relay();
  expect(await recorded('frail')).toEqual([3, 4, 5, 6, 8, 9, 10, 11]);

  poison = 0;
  await sql('UPDATE terrace_events.set_aside SET due_at = now()');
  await relay();
  expect(await recorded('frail')).toEqual(await recorded('sound'));
  expect(await relay()).toEqual({ count: 0, backlog: undefined });
});

test('an attempt whose run is being deleted waits for that, and records nothing', async () => {
  const lease = { tenantId, id: randomUUID(), attempt: 1, failures: 0, interruptions: 0, startedAt: new Date() };
  await sql(
    `INSERT INTO terrace_events.job_runs (tenant_id, id, name, trigger, status, attempts)
     VALUES ($1, $2, 'tidy', 'manual', 'cancelled', 1)`,
    [tenantId, lease.id],
  );
  let ending: Promise<boolean> | undefined;
  await database.transaction(async (purge) => {
    await purge.query({ text: 'DELETE FROM terrace_events.job_runs' });
    ending = endAttempt(database, lease, { outcome: 'succeeded' }, []);
    const text = 'SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))';
    await eventually(async () => (await purge.query({ text })).length > 0);
  });
  expect(await ending).toBe(false);
  expect(await sql('SELECT FROM terrace_events.job_attempts')).toEqual([]);
});

test('an upgrade that fails changes nothing, and older code refuses one that succeeds', async () => {
  const addColumn = 'ALTER TABLE terrace_events.streams ADD COLUMN later text';
  await expect(prepareOutbox(database, login, [...OUTBOX_FORMATS, () => [addColumn, 'SELECT 1 / 0']])).rejects.toThrow(
    'zero',
  );
  expect(await readFormat(database)).toBe(KNOWN);

  await prepareOutbox(database, login, [...OUTBOX_FORMATS, () => [addColumn]]);
  await emit(1);
  const refusal = `A newer Terrace upgraded terrace_events to format ${KNOWN + 1}`;
  await expect(prepareOutbox(database, login, OUTBOX_FORMATS)).rejects.toThrow(refusal);
  await expect(relayBatch(outbox, KNOWN, [])).rejects.toThrow(refusal);
  expect(await relayBatch(outbox, KNOWN + 1, [])).toMatchObject({ count: 1 });
});
