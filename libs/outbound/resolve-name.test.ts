import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { temporaryFolder } from '../../test/support/folder.ts';
import { nameResolver } from './resolve-name.ts';

// The only name server that is asked is this file's own, and no address that it gives is connected to.
const ADDRESS_RECORD = Buffer.from('c00c00010001000000000004c0000207', 'hex');
const stalled: (() => void)[] = [];
const dns = createSocket('udp4', (query, { port, address }) => {
  const end = query.indexOf(0, 12) + 5;
  const isKnown = query.includes('known');
  const records = isKnown && query.readUInt16BE(end - 4) === 1 ? [ADDRESS_RECORD] : [];
  const head = Buffer.from([query[0], query[1], 0x85, isKnown ? 0x80 : 0x83, 0, 1, 0, records.length, 0, 0, 0, 0]);
  const answer = () => dns.send(Buffer.concat([head, query.subarray(12, end), ...records]), port, address);
  if (query.includes('slow')) stalled.push(answer);
  else answer();
});
await once(dns.bind(0, '127.0.0.1'), 'listening');
afterAll(() => void dns.close());

const hostsFile = join(temporaryFolder(), 'hosts');
writeFileSync(hostsFile, '# 192.0.2.8 listed.test\n192.0.2.9\tListed.test known.listed.test # other.test\n');
const sources = { servers: [`127.0.0.1:${dns.address().port}`], hostsFile };
const resolve = nameResolver(sources);

test.each([
  ['known.test', ['192.0.2.7']],
  ['listed.test.', ['192.0.2.9']],
  ['known.listed.test', ['192.0.2.9']],
  ['app.localhost', ['127.0.0.1', '::1']],
  ['other.test', []],
])('%s is %j', async (name, addresses) => {
  expect(await resolve(name)).toEqual(addresses);
});

test('names whose server is slow hold up no other', async () => {
  let ended = 0;
  const slow = Array.from({ length: 16 }, (_, n) => resolve(`slow${n}.test`).finally(() => ended++));
  expect([await resolve('known.test'), ended]).toEqual([['192.0.2.7'], 0]);
  const answering = setInterval(() => stalled.splice(0).forEach((answer) => answer()), 5);
  await Promise.allSettled(slow);
  clearInterval(answering);
});

test('the fallback is asked only for a bare name, or for one that DNS says it does not know', async () => {
  const withFallback = nameResolver({ ...sources, fallback: (name) => Promise.resolve([name]) });
  expect(await Promise.all(['known', 'other.test', 'known.test'].map(withFallback))).toEqual([
    ['known'],
    ['other.test'],
    ['192.0.2.7'],
  ]);
});
