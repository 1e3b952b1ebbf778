import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import type { Entry, ZipFile } from 'yauzl';
import { enforce, Problem } from '#problem';
import { unreadable, type Bytes } from './bytes.ts';
import { EXPANDED_BYTES, EXPANSION, EXPANSION_FROM_BYTES, ZIP_ENTRIES } from './limits.ts';

export interface ZipEntry {
  readonly size: number;
  read(): AsyncIterable<Buffer>;
}

/** The files of a zip, by their paths. */
export type Zip = ReadonlyMap<string, ZipEntry>;

export function isZip(head: Buffer): boolean {
  return /^PK(\x03\x04|\x05\x06)/.test(head.toString('latin1', 0, 4));
}

/** Limits are held against the sizes that the zip declares, and an entry that outgrows its own is cut off. */
export async function openZip(bytes: Bytes): Promise<Zip> {
  const { default: yauzl } = await import('yauzl');
  const reader = new (class extends yauzl.RandomAccessReader {
    override _readStreamForRange(start: number, end: number): Readable {
      return Readable.from(bytes.read(start, end), { objectMode: false });
    }
  })();
  const entries = new Map<string, ZipEntry>();
  let expanded = 0;
  try {
    const zip = await yauzl.fromRandomAccessReaderPromise(reader, bytes.size, { autoClose: false });
    enforce(ZIP_ENTRIES, zip.entryCount);
    for await (const entry of zip.eachEntry()) {
      if (entry.isEncrypted()) throw unreadable('The zip is protected by a password. Send it without one.');
      expanded += entry.uncompressedSize;
      entries.set(entry.fileName, { size: entry.uncompressedSize, read: () => contentOf(zip, entry) });
    }
  } catch (error) {
    throw damaged(error);
  }
  enforce(EXPANDED_BYTES, expanded);
  if (expanded > EXPANSION_FROM_BYTES) enforce(EXPANSION, expanded / bytes.size);
  return entries;
}

async function* contentOf(zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  let checksum = 0;
  try {
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
  } catch (error) {
    throw damaged(error);
  }
  if (checksum !== entry.crc32) throw damaged(undefined);
}

function damaged(error: unknown): Problem {
  return error instanceof Problem ? error : unreadable('The zip or xlsx file is damaged, or cut short.');
}
