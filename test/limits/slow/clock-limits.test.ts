import { once } from 'node:events';
import { get } from 'node:http';
import { connect } from 'node:net';
import { text as textOf } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { loadConfig } from '#config';
import { withDatabase } from '#postgres';
import { RECEIVE_TIME, SEND_PAUSE, statementTime } from '../../../libs/http/limits.ts';
import { pauseLock } from '../../../libs/move/fence-sql.ts';
import { MOVE_SILENCE } from '../../../libs/move/limits.ts';
import { holdUpMove, homeOf } from '../../api/clusters/clusters.fixture.ts';
import {
  afterFile,
  createTenant,
  eventually,
  inRegistry,
  operator,
  succeeded,
  superuserUrl,
} from '../../support/index.ts';
import { MIB, REQUIRED_VARIABLES } from '../boundaries.fixture.ts';

// PostgreSQL and Node keep these times themselves, so the tests really wait: all at once, against a running Terrace.
// None is in a `describe`, since Jest runs those one after another.

const MARGIN_MS = 2000;
const STATEMENT_TIME = statementTime(loadConfig(REQUIRED_VARIABLES));

const newTenant = () => createTenant({ schema: 'model Note {\n id Int @id\n text String?\n}' });

/** Holds a lock in a transaction of its own. */
async function lock(url: string, statement: string) {
  const client = new pg.Client(url);
  // A move that fails drops its copy, with whoever is connected to it.
  await client.on('error', () => undefined).connect();
  afterFile(() => client.end());
  await client.query(`BEGIN; ${statement}`);
  const waiters = 'SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid))';
  return {
    awaited: () => eventually(async () => (await client.query(waiters)).rowCount > 0),
    release: () => client.query('ROLLBACK'),
  };
}

for (const [what, send, status] of [
  ['a read', ({ service }) => service.get('/api/note'), 200],
  ['a write', ({ service }) => service.post('/api/note', { id: 1 }), 201],
]) {
  const { name, max } = STATEMENT_TIME;
  test.concurrent.each([
    [what, max - MARGIN_MS, { status }],
    [what, max + MARGIN_MS, { status: 422, body: { limit: { name, max } } }],
  ])('statementTime meets %s that takes %i ms', async (_, ms, expected) => {
    const tenant = await newTenant();
    const table = await lock(tenant.databaseUrl, `LOCK ${tenant.namespace}."Note"`);
    const answer = send(tenant);
    await table.awaited();
    await sleep(ms);
    await table.release();
    expect(await answer).toMatchObject(expected);
  });
}

for (const [part, slowUntil] of [
  ['head', (request: string) => request.indexOf('\r\n\r\n')],
  ['body', (request: string) => request.length],
]) {
  const { name, max } = RECEIVE_TIME;
  const NOTICED_WITHIN_MS = 1000;
  const DRIPS = 10;
  test.concurrent.each([
    [part, max - MARGIN_MS, 201, { id: 1 }],
    [part, max + NOTICED_WITHIN_MS + MARGIN_MS, 408, { limit: { name, max } }],
  ])('receiveTime answers a %s that takes %i ms with %i', async (_, ms, status, expected) => {
    const tenant = await newTenant();
    const { port, pathname } = new URL(tenant.url);
    const body = '{"id":1}'.padEnd(DRIPS * 2);
    const request = [
      `POST ${pathname}/api/note HTTP/1.0`,
      `authorization: Bearer ${tenant.key}`,
      'content-type: application/json',
      `content-length: ${body.length}`,
      '',
      body,
    ].join('\r\n');
    const socket = connect(Number(port), '127.0.0.1');
    await once(socket, 'connect');
    const [answer, began, end] = [textOf(socket), performance.now(), slowUntil(request)];
    // Bytes keep coming, since the limit is on the whole and not on a pause.
    socket.write(request.slice(0, end - DRIPS));
    for (let left = DRIPS - 1; left >= 0; left--) {
      await sleep(began + ms * (1 - left / DRIPS) - performance.now());
      if (socket.writable) socket.write(left > 0 ? request[end - left - 1] : request.slice(end - 1));
    }
    const [head, json] = (await answer).split('\r\n\r\n');
    expect(head).toContain(`HTTP/1.1 ${status}`);
    expect(JSON.parse(json)).toMatchObject(expected);
  });
}

