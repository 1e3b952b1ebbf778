import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { eventually } from '../../test/support/eventually.ts';
import { Scratch } from './scratch.ts';

test('files count against their tenant and the runtime until their request ends', async () => {
  const limit = (max: number, unit: string) => ({ name: 'bytes', max, unit });
  const scratch = new Scratch({ runtime: limit(15, 'in all'), tenant: limit(10, 'each') });
  const [first, rest] = [new AbortController(), new AbortController()];
  const spool = (tenant: string, { signal } = rest) =>
    scratch.spool(tenant, Readable.from([Buffer.from('1234567')]), signal);

  expect(await text((await spool('a', first)).read())).toBe('1234567');
  await expect(spool('a')).rejects.toThrow('at most 10 each');
  await spool('b');
  await expect(spool('c')).rejects.toThrow('at most 15 in all');
  first.abort();
  await eventually(async () => expect((await spool('a')).size).toBe(7));
  rest.abort();
});
