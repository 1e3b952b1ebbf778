import { createSocket } from 'node:dgram';
import { EventEmitter, once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { jest } from '@jest/globals';
import { loadConfig } from '#config';
import { Arrivals } from '../../apps/tenant-runtime/admission/arrivals.ts';
import { Backlog } from '../../apps/tenant-runtime/admission/backlog.ts';
import { arrivingBytes, heldBytes } from '../../apps/tenant-runtime/admission/limits.ts';
import { concurrentExports, concurrentImports, PLACE_WAIT_MS } from '../../apps/tenant-runtime/transfer/limits.ts';
import { Places } from '../../apps/tenant-runtime/transfer/places.ts';
import { Challenges } from '../../libs/domains/challenge.ts';
import * as domains from '../../libs/domains/limits.ts';
import { Variants } from '../../libs/files/images/variants.ts';
import * as files from '../../libs/files/limits.ts';
import * as host from '../../libs/host/limits.ts';
import { LongTransactions } from '../../libs/host/long-transactions.ts';
import * as identity from '../../libs/identity/limits.ts';
import { passwordMatches } from '../../libs/identity/passwords/hashing.ts';
import * as outbound from '../../libs/outbound/limits.ts';
import { askSystem } from '../../libs/outbound/resolve-name.ts';
import { boundaries, REQUIRED_VARIABLES, never, times } from './boundaries.fixture.ts';

const config = loadConfig(REQUIRED_VARIABLES);

afterEach(() => void jest.useRealTimers());

/** Of work that never ends, the first that is refused at once. */
const refusedAmong = (work: Promise<unknown>[]) => Promise.race([...work, setImmediate()]);

/** Of work that ends one way or another, the name of the limit in the first 503. */
async function overloadAmong(work: Promise<unknown>[]) {
  const refusal = (await Promise.allSettled(work)).find(({ reason }) => reason?.status === 503)?.reason;
  return refusal && (refusal.extensions?.limit?.name ?? 'no name');
}

/** What is no hash is refused in its turn, without the work of a real one. */
const hashing = (password: unknown) => passwordMatches({ id: 'realm' }, 'no hash', password);

/** Transforms of `count` images, none of which the storage ever gives. */
function transforming(count: number, get = never) {
  const [variants, site] = [new Variants(), { tenantId: 'a', storage: { stat: async () => undefined, get } }];
  return times(count, (id) => variants.open(site, { id }, { digest: '' }));
}

function longTransactions(waiting: number) {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] });
  // Of four connections, one tenant can keep one.
  const database = new LongTransactions(4).on({ transaction: never }, 'a');
  return refusedAmong(times(1 + waiting, () => database.transaction(never)));
}

/** Asks a name server that knows no name. */
async function verifying(count: number) {
  const server = createSocket('udp4').on('message', (query, { port, address }) => {
    query.writeUInt16BE(0x8183, 2);
    server.send(query, port, address);
  });
  await once(server.bind(0, '127.0.0.1'), 'listening');
  const challenges = new Challenges([`127.0.0.1:${server.address().port}`]);
  return overloadAmong(times(count, () => challenges.published('example.test'))).finally(() => server.close());
}

function holding(bytes: number) {
  const backlog = new Backlog(heldBytes(config));
  backlog.enter('another', bytes - 1, 0);
  return backlog.obstacle('a', 1, 0)?.message;
}

/** What the older of two bodies is told when this much of them has come. */
function arriving(bytes: number) {
  const arrivals = new Arrivals(arrivingBytes(config));
  let refusal;
  const [older, newer] = times(2, () => Object.assign(new EventEmitter(), { headers: { 'content-length': bytes } }));
  older.on('error', (error) => (refusal = error.message));
  for (const request of [older, newer]) arrivals.watch(request, new EventEmitter());
  older.emit('data', Buffer.allocUnsafe(bytes - 1));
  newer.emit('data', Buffer.alloc(1));
  return refusal;
}

boundaries(
  [host, identity, files, outbound, domains, [heldBytes(config), arrivingBytes(config)]],
  [
    ['longTransactionQueue', longTransactions],
    ['hashesWaiting', (n) => overloadAmong(times(identity.HASHES_AT_ONCE.max + n, () => hashing('a')))],
    ['imagesWaiting', (n) => refusedAmong(transforming(files.IMAGES_AT_ONCE.max + n))],
    // An address resolves to itself, so no name server is asked.
    ['localLookupsWaiting', (n) => overloadAmong(times(outbound.LOCAL_LOOKUPS.max + n, () => askSystem('127.0.0.1')))],
    ['dnsLookups', verifying],
    ['heldBytes', holding],
    ['arrivingBytes', arriving],
  ],
);

test('a tenant that holds half of heldBytes gets no more', () => {
  const backlog = new Backlog(heldBytes(config));
  backlog.enter('a', heldBytes(config).max / 2 - 1, 0);
  expect(backlog.obstacle('a', 1, 0)).toBeUndefined();
  backlog.enter('a', 1, 0);
  expect(backlog.obstacle('a', 1, 0)?.message).toContain('heldBytes');
});

test('hashesAtOnce start, and one more waits for its turn', async () => {
  const { max } = identity.HASHES_AT_ONCE;
  const password = { normalize: jest.fn(() => 'a') };
  const hashes = Promise.allSettled(times(max + 1, () => hashing(password)));
  expect(password.normalize).toHaveBeenCalledTimes(max);
  await hashes;
  expect(password.normalize).toHaveBeenCalledTimes(max + 1);
});

test('imagesAtOnce start, and one more waits', async () => {
  const read = jest.fn(never);
  await refusedAmong(transforming(files.IMAGES_AT_ONCE.max + 1, read));
  expect(read).toHaveBeenCalledTimes(files.IMAGES_AT_ONCE.max);
});

test('localLookups start, and the rest take turns by name', async () => {
  const ended: string[] = [];
  const first = times(outbound.LOCAL_LOOKUPS.max + 1, () => '127.0.0.1');
  await Promise.all([...first, '127.0.0.1', '127.0.0.2'].map((name) => askSystem(name).then(() => ended.push(name))));
  expect(ended).toEqual([...first, '127.0.0.2', '127.0.0.1']);
});

describe.each([
  ['concurrentImports', concurrentImports(config)],
  ['concurrentExports', concurrentExports(config)],
])('%s', (name, limits) => {
  test.each([
    ['a tenant', limits.tenant.max, () => ({ tenantId: 'a', isEndUser: false })],
    ['its end users', limits.tenant.max - 1, () => ({ tenantId: 'a', isEndUser: true })],
    ['a runtime', limits.runtime.max, (at) => ({ tenantId: String(at), isEndUser: false })],
  ])('of %s: %i start, and one more is refused after 15 seconds', async (_, max, claimant) => {
    jest.useFakeTimers();
    const [places, work, refused] = [new Places(limits, PLACE_WAIT_MS), jest.fn(never), jest.fn()];
    for (let at = 0; at <= max; at++) places.hold(claimant(at), work).catch(refused);
    await jest.advanceTimersByTimeAsync(14_999);
    expect([work.mock.calls.length, refused.mock.calls.length]).toEqual([max, 0]);
    await jest.advanceTimersByTimeAsync(1);
    expect(refused.mock.calls).toMatchObject([[{ status: 503, extensions: { limit: { name, max } } }]]);
  });
});
