import { createHash } from 'node:crypto';
import type { Limit } from '#problem';
import type { Content } from '../object-store.ts';
import type { Scratch } from '../scratch.ts';

/** S3 wants at least 5 MiB in every part but the last, and some stores want them all the same size. */
export const PART_BYTES = 8 * 1024 * 1024;
/** S3 takes 10,000 parts. Past this many, 39 GiB in, they are sixteen times the size, which reaches 660 GiB. */
const SMALL_PARTS = 5000;

/** What a request sends. It can be read again for another attempt. */
export interface Payload {
  readonly size: number;
  /** In hexadecimal. */
  readonly sha256: string;
  read(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

export function payloadOf(...chunks: readonly Uint8Array[]): Payload {
  const hash = createHash('sha256');
  for (const chunk of chunks) hash.update(chunk);
  return { size: chunks.reduce((sum, { length }) => sum + length, 0), sha256: hash.digest('hex'), read: () => chunks };
}

/**
 * S3 must be told the length and the hash of a part before its bytes, so each is held until it is whole. They are held
 * in memory while there is room, and on disk when many senders are at work or are slow.
 */
export class Parts {
  #buffered = 0;

  constructor(
    private readonly memory: Limit,
    private readonly disk: Scratch,
  ) {}

  /** There is always at least one. A part lasts until the next is asked for. */
  async *of(owner: string, content: Content): AsyncGenerator<{ payload: Payload; last: boolean }, void> {
    const source = new Source(content);
    try {
      for (let count = 0, last = false; !last; count++) {
        const size = count < SMALL_PARTS ? PART_BYTES : 16 * PART_BYTES;
        const room = this.#buffered + size <= this.memory.max ? size : 0;
        const sent = new AbortController();
        this.#buffered += room;
        try {
          const chunks = source.take(size);
          const payload = await (room > 0 ? buffered(chunks, room) : this.disk.spool(owner, chunks, sent.signal));
          last = await source.hasEnded();
          yield { payload, last };
        } finally {
          this.#buffered -= room;
          sent.abort();
        }
      }
    } finally {
      await source.close();
    }
  }
}

/** One buffer, since a sender chooses how small its chunks are, and each would cost more than its bytes. */
async function buffered(chunks: AsyncIterable<Uint8Array>, most: number): Promise<Payload> {
  let [bytes, length] = [Buffer.alloc(0), 0];
  for await (const chunk of chunks) {
    const end = length + chunk.length;
    if (end > bytes.length) bytes = Buffer.concat([bytes], Math.min(end * 4, most));
    bytes.set(chunk, length);
    length = end;
  }
  return payloadOf(bytes.subarray(0, length));
}

class Source {
  readonly #chunks: AsyncIterator<Uint8Array> | Iterator<Uint8Array>;
  #rest: Uint8Array = new Uint8Array();

  constructor(content: Content) {
    this.#chunks = ArrayBuffer.isView(content) ? [content].values() : content[Symbol.asyncIterator]();
  }

  async *take(length: number): AsyncGenerator<Uint8Array> {
    for (let left = length; left > 0 && !(await this.hasEnded());) {
      const taken = this.#rest.subarray(0, left);
      this.#rest = this.#rest.subarray(taken.length);
      left -= taken.length;
      yield taken;
    }
  }

  async hasEnded(): Promise<boolean> {
    while (this.#rest.length === 0) {
      const next = await this.#chunks.next();
      if (next.done) return true;
      this.#rest = next.value;
    }
    return false;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}
