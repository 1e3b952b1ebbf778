import { json } from 'node:stream/consumers';
import { flood } from '../../../bench/overload/flood.ts';
import { startReceiver } from '../../api/events/events.fixture.ts';
import { begin } from '../../api/transfer/transfer.fixture.ts';
import { Client, createDatabase, eventually, startTerrace, succeeded } from '../../support/index.ts';
import { superuserUrl, testConnections, type TestTenant } from '../../support/index.ts';

const SCHEMA = `
model Note {
  id   Int    @id @default(autoincrement())
  text String @default("")
}
model Other {
  id Int @id
}
mutation procedure jot(url: String)`;
const functions = `
export async function jot(ctx, { url }) {
  await ctx.fetch(url, { method: 'POST', body: '{}' });
  await ctx.db.note.create({});
}`;
const MIB = 2 ** 20;

let up, tenants: TestTenant[];

beforeAll(async () => {
  const limits = { TERRACE_MAX_CONNECTIONS: '10', TERRACE_STATEMENT_TIMEOUT_MS: '120000', TERRACE_LOG_LEVEL: 'error' };
  up = await startTerrace('up', { DATABASE_URL: await createDatabase(), ...limits });
  tenants = await Promise.all([1, 2, 3].map(() => up.terrace.createTenant()));
  await Promise.all(tenants.map((tenant) => succeeded(tenant.deploy(SCHEMA, { functions }))));
});

/** Whatever touches the tenants' notes waits until `work` has ended. */
function withNotesLocked<Result>(work: (waiting: () => Promise<number>) => Promise<Result>) {
  const tables = tenants.map(({ namespace }) => `"${namespace}"."Note"`);
  return testConnections()
    .database(tenants[0].databaseUrl)
    .transaction(async (gate) => {
      const [{ pid }] = await gate.query({ text: `LOCK TABLE ${tables.join(', ')}; SELECT pg_backend_pid() AS pid` });
      const text = `SELECT FROM pg_stat_activity WHERE ${pid} = ANY (pg_blocking_pids(pid))`;
      return work(async () => (await testConnections().database(superuserUrl()).query({ text })).length);
    });
}

test('functions, imports and exports together leave ordinary requests two fifths of the connections', async () => {
  const receiver = await startReceiver();
  const long = await withNotesLocked(async (waiting) => {
    const transfers = tenants.map(({ service }) => service.get('/export/note'));
    transfers.push(...tenants.slice(1).map(({ service }) => service.post('/import/note', 'text\nimported')));
    await eventually(async () => (await waiting()) === transfers.length);
    const calls = [...tenants, ...tenants].map(({ service }) => service.post('/rpc/jot', { url: receiver.url }));
    await eventually(async () => receiver.received.length === calls.length && (await waiting()) >= 6);

    for (const { service } of [...tenants, ...tenants]) await succeeded(service.get('/api/other'));
    expect(await waiting()).toBe(6);
    return [...transfers, ...calls];
  });
  expect((await Promise.all(long)).map(({ status }) => status)).toEqual(Array(11).fill(200));
});

test('bodies that wait for the database are bounded in bytes, and one tenant leaves room for the next', async () => {
  const [greedy, other] = tenants;
  const body = JSON.stringify({ text: 'x' }).padEnd(10 * MIB);
  const post = ({ service }: TestTenant, model = 'note', text = body) => service.post(`/api/${model}`, text);
  const posts = await withNotesLocked(async () => {
    const sent = Array.from({ length: 7 }, () => post(greedy));
    const refused = await Promise.race(sent);
    expect(refused).toMatchObject({ headers: { 'retry-after': '1' }, body: { limit: { name: 'heldBytes' } } });
    await succeeded(post(other, 'other', '{"id": 1}'.padEnd(10 * MIB)));
    return sent;
  });
  expect((await Promise.all(posts)).map(({ status }) => status).toSorted()).toEqual([...Array(6).fill(201), 503]);
  await succeeded(post(greedy));
});

test('senders that stall are refused once their bodies fill the room, and shut nobody out', async () => {
  const [{ service }] = tenants;
  const part = Buffer.from('{}'.padEnd(9 * MIB));
  const senders = [];
  while (senders.length * part.length <= 128 * MIB) {
    const sender = begin(service, 'POST', '/api/note');
    await new Promise((sent) => sender.outgoing.setHeader('content-type', 'application/json').write(part, sent));
    senders.push(sender);
  }
  const [oldest, ...others] = senders;
  expect(await json(await oldest.response)).toMatchObject({ status: 503, limit: { name: 'arrivingBytes' } });
  for (const { outgoing, response } of others) {
    outgoing.end();
    expect((await response).resume().statusCode).toBe(201);
  }
});

test('at ten times its capacity a runtime sheds, goes on serving, spares a neighbour and recovers', async () => {
  const [flooded, neighbour] = tenants;
  const { namespace, slug, key, service } = flooded;
  // A tenant has at most 8 of the connections, and so at most 80 writes a second.
  await flooded.sql(`TRUNCATE "${namespace}"."Note";
    CREATE FUNCTION "${namespace}".linger() RETURNS trigger LANGUAGE plpgsql AS
      'BEGIN IF NOT EXISTS (SELECT FROM "${namespace}"."Other") THEN PERFORM pg_sleep(0.1); END IF; RETURN NULL; END';
    CREATE TRIGGER linger BEFORE INSERT ON "${namespace}"."Note" EXECUTE FUNCTION "${namespace}".linger()`);
  const request = { method: 'POST', path: `/t/${slug}/api/note`, token: key, body: '{}' } as const;
  const port = Number(new URL(up.runtimeUrl).port);

  let visit: Promise<{ status: number }> | undefined;
  let isOver = false;
  const { served, shed, failures, unsent } = await flood(
    { port, perSecond: 800, next: () => request },
    60_000,
    (tally) => {
      const since = tally.shed[0]?.dueAt ?? Infinity;
      // Some that came after the shedding had begun have been served.
      if (tally.served.filter(({ dueAt }) => dueAt > since).length >= 10) {
        visit ??= neighbour.service.get('/api/other').finally(async () => {
          isOver = true;
          await flooded.sql(`INSERT INTO "${namespace}"."Other" VALUES (1)`);
        });
      }
      return isOver;
    },
  );

  expect({ failures, unsent }).toEqual({ failures: [], unsent: 0 });
  expect((await visit)?.status).toBe(200);
  expect(shed[0].limit).toBe('backlog');
  expect((await succeeded(service.get('/api/note?limit=0&count=true'))).total).toBe(served.length);
  await Promise.all(Array.from({ length: 50 }, () => succeeded(service.post('/api/note', {}))));
  const metrics = await new Client(up.runtimeUrl, up.terrace.operatorToken).get('/metrics');
  expect(metrics.text).toMatch(/^terrace_requests_refused_total\{code="overloaded"\} [1-9]/m);
});
