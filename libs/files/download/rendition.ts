import type { Readable } from 'node:stream';
import { Problem } from '#problem';
import type { ByteRange } from '#storage';
import { contentKey } from '../keys.ts';
import { DOWNLOAD_PAUSE } from '../limits.ts';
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

/** For content that is about to be piped. A receiver that stops reading would keep its file open for ever. */
export function untilStalled(content: Readable | Buffer, pauseMs = DOWNLOAD_PAUSE.max * 1000): Readable | Buffer {
  if (Buffer.isBuffer(content)) return content;
  const timer = setTimeout(() => content.isPaused() && content.destroy(), pauseMs).unref();
  return content.on('pause', () => timer.refresh()).once('close', () => clearTimeout(timer));
}
