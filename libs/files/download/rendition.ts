import type { Readable } from 'node:stream';
import { Problem } from '#problem';
import type { ByteRange } from '#storage';
import { contentKey } from '../keys.ts';
import type { FileSite } from '../site.ts';
import type { StoredFile } from '../stored-file.ts';

/** Bytes that can be sent: a file's own, or a variant of it. */
export interface Rendition {
  readonly size: number;
  readonly read: (range?: ByteRange) => Promise<Readable | Buffer>;
}

export function originalOf(site: FileSite, file: StoredFile): Rendition {
  return { size: file.size, read: (range) => readContent(site, file, range) };
}

export async function readContent(site: FileSite, file: StoredFile, range?: ByteRange): Promise<Readable> {
  const content = await site.storage.get(contentKey(site.tenantId, file), range);
  if (content) return content;
  throw new Problem('not_found', "The file's content is not in the storage. It may have just been deleted.");
}
