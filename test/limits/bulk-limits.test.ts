import { EventEmitter } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { jest } from '@jest/globals';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { compileSchema } from '#schema';
import { Scratch } from '#storage';
import * as backups from '../../apps/control-plane/backups/limits.ts';
import { importBytes, SPOOLED_BYTES } from '../../apps/tenant-runtime/transfer/limits.ts';
import { vetManifest } from '../../libs/archive/copy/vet.ts';
import { ByteReader } from '../../libs/archive/file/byte-reader.ts';
import { FrameReader } from '../../libs/archive/file/frames.ts';
import * as archive from '../../libs/archive/limits.ts';
import * as outlines from '../../libs/codegen/outline/limits.ts';
import { outlineOf } from '../../libs/codegen/outline/outline.ts';
import { Upload } from '../../libs/http/upload.ts';
import { STAGED_BYTES } from '../../libs/storage/limits.ts';
import { bytesOf } from '../../libs/transfer/files.fixture.ts';
import * as transfer from '../../libs/transfer/limits.ts';
import { SharedStrings } from '../../libs/transfer/read/xlsx/shared-strings.ts';
import { header, key, MANIFEST, readManifest, sectionOf, vault, writeManifest } from './archive.fixture.ts';
import { boundaries, built, joined, loweredBoundary, MIB, spaces, text, times } from './boundaries.fixture.ts';

/** With no Content-Length, so that every byte is counted. */
async function importing(bytes: number) {
  const request = Object.assign(Readable.from(spaces(bytes)), { headers: {}, socket: new PassThrough() });
  for await (const _ of new Upload(request, new EventEmitter()).chunks(importBytes({}, { kind: 'service' })));
}

/** A table of two texts, each of which takes eight bytes more than its own. */
function sharing(bytes: number) {
  const xml = `<sst><si><t>€</t></si><si><t>${text(bytes - 3 - 2 * 8)}</t></si></sst>`;
  return SharedStrings.of({ read: () => [Buffer.from(xml)] });
}

boundaries([transfer], [['importBytes', importing]]);
loweredBoundary(transfer.SHARED_STRINGS, 10_000, sharing);

describe.each([
  ['spooledBytes', SPOOLED_BYTES],
  ['stagedBytes', STAGED_BYTES],
])('%s', (name, limits) => {
  test.each(['tenant', 'runtime'])('of a %s are taken, and no more', async (scope) => {
    const [scratch, ended, { max }] = [new Scratch(limits), new AbortController(), limits[scope]];
    // One byte goes to the disk, and counts as `length`.
    const spool = (at: number, length: number) => {
      const chunk = Object.defineProperty(new Uint8Array(1), 'length', { value: length });
      return scratch.spool(scope === 'tenant' ? 'a' : String(at), [chunk], ended.signal);
    };
    for (let at = 0; at < 8; at++) await spool(at, max / 8);
    await expect(spool(8, 1)).rejects.toMatchObject({ status: 503, extensions: { limit: { name, max } } });
    ended.abort();
  });
});

/** Reads the last of this many bytes. */
async function unpacking(bytes: number) {
  const rest = new ByteReader(Readable.from([await sectionOf([Buffer.alloc(1)])]));
  const frames = new FrameReader(header, key, rest, backups.BACKUP_UNPACKED);
  frames.unpacked = bytes - 1;
  await buffer(frames.section());
}

const EMPTY_SOURCE = { hash: compileSchema('').hash, source: '', functions: null };

boundaries(
  [archive, backups],
  [
    ['archiveSources', (n) => vetManifest({ ...MANIFEST, sources: times(n, () => EMPTY_SOURCE) }, vault, false)],
    ['backupUnpacked', unpacking],
  ],
);
describe.each([
  ['read', readManifest],
  ['written', writeManifest],
])('as it is %s', (_, attempt) => {
  loweredBoundary(archive.ARCHIVE_MANIFEST, MIB, attempt);
});

/** Each field of the enum's type lists all of its values. The last field's comment makes up the rest. */
function outlined(commentLength: number) {
  const source = `enum E {\n${joined(200, (at) => `V${at}`.padEnd(60, 'x'))}\n}
    ${joined(2, (type) => `type T${type} {\n${joined(775, (at) => `f${at} E`)}\n}`)}
    type Last {\n/// ${text(commentLength)}\nf Int\n}`;
  return outlineOf(compileSchema(source), source).shapes.flatMap(({ members }) => members);
}

test('outlineSize holds to the unit', () => {
  const size = outlined(1).reduce((sum, member) => sum + JSON.stringify(member).length, 0);
  const room = outlines.OUTLINE_SIZE.max - size;
  expect(() => outlined(1 + room)).not.toThrow();
  expect(() => outlined(2 + room)).toThrow('outlineSize');
});

describe('a Parquet file', () => {
  /** It has one value, and says that it has `declared`. */
  async function open(declared: number) {
    const writer = new ByteWriter();
    const schema = [
      { name: 'root', num_children: 1 },
      { name: 'id', type: 'INT32', repetition_type: 'REQUIRED' },
    ];
    const file = new ParquetWriter({ writer, schema });
    await file.write({ columnData: [{ name: 'id', data: [1] }] });
    file.row_groups[0].num_rows = BigInt(declared);
    await file.finish();
    const { openParquet } = await built('libs/transfer/read/parquet/parquet.js');
    return () => openParquet(bytesOf(Buffer.from(writer.getBuffer())));
  }

  afterEach(() => void jest.useRealTimers());

  test.each([['rowGroupTime', transfer.ROW_GROUP_TIME.max]])('%s ends its thread at %i ms', async (name, ms) => {
    const opening = await open(1);
    jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] });
    const after = (silence: number) => {
      const table = opening();
      jest.advanceTimersByTime(silence);
      return table;
    };
    expect((await after(ms - 1)).headers).toEqual(['id']);
    await expect(after(ms)).rejects.toThrow(name);
  });

  test('that declares more values than rowGroupBytes could hold is refused unread', async () => {
    const table = await (await open(transfer.ROW_GROUP_BYTES.max / 16 + 1))();
    await expect(table.rows().next()).rejects.toMatchObject({ extensions: { limit: { name: 'rowGroupBytes' } } });
  });
});
