import { createHmac } from 'node:crypto';
import { enforce } from '#problem';
import type { Vault } from '#secrets';
import type { TenantCopy } from '../copy/manifest.ts';
import { ARCHIVE_MANIFEST } from '../limits.ts';
import { FrameWriter } from './frames.ts';
import { newHeader } from './header.ts';

export const SIGNING_PURPOSE = 'archive-signature';

export interface NewArchive {
  /** It opens this archive and no other. */
  readonly key: string;
  readonly bytes: AsyncIterable<Buffer>;
}

/** The sections are the manifest, each of its tables, each of its files, and the installation's signature. */
export function writeArchive(copy: TenantCopy, vault: Vault): NewArchive {
  const { header, key } = newHeader(vault, copy.manifest.tenantId);
  const manifest = Buffer.from(JSON.stringify(copy.manifest));
  enforce(ARCHIVE_MANIFEST, manifest.length);
  async function* bytes(): AsyncGenerator<Buffer> {
    const frames = new FrameWriter(header, key);
    yield header.bytes;
    yield* frames.section([manifest]);
    for (const table of copy.manifest.tables) yield* frames.section(copy.rows(table));
    if (copy.manifest.files?.count) for await (const content of copy.files()) yield* frames.section(content);
    yield* frames.section([signatureOf(vault.derive(SIGNING_PURPOSE), frames.digest())]);
  }
  return { key, bytes: bytes() };
}

/** Whoever has an archive's key can write another under it. Only the installation can sign one. */
export function signatureOf(signingKey: Buffer, digest: Buffer): Buffer {
  return createHmac('sha256', signingKey).update(digest).digest();
}