test.concurrent.each([
  [SEND_PAUSE.max - MARGIN_MS, 'whole'],
  // Node's first look finds that the kernel has taken some bytes, and only its second that nothing moves.
  [2 * SEND_PAUSE.max + MARGIN_MS, 'aborted'],
])('sendPause leaves an answer that is not read for %i ms %s', async (ms, expected) => {
  const tenant = await newTenant();
  // More than the kernel's buffers hold.
  const length = 32 * MIB;
  await tenant.sql(`INSERT INTO ${tenant.namespace}."Note" VALUES (1, repeat('x', ${length}))`);
  const options = { agent: false, headers: { authorization: `Bearer ${tenant.key}` } };
  const [answer] = await once(get(`${tenant.url}/api/note/1`, options), 'response');
  await sleep(ms);
  const outcome = await textOf(answer).then(
    (json) => JSON.parse(json).text.length === length && 'whole',
    (error) => error.message,
  );
  expect(outcome).toBe(expected);
});

/** Starts a move, and keeps it waiting in its pause for the lock that `inPause` takes on the new copy. */
async function stalledMove(inPause: (namespace: string) => string) {
  const tenant = await newTenant();
  let namespace, target, beforePause;
  const start = () => succeeded(tenant.admin.post('/move', { mode: 'database' }));
  const { id } = await holdUpMove(await homeOf(tenant, superuserUrl()), tenant, start, async () => {
    const [copy] = await inRegistry('SELECT * FROM terrace.move_copies WHERE tenant_id = $1', [tenant.id]);
    [namespace, target] = [copy.namespace, withDatabase(superuserUrl(), { database: copy.database_name })];
    beforePause = await lock(target, `LOCK ${namespace}."Note" IN SHARE UPDATE EXCLUSIVE MODE`);
  });
  await beforePause.awaited();

  const stall = await lock(target, inPause(namespace));
  await beforePause.release();
  await stall.awaited();
  const free = `SELECT WHERE pg_try_advisory_xact_lock_shared(${pauseLock(`'${tenant.id}'`)})`;
  return {
    tenant,
    isPaused: async () => (await tenant.sql(free)).length === 0,
    finish: async () => {
      await stall.release();
      return succeeded(operator.get(`/operations/${id}?wait=true`));
    },
  };
}

for (const [when, inPause] of [
  ['in its last round', () => 'LOCK terrace_events.streams'],
  ['just before its seal', (namespace: string) => `LOCK ${namespace}."Note" IN ROW SHARE MODE`],
]) {
  const { max } = MOVE_SILENCE;
  test.concurrent.each([[when, max - MARGIN_MS]])('moveSilence lets a move stall %s for %i ms', async (_, ms) => {
    const { isPaused, finish } = await stalledMove(inPause);
    await sleep(ms);
    expect(await isPaused()).toBe(true);
    const { status, result } = await finish();
    expect(status).toBe('succeeded');
    expect(result.pauseMs).toBeGreaterThanOrEqual(ms);
  });

  test.concurrent.each([[when, max + MARGIN_MS]])('moveSilence ends a stall %s of %i ms', async (_, ms) => {
    const { tenant, isPaused, finish } = await stalledMove(inPause);
    expect(await isPaused()).toBe(true);
    await sleep(ms);
    expect(await isPaused()).toBe(false);
    await succeeded(tenant.service.post('/api/note', { id: 1 }));
    // The move starts again, and so takes the write along.
    expect(await finish()).toMatchObject({ status: 'succeeded', result: { mode: 'database' } });
    expect((await tenant.service.get('/api/note/1')).status).toBe(200);
  });
}
