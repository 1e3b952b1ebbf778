import { setTimeout as breath } from 'node:timers/promises';
import { withDatabase } from '#postgres';
import {
  createDatabase,
  eventually,
  operator,
  shared,
  succeeded,
  testConnections,
  uniqueName,
} from '../../support/index.ts';
import type { Client, TestTenant } from '../../support/index.ts';

/** On the server that all tests share, under a login of its own. It is closed, so that their tenants stay out of it. */
export async function addCluster(settings = {}) {
  const [name, url] = [uniqueName(), await createDatabase()];
  await succeeded(operator.post('/clusters', { name, url, status: 'closed', ...settings }));
  return { name, url };
}

/** Where the tenant's tables are now. `server` is a URL that may enter any database of that cluster. */
export async function homeOf({ id }: { id: string }, server: string, registry = shared.databaseUrl!) {
  const [home] = await testConnections()
    .database(registry)
    .query({ text: 'SELECT namespace, database_name AS name FROM terrace.tenants WHERE id = $1', values: [id] });
  const url = withDatabase(server, { database: home.name as string });
  return {
    namespace: home.namespace as string,
    name: home.name as string,
    url,
    database: testConnections().database(url),
  };
}

export const move = ({ admin }: Pick<TestTenant, 'admin'>, to: object) => succeeded(admin.post('/move?wait=true', to));

/** Resolves once a mover, which holds advisory locks, waits for the transaction. */
export function untilMoverWaitsFor(transaction) {
  const text = `SELECT FROM pg_locks WHERE locktype = 'advisory' AND granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))`;
  return eventually(async () => (await transaction.query({ text })).length > 0);
}

/** A move takes the audit chain's lock between its verification and its pause, and so waits there while `work` lasts. */
export function holdUpMove(
  home,
  { id }: { id: string },
  start: () => Promise<{ id: string }>,
  work: () => Promise<unknown>,
) {
  return home.database.transaction(async (gate) => {
    await gate.query({ text: `SELECT pg_advisory_xact_lock(hashtextextended('audit-anchor:${id}', 0))` });
    const operation = await start();
    await untilMoverWaitsFor(gate);
    await work();
    return operation;
  });
}

export async function allOf(client: Client, model: string) {
  const items = [];
  for (let cursor = ''; ;) {
    const page = await succeeded(client.get(`/api/${model}?limit=1000${cursor && `&cursor=${cursor}`}`));
    items.push(...page.items);
    if (!page.nextCursor) return items;
    cursor = page.nextCursor;
  }
}

export const LEDGER = `
model Account {
  id      Int     @id
  balance Int     @default(0)
  entries Entry[]
}

model Entry {
  id        Int     @id @default(autoincrement())
  tag       String  @unique
  account   Account @relation(fields: [accountId], references: [id], onDelete: Cascade)
  accountId Int     @default(1)

  @@emit(created)
}`;

const BREATH_MS = 50;
const running: AbortController[] = [];

// A case that fails must not leave its load to the next.
afterEach(() => running.splice(0).forEach((stop) => stop.abort()));

/**
 * Creates, updates, deletes and reads in a tenant with `LEDGER`, through each client at once, and keeps count of what was
 * acknowledged. A write may be refused with 503 and Retry-After. Any other failure is a fault, and so is a stale read.
 */
export async function keepBusy(clients: Client[]) {
  const [first] = clients;
  await first.post('/api/account', { id: 1 });
  const tags = new Set((await allOf(first, 'entry')).map(({ tag }) => tag));
  let { balance } = await succeeded(first.get('/api/account/1'));
  const faults: string[] = [];
  const stop = new AbortController();
  running.push(stop);
  let turns = 0;
  const wrote = ({ status, headers, text }) => {
    if (status >= 300 && !(status === 503 && headers['retry-after'])) faults.push(`write: ${text}`);
    return status < 300;
  };
  const write = async (client: Client) => {
    const tag = uniqueName();
    const created = await client.post('/api/entry', { tag });
    if (wrote(created)) tags.add(tag);
    if (wrote(await client.patch('/api/account/1', { balance: { increment: 1 } }))) balance++;
    if (++turns % 3 === 0 && tags.has(tag) && wrote(await client.delete(`/api/entry/${created.body.id}`)))
      tags.delete(tag);
  };
  const read = async (client: Client) => {
    const atLeast = balance;
    const { status, body, text } = await client.get('/api/account/1');
    if (status !== 200 || body.balance < atLeast) faults.push(`read, with ${atLeast} acknowledged: ${text}`);
  };
  const loops = clients.flatMap((client) =>
    [write, read].map(async (act) => {
      // The breath leaves the servers some of a loaded machine.
      while (await breath(BREATH_MS, true, { signal: stop.signal }).catch(() => false)) {
        await act(client).catch((error) => faults.push(String(error)));
      }
    }),
  );
  const goesOn = () => {
    const wanted = balance + 2 * clients.length;
    return eventually(() => balance >= wanted || faults.length > 0);
  };
  await goesOn();
  return {
    goesOn,
    /** Stops, and expects the tenant to have exactly what was acknowledged. */
    async check() {
      await goesOn().finally(() => stop.abort());
      await Promise.all(loops);
      expect(faults).toEqual([]);
      for (const client of clients) {
        expect((await allOf(client, 'entry')).map(({ tag }) => tag).toSorted()).toEqual([...tags].toSorted());
        expect((await client.get('/api/account/1')).body.balance).toBe(balance);
      }
    },
  };
}
