import { createHash, randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { eventually } from '../../../test/support/eventually.ts';
import { BUFFERED_BYTES } from '../limits.ts';
import { Scratch } from '../scratch.ts';
import { Spool } from '../spool.ts';
import { PART_BYTES, Parts } from './parts.ts';

const limit = (max: number) => ({ name: 'stagedBytes', max, unit: 'bytes' });
const partsWith = (memory: number, disk: number) =>
  new Parts(limit(memory), new Scratch({ runtime: limit(2 * disk), tenant: limit(disk) }));

async function hold(parts: Parts, owner = 'a') {
  const upload = parts.of(owner, Buffer.from('1234'));
  return { isOnDisk: (await upload.next()).value!.payload instanceof Spool, end: () => upload.return() };
}

test('uploads share the memory of bufferedBytes, and further ones wait on disk until some of it is free', async () => {
  const parts = partsWith(BUFFERED_BYTES.max, 100);
  const fitting = BUFFERED_BYTES.max / PART_BYTES;
  const held = await Promise.all(Array.from({ length: fitting + 1 }, () => hold(parts)));
  expect(held.map(({ isOnDisk }) => isOnDisk)).toEqual([...Array(fitting).fill(false), true]);
  for (const { end } of held) await end();
  expect((await hold(parts)).isOnDisk).toBe(false);
});

test('a tenant that fills its share of the disk is refused, and no other is', async () => {
  const parts = partsWith(0, 4);
  const first = await hold(parts);
  await expect(hold(parts)).rejects.toThrow('stagedBytes');
  await (await hold(parts, 'b')).end();
  await first.end();
  await (await eventually(() => hold(parts))).end();
});

test.each([PART_BYTES, 0])('parts are whole and hashed, with %i bytes of memory', async (memory) => {
  const content = randomBytes(PART_BYTES + 5);
  const seen: [Buffer, boolean][] = [];
  for await (const { payload, last } of partsWith(memory, 4 * PART_BYTES).of('a', content)) {
    const bytes = await buffer(payload.read());
    expect([payload.size, payload.sha256]).toEqual([bytes.length, createHash('sha256').update(bytes).digest('hex')]);
    seen.push([bytes, last]);
  }
  expect(seen.map(([{ length }, last]) => [length, last])).toEqual([
    [PART_BYTES, false],
    [5, true],
  ]);
  expect(Buffer.concat(seen.map(([bytes]) => bytes)).equals(content)).toBe(true);
});
