import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { jest } from '@jest/globals';
import { afterFile, eventually, superuserUrl } from '../../support/index.ts';
import { closedLatch, openPool, quick } from './latch.fixture.ts';

const url = superuserUrl();

afterEach(() => jest.restoreAllMocks());

/** The same server at another port, which to the pool is another one. While frozen, nothing gets through or is refused. */
async function freezableServer() {
  const sockets = [];
  let isFrozen = false;
  const relay = createServer((near) => {
    const far = connect(Number(new URL(url).port), '127.0.0.1');
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.push(from.on('error', () => undefined));
      from.on('data', (chunk) => isFrozen || to.write(chunk)).on('close', () => to.destroy());
    }
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  afterFile(() => sockets.forEach((socket) => socket.destroy()));
  afterFile(() => relay.close());
  return {
    url: Object.assign(new URL(url), { port: relay.address().port }).href,
    freeze: (value) => (isFrozen = value),
    accepted: () => sockets.length / 2,
  };
}

test('a server that falls silent leaves the others a connection, loses its own, and is taken back', async () => {
  // A probe's time runs out when the test says, so that no stall of the machine passes for silence.
  const silenceMs = 3_600_000;
  const timers = jest.spyOn(globalThis, 'setTimeout').mock;
  const endProbes = () => timers.calls.splice(0).forEach(([expire, ms]) => ms === silenceMs && expire());
  const pool = openPool({ max: 10, silenceMs, idleMs: 500 });
  const other = await freezableServer();
  const databases = Array.from({ length: 30 }, (_, n) =>
    pool.database(`${other.url}?application_name=${n % 3}`, `t${n}`),
  );
  await Promise.all([pool.database(url), ...databases].map((database) => database.query(quick)));

  other.freeze(true);
  let settled = 0;
  const doomed = databases.map((database) => database.query(quick).catch((error) => (settled++, error)));
  expect(await pool.database(url, 'neighbour').query(quick)).toHaveLength(1);
  expect(settled).toBeLessThan(databases.length);
  await eventually(() => (endProbes(), settled === databases.length));
  expect((await Promise.all(doomed)).map(({ code }) => code)).toEqual(databases.map(() => 'unavailable'));
  const { opened } = pool.stats();
  await expect(databases[0].query(quick)).rejects.toMatchObject({ code: 'unavailable', retryAfterSeconds: 1 });
  expect(pool.stats().opened).toBe(opened);

  other.freeze(false);
  endProbes();
  await eventually(() => databases[0].query(quick));
});

test('a server that is only slow keeps its work', async () => {
  const pool = openPool({ max: 10, idleMs: 100 });
  const other = await freezableServer();
  await pool.database(url).query(quick);
  const latch = await closedLatch();
  const slow = pool.database(other.url).query(latch.statement);
  await eventually(() => other.accepted() > 1);
  latch.open();
  expect(await slow).toHaveLength(1);
});
