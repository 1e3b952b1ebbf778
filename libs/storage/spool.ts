import { createHash, randomUUID } from 'node:crypto';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CHUNK_BYTES = 64 * 1024;

/** Bytes in a temporary file. It has no name once it is open, so a process that dies leaves nothing behind. */
export class Spool {
  private constructor(
    private readonly file: FileHandle,
    readonly size: number,
    /** In hexadecimal. */
    readonly sha256: string,
  ) {}

  static async of(chunks: AsyncIterable<Uint8Array>): Promise<Spool> {
    const path = join(tmpdir(), `terrace-${randomUUID()}`);
    const file = await open(path, 'wx+', 0o600);
    try {
      await unlink(path);
      const hash = createHash('sha256');
      let size = 0;
      for await (const chunk of chunks) {
        hash.update(chunk);
        size += chunk.length;
        await file.appendFile(chunk);
      }
      return new Spool(file, size, hash.digest('hex'));
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  /** The bytes from `start` up to `end`. Any number of readers may be at work at once. */
  async *read(start = 0, end = this.size): AsyncGenerator<Buffer> {
    for (let position = start; position < end;) {
      const buffer = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, end - position));
      const { bytesRead } = await this.file.read(buffer, 0, buffer.length, position);
      if (bytesRead === 0) return;
      position += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }

  discard(): Promise<void> {
    return this.file.close();
  }
}
