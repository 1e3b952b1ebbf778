import fc from 'fast-check';
import { Problem } from '#problem';
import { Vault } from '#secrets';
import { manifestOf } from '../copy/manifest.fixture.ts';
import { FrameWriter } from './frames.ts';
import { HEADER_BYTES, newHeader, parseHeader, recoverKey } from './header.ts';
import { readArchive } from './read-archive.ts';
import { writeArchive } from './write-archive.ts';

const SEED = { seed: 8, numRuns: 150 };
const vault = new Vault('the secret of this installation');

async function* inChunks(bytes: Uint8Array, size = 4096) {
  for (let at = 0; at < bytes.length; at += size) yield Buffer.from(bytes.subarray(at, at + size));
}

async function collect(chunks: AsyncIterable<Buffer>) {
  const all: Buffer[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return all;
}

async function write(tables: readonly Uint8Array[], manifest = manifestOf(tables.length)) {
  const { key, bytes } = writeArchive(
    { manifest, rows: (table) => inChunks(tables[manifest.tables.indexOf(table)]) },
    vault,
  );
  const parts = await collect(bytes);
  return { key, parts, bytes: Buffer.concat(parts) };
}

function read(bytes: Uint8Array, key: string, { size = 4096, ...opening } = {}) {
  return readArchive(inChunks(bytes, size), { vault, keyFor: () => key, ...opening }, async (archive) => {
    const tables: Buffer[] = [];
    for (const table of archive.manifest.tables) tables.push(Buffer.concat(await collect(archive.rows(table))));
    return { tables, ...(await archive.finish()) };
  });
}

const refusal = (pending: Promise<unknown>) =>
  pending.then(
    () => 'accepted',
    (error) => (error instanceof Problem ? `${error.code}: ${error.message}` : error),
  );

const sample = await write([Buffer.from('1\tone\n2\ttwo\n'), Buffer.alloc(0), Buffer.alloc(1_100_000, 'row\n')]);

test('tables come back as they were, in whatever chunks the archive arrives', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.uint8Array({ maxLength: 300 }), { maxLength: 4 }),
      fc.integer({ min: 1, max: 500 }),
      async (tables, size) => {
        const { bytes, key } = await write(tables);
        expect(await read(bytes, key, { size })).toMatchObject({
          tables: tables.map((each) => Buffer.from(each)),
          signed: true,
        });
      },
    ),
    { ...SEED, numRuns: 50 },
  ));

test('a table that spans frames comes back whole, is compressed, and cannot be read without the key', async () => {
  expect((await read(sample.bytes, sample.key)).tables[2].equals(Buffer.alloc(1_100_000, 'row\n'))).toBe(true);
  expect(sample.bytes.length).toBeLessThan(20_000);
  expect(await refusal(read(sample.bytes, (await write([])).key))).toMatch("The key is not this archive's");
});

test('an archive that is cut anywhere is refused', async () => {
  const betweenFrames = sample.parts.map((_, count) => Buffer.concat(sample.parts.slice(0, count)).length);
  await fc.assert(
    fc.asyncProperty(fc.nat(sample.bytes.length - 1), async (length) => {
      expect(await refusal(read(sample.bytes.subarray(0, length), sample.key))).toMatch(/^invalid_archive/);
    }),
    { ...SEED, numRuns: 60, examples: betweenFrames.map((length) => [length]) },
  );
});

test('a change to any one byte is refused', async () => {
  const { bytes, key } = await write([Buffer.from('1\n')]);
  for (let at = 0; at < bytes.length; at++) {
    const changed = Buffer.from(bytes);
    changed[at] ^= 1 << (at % 8);
    expect(await refusal(read(changed, key))).toMatch(/^(invalid|unsupported)_archive/);
  }
});

test('frames cannot be moved, repeated, left out or added', () => {
  const [header, ...frames] = sample.parts;
  const order = fc.array(fc.nat(frames.length - 1), { minLength: frames.length - 2, maxLength: frames.length + 1 });
  const inOrder = [...frames.keys()];
  return fc.assert(
    fc.asyncProperty(order, async (places) => {
      fc.pre(places.join() !== inOrder.join());
      const bytes = Buffer.concat([header, ...places.map((place) => frames[place])]);
      expect(await refusal(read(bytes, sample.key))).toMatch(/^invalid_archive/);
    }),
    { ...SEED, examples: [[[...inOrder, 0]], [inOrder.toSpliced(3, 1)], [inOrder.toSpliced(3, 2, 4, 3)]] },
  );
});

test('noise is refused, with or without a true header', () =>
  fc.assert(
    fc.asyncProperty(fc.nat(HEADER_BYTES), fc.uint8Array({ maxLength: 200 }), async (kept, noise) => {
      const bytes = Buffer.concat([sample.bytes.subarray(0, kept), noise]);
      expect(await refusal(read(bytes, sample.key))).toMatch(/^(invalid|unsupported)_archive/);
    }),
    SEED,
  ));

test('whatever a manifest holds, it is read or refused', () => {
  const member = fc.constantFrom(...Object.keys(manifestOf(0)));
  return fc.assert(
    fc.asyncProperty(member, fc.jsonValue({ maxDepth: 2 }), async (name, value) => {
      const { header, key } = newHeader(vault, manifestOf(0).tenantId);
      const frames = new FrameWriter(header, key);
      const manifest = await collect(
        frames.section([Buffer.from(JSON.stringify({ ...manifestOf(0), [name]: value }))]),
      );
      const bytes = Buffer.concat([header.bytes, ...manifest, ...(await collect(frames.section([Buffer.alloc(32)])))]);
      expect(await refusal(read(bytes, key))).toMatch(/^(accepted|invalid_archive)/);
    }),
    SEED,
  );
});

test('a newer format is refused by name', async () => {
  const newer = Buffer.from(sample.bytes);
  newer.writeUInt16BE(2, 16);
  expect(await refusal(read(newer, sample.key))).toMatch(/^unsupported_archive: .*format 2.*Upgrade Terrace/);
});

test('what it unpacks to is limited', async () => {
  const limit = { name: 'unpacked', max: 1_000_000, unit: 'bytes' };
  expect(await refusal(read(sample.bytes, sample.key, { limit }))).toMatch('The limit unpacked is exceeded');
});

test('only the installation that wrote it knows its key and its signature, also from its fallback secret', async () => {
  const header = parseHeader(sample.bytes.subarray(0, HEADER_BYTES));
  const [other, rotated] = [new Vault('another'), new Vault('another', 'the secret of this installation')];
  expect([vault, rotated, other].map((each) => recoverKey(each, header))).toEqual([sample.key, sample.key, undefined]);
  expect((await read(sample.bytes, sample.key, { vault: rotated })).signed).toBe(true);
  expect((await read(sample.bytes, sample.key, { vault: other })).signed).toBe(false);
});

test('a manifest of millions of values is refused before they are built', async () => {
  const strays = (count: number) => write([], { ...manifestOf(0), strays: Array(count).fill(0) });
  const [many, fewer] = [await strays(1_000_000), await strays(3)];
  expect(await refusal(read(many.bytes, many.key))).toContain('jsonValues');
  expect(await refusal(read(fewer.bytes, fewer.key))).toContain('"strays.0"');
});
