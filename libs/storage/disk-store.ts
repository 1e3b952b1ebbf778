import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { copyFile, mkdir, open, opendir, readdir, rename, rm, stat, statfs, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { checkFolder, checkKey } from './key.ts';
import type { ByteRange, Content, ObjectInfo, ObjectStore } from './object-store.ts';
import { storageUnavailable } from './unavailable.ts';

/** No key starts with a dot, so nothing in this folder can be mistaken for an object. */
const PARTIAL = '.partial';
const ABANDONED_MS = 24 * 3_600_000;
/** Objects leave this much of the disk alone, because the embedded database may need it. */
const RESERVE_BYTES = 256 * 1024 * 1024;
const CHECK_EVERY_BYTES = 16 * 1024 * 1024;
const FULL = new Set(['ENOSPC', 'EDQUOT', 'EROFS']);
const MISSING = new Set(['ENOENT', 'ENOTDIR']);

/** An object is a file that is never written in place: it is made aside, flushed, and renamed. */
export class DiskStore implements ObjectStore {
  readonly kind = 'disk';
  readonly #root: string;
  #tidiedAt = 0;

  constructor(root: string) {
    this.#root = root;
  }

  put(key: string, content: Content): Promise<number> {
    return this.#publish(key, (partial) => writeFile(partial, this.#whileRoom(content), { mode: 0o600 }));
  }

  async get(key: string, range?: ByteRange): Promise<Readable | undefined> {
    const file = await unlessMissing(open(this.#path(key)));
    return file?.createReadStream(range);
  }

  async stat(key: string): Promise<ObjectInfo | undefined> {
    const found = await unlessMissing(stat(this.#path(key)));
    return found?.isFile() ? { key, size: found.size, modifiedAt: found.mtime } : undefined;
  }

  async copy(from: string, to: string): Promise<boolean> {
    const source = this.#path(from);
    const size = this.#publish(to, (partial) => copyFile(source, partial, constants.COPYFILE_FICLONE));
    return (await unlessMissing(size)) !== undefined;
  }

  async *list(folder: string): AsyncIterable<ObjectInfo> {
    for await (const entry of (await unlessMissing(opendir(join(this.#root, checkFolder(folder))))) ?? []) {
      if (entry.name.startsWith('.')) continue;
      if (entry.isDirectory()) yield* this.list(`${folder}${entry.name}/`);
      else {
        const info = await this.stat(folder + entry.name);
        if (info) yield info;
      }
    }
  }

  async delete(key: string): Promise<void> {
    await rm(this.#path(key), { force: true });
  }

  async deleteFolder(folder: string): Promise<void> {
    await rm(join(this.#root, checkFolder(folder)), { force: true, recursive: true, maxRetries: 3 });
  }

  presign(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  #path(key: string): string {
    return join(this.#root, checkKey(key));
  }

  async #publish(key: string, write: (partial: string) => Promise<void>): Promise<number> {
    const path = this.#path(key);
    const partial = join(this.#root, PARTIAL, randomUUID());
    try {
      await mkdir(dirname(partial), { recursive: true, mode: 0o700 });
      await this.#tidy();
      await this.#requireRoom();
      await write(partial);
      const size = await flush(partial);
      await mkdir(dirname(path), { recursive: true, mode: 0o700 });
      await rename(partial, path);
      await flush(dirname(path));
      return size;
    } catch (error) {
      await rm(partial, { force: true });
      throw FULL.has(codeOf(error)) ? storageUnavailable(error) : error;
    }
  }

  async *#whileRoom(content: Content): AsyncGenerator<Uint8Array> {
    let unchecked = 0;
    for await (const chunk of ArrayBuffer.isView(content) ? [content] : content) {
      if ((unchecked += chunk.length) > CHECK_EVERY_BYTES) {
        await this.#requireRoom();
        unchecked = 0;
      }
      yield chunk;
    }
  }

  async #requireRoom(): Promise<void> {
    const { bavail, bsize } = await statfs(this.#root);
    if (bavail * bsize < RESERVE_BYTES) throw storageUnavailable(new Error(`The disk of ${this.#root} is almost full`));
  }

  /** Removes what a killed process was writing. */
  async #tidy(): Promise<void> {
    if (Date.now() - this.#tidiedAt < ABANDONED_MS) return;
    this.#tidiedAt = Date.now();
    for (const name of await readdir(join(this.#root, PARTIAL))) {
      const path = join(this.#root, PARTIAL, name);
      const found = await unlessMissing(stat(path));
      if (found && Date.now() - found.mtimeMs > ABANDONED_MS) await rm(path, { force: true });
    }
  }
}

/** Makes a file or folder last through a power cut, and gives its size. */
async function flush(path: string): Promise<number> {
  const file = await open(path);
  try {
    await file.sync();
    return (await file.stat()).size;
  } finally {
    await file.close();
  }
}

async function unlessMissing<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (MISSING.has(codeOf(error))) return undefined;
    throw error;
  }
}

function codeOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : '';
}
