import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { FairQueue } from '#fair-queue';
import { enforce, Problem } from '#problem';
import type { ObjectInfo } from '#storage';
import { readContent, type Rendition } from '../download/rendition.ts';
import { variantFolder } from '../keys.ts';
import {
  IMAGE_BYTES,
  IMAGES_AT_ONCE,
  IMAGES_WAITING,
  LEAST_VARIANT_BYTES,
  VARIANT_GROWTH,
  VARIANTS,
} from '../limits.ts';
import type { FileSite } from '../site.ts';
import type { StoredFile } from '../stored-file.ts';
import { render, SOURCE_FORMATS } from './render.ts';
import { transformQuery, type Format, type Transform } from './transform.ts';

/** What a transform of a file will be, known without making it. */
export interface Variant {
  readonly transform: Transform;
  readonly format: Format;
  /** Of the content and the transform. It names the cached object, and is the ETag. */
  readonly digest: string;
}

export function variantOf(file: StoredFile, transform: Transform): Variant {
  const own = SOURCE_FORMATS.get(file.type);
  if (!own) {
    const detail = `Only JPEG, PNG, GIF, TIFF, WebP and AVIF images can be transformed. This file is ${file.type}.`;
    throw new Problem('unsupported_media_type', detail);
  }
  enforce(IMAGE_BYTES, file.size);
  const format = transform.format ?? own;
  const digest = createHash('sha256')
    .update(`${file.sha256} ${transformQuery({ ...transform, format })}`)
    .digest('hex');
  return { transform, format, digest };
}

/** Makes variants, a few at a time and tenants in turn, and keeps the latest of each file beside it. One for a process. */
export class Variants {
  readonly #queue = new FairQueue(IMAGES_AT_ONCE, IMAGES_WAITING);
  readonly #making = new Map<string, Promise<Buffer>>();

  async open(site: FileSite, file: StoredFile, variant: Variant): Promise<Rendition> {
    const key = variantFolder(site.tenantId, file.id) + variant.digest;
    const cached = await site.storage.stat(key);
    if (!cached) {
      const bytes = await this.#make(site, file, variant, key);
      return { size: bytes.length, read: (range) => Promise.resolve(slice(bytes, range)) };
    }
    return {
      size: cached.size,
      // It may be evicted between the two calls.
      read: async (range) =>
        (await site.storage.get(key, range)) ?? slice(await this.#make(site, file, variant, key), range),
    };
  }

  /** Requests for one variant share the work. The original is read only in its turn, which bounds memory too. */
  #make(site: FileSite, file: StoredFile, { transform, format }: Variant, key: string): Promise<Buffer> {
    const make = async (): Promise<Buffer> => {
      const bytes = await render(await buffer(await readContent(site, file)), transform, format);
      await keep(site, file, key, bytes);
      return bytes;
    };
    let making = this.#making.get(key);
    if (!making) {
      making = this.#queue.run(site.tenantId, make).finally(() => this.#making.delete(key));
      this.#making.set(key, making);
    }
    return making;
  }
}

/** The oldest make way. Refusing instead would let one reader use up a file's variants for all the others. */
async function keep({ storage, tenantId }: FileSite, file: StoredFile, key: string, bytes: Buffer): Promise<void> {
  let room = Math.max(file.size * VARIANT_GROWTH.max, LEAST_VARIANT_BYTES) - bytes.length;
  if (room < 0) return;
  try {
    await storage.put(key, bytes);
    const others: ObjectInfo[] = [];
    for await (const other of storage.list(variantFolder(tenantId, file.id))) if (other.key !== key) others.push(other);
    others.sort((a, b) => b.modifiedAt.getTime() - a.modifiedAt.getTime());
    for (const [newer, other] of others.entries()) {
      room -= other.size;
      if (room < 0 || newer + 1 >= VARIANTS.max) await storage.delete(other.key);
    }
  } catch (error) {
    // A full store is no reason to withhold an image that is made already.
    if (!(error instanceof Problem)) throw error;
  }
}

function slice(bytes: Buffer, range: { start: number; end: number } | undefined): Buffer {
  return range ? bytes.subarray(range.start, range.end + 1) : bytes;
}
