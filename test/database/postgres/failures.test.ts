import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { listen, withDatabase } from '#postgres';
import { afterFile, eventually, reservePort, superuserUrl, testConnections, uniqueName } from '../../support/index.ts';
import { backendOf, closedLatch, openPool, quick, target, terminate } from './latch.fixture.ts';

const url = superuserUrl();
const unavailable = { code: 'unavailable', status: 503 };
const caught = (promise) => promise.catch((error) => error);

/** A relay to the server, whose sockets can be cut with no word from either end. */
async function cuttableRoute() {
  const sockets = [];
  const relay = createServer((near) => {
    const far = connect(Number(new URL(url).port), '127.0.0.1');
    for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
    near.pipe(far).pipe(near);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  afterFile(() => relay.close());
  return {
    url: Object.assign(new URL(url), { port: relay.address().port }).href,
    cut: () => sockets.splice(0).forEach((socket) => socket.resetAndDestroy()),
  };
}

test('a backend that is ended in mid-statement fails that statement, and those in the queue go on', async () => {
  const database = openPool({ max: 1 }).database(url);
  const latch = await closedLatch();
  const [doomed, next] = [caught(database.query(latch.statement)), database.query(quick)];
  await latch.untilBlocked(1);
  await terminate((await latch.blocked())[0].pid);
  expect(await doomed).toMatchObject(unavailable);
  expect(await next).toHaveLength(1);
  latch.open();
});

test('so does a socket that is cut', async () => {
  const route = await cuttableRoute();
  const database = openPool({ max: 1 }).database(route.url);
  const latch = await closedLatch();
  const doomed = caught(database.query(latch.statement));
  await latch.untilBlocked(1);
  route.cut();
  expect(await doomed).toMatchObject(unavailable);
  expect(await database.query(quick)).toHaveLength(1);
  latch.open();
});

test('a backend that is ended between the statements of a transaction fails the commit', async () => {
  const database = openPool({ max: 1 }).database(url);
  const failed = database.transaction(async (transaction) => terminate(await backendOf(transaction)));
  await expect(failed).rejects.toMatchObject(unavailable);
  expect(await database.query(quick)).toHaveLength(1);
});

test('a backend that is ended while idle fails nothing', async () => {
  const pool = openPool({ max: 1 });
  await terminate(await backendOf(pool.database(url)));
  await eventually(() => pool.stats().open === 0);
  expect(await pool.database(url).query(quick)).toHaveLength(1);
});

test('a target that cannot be reached is unavailable, tells no secret, and costs no place', async () => {
  const pool = openPool({ max: 1 });
  const unreachable = [
    `postgres://nobody:hunter2@127.0.0.1:${await reservePort()}/absent`,
    withDatabase(url, { database: 'terrace', password: 'hunter2' }),
    `${url}?sslmode=verify-full&sslrootcert=/absent/hunter2.pem`,
  ];
  for (const address of unreachable) {
    const error = await caught(pool.database(address).query(quick));
    expect(error).toMatchObject({ ...unavailable, message: 'The database cannot be reached. Try again.' });
  }
  expect(await pool.database(url).query(quick)).toHaveLength(1);
});

test('closing lets a statement finish, and refuses those that wait or come later', async () => {
  const pool = openPool({ max: 1 });
  const latch = await closedLatch();
  const [running, waiting] = [pool.database(url).query(latch.statement), caught(pool.database(url).query(quick))];
  await latch.untilBlocked(1);
  const closed = pool.close();
  latch.open();
  expect(await waiting).toMatchObject(unavailable);
  expect(await running).toHaveLength(1);
  await closed;
  await expect(pool.database(url).query(quick)).rejects.toThrow(/shutting down/);
});

test('a listener says when it has reconnected, and hears again', async () => {
  const channel = uniqueName('Mixed case ');
  const name = uniqueName();
  const database = testConnections().database(url);
  const events = [];
  const listener = listen(target(name), {
    channels: [channel],
    onConnect: () => events.push('connected'),
    onNotification: (_, payload) => events.push(payload),
  });
  afterFile(() => listener.close());
  const notify = async (payload, position) => {
    await eventually(() => events.length === position);
    await database.query({ text: 'SELECT pg_notify($1, $2)', values: [channel, payload] });
    await eventually(() => events.includes(payload));
  };

  await notify('one', 1);
  const backends = { text: 'SELECT pid FROM pg_stat_activity WHERE application_name = $1', values: [name] };
  await terminate((await database.query(backends))[0].pid);
  await notify('two', 3);
  expect(events).toEqual(['connected', 'one', 'connected', 'two']);
  await listener.close();
  await eventually(async () => (await database.query(backends)).length === 0);
});

test('a listener can be closed while it is connecting, and while it waits to try again', async () => {
  const errors = [];
  const options = { channels: ['c'], onNotification() {}, onError: (error) => errors.push(error.code) };
  await listen(url, options).close();
  const retrying = listen(`postgres://nobody@127.0.0.1:${await reservePort()}/absent`, options);
  await eventually(() => errors.length > 0);
  await retrying.close();
  expect(errors[0]).toBe('ECONNREFUSED');
});
