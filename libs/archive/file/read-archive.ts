import { timingSafeEqual } from 'node:crypto';
import type { Limit } from '#problem';
import type { Vault } from '#secrets';
import { invalidArchive, parseManifest, type TableEntry, type TenantCopy } from '../copy/manifest.ts';
import { ARCHIVE_MANIFEST } from '../limits.ts';
import { ByteReader } from './byte-reader.ts';
import { damaged, FrameReader } from './frames.ts';
import { fitsKey, HEADER_BYTES, parseHeader, type Header } from './header.ts';
import { signatureOf, SIGNING_PURPOSE } from './write-archive.ts';

const SIGNATURE: Limit = { name: 'archiveSignature', max: 32, unit: 'bytes of signature', code: 'invalid_archive' };

export interface Opening {
  readonly vault: Vault;
  readonly keyFor: (header: Header) => string;
  /** On the bytes that it unpacks to. */
  readonly limit?: Limit;
}

export interface ArchiveEnd {
  /** This installation wrote it, under a secret that it still accepts. */
  readonly signed: boolean;
  readonly unpackedBytes: number;
}

export interface OpenArchive extends TenantCopy {
  readonly key: string;
  /** Reads whatever is left. Until this resolves, the archive may yet turn out to be cut short. */
  readonly finish: () => Promise<ArchiveEnd>;
}

/** Lends `use` the archive, which can be read once, from front to back. */
export async function readArchive<Result>(
  chunks: AsyncIterable<Uint8Array>,
  { vault, keyFor, limit }: Opening,
  use: (archive: OpenArchive) => Promise<Result>,
): Promise<Result> {
  const bytes = new ByteReader(chunks);
  try {
    const header = parseHeader(await bytes.take(HEADER_BYTES));
    const key = keyFor(header);
    if (!fitsKey(header, key)) throw invalidArchive("The key is not this archive's.");
    const frames = new FrameReader(header, key, bytes, limit);
    const manifest = parseManifest(await frames.wholeSection(ARCHIVE_MANIFEST));
    if (manifest.tenantId !== header.tenantId) throw damaged();

    let tablesRead = 0;
    const rows = (table: TableEntry): AsyncIterable<Buffer> => {
      if (manifest.tables[tablesRead++] !== table) throw new Error(`${table.name} is not the archive's next table`);
      return frames.section();
    };
    let filesLeft = manifest.files?.count ?? 0;
    async function* files(): AsyncGenerator<AsyncIterable<Buffer>> {
      for (const table of manifest.tables.slice(tablesRead)) await drain(rows(table));
      while (filesLeft > 0) {
        filesLeft--;
        yield frames.section();
      }
    }
    const finish = async (): Promise<ArchiveEnd> => {
      for await (const content of files()) await drain(content);
      const digest = frames.digest();
      const signature = await frames.wholeSection(SIGNATURE);
      if (signature.length !== SIGNATURE.max || (await bytes.take(1)).length > 0) throw damaged();
      const signed = vault
        .accepted(SIGNING_PURPOSE)
        .some((each) => timingSafeEqual(signatureOf(each, digest), signature));
      return { signed, unpackedBytes: frames.unpacked };
    };
    return await use({ manifest, key, rows, files, finish });
  } finally {
    await bytes.close();
  }
}

async function drain(chunks: AsyncIterable<Buffer>): Promise<void> {
  const iterator = chunks[Symbol.asyncIterator]();
  while (!(await iterator.next()).done);
}
