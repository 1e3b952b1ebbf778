import { createCipheriv, createDecipheriv, createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { deflateRaw, inflateRaw } from 'node:zlib';
import { enforce, type Limit } from '#problem';
import { invalidArchive } from '../copy/manifest.ts';
import type { ByteReader } from './byte-reader.ts';
import { cipherKeyOf, type Header } from './header.ts';

// After its header an archive is a list of sections, and a section is one or more frames:
//   length (4 bytes) | encrypted: 1 if the section ends here, else 0 | encrypted: deflated content | tag (16 bytes)
// A frame's nonce is its number, so none can be changed, moved, repeated or left out unseen.

const CIPHER = 'aes-256-gcm';
const CONTENT_BYTES = 512 * 1024;
const LENGTH_BYTES = 4;
const TAG_BYTES = 16;
/** Content that does not compress grows a little. */
const LONGEST_FRAME = CONTENT_BYTES + 4096;
/** Rows compress well enough at the fastest level, and a backup holds its snapshot for as long as it takes. */
const LEVEL = 1;

const deflate = promisify(deflateRaw);
const inflate = promisify(inflateRaw);

/** The place in an archive's frames, for writing or for reading. */
class Frames {
  protected readonly cipherKey: Buffer;
  readonly #hash = createHash('sha256');
  #count = 0n;

  constructor(
    protected readonly header: Header,
    key: string,
  ) {
    this.cipherKey = cipherKeyOf(key);
    this.#hash.update(header.bytes);
  }

  /** Of the archive up to here. */
  digest(): Buffer {
    return this.#hash.copy().digest();
  }

  protected nextNonce(): Buffer {
    const nonce = Buffer.alloc(12);
    nonce.writeBigUInt64BE(this.#count++, 4);
    return nonce;
  }

  protected passed(...parts: readonly Buffer[]): void {
    for (const part of parts) this.#hash.update(part);
  }
}

export class FrameWriter extends Frames {
  async *section(content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): AsyncGenerator<Buffer> {
    let held: Uint8Array[] = [];
    let room = CONTENT_BYTES;
    for await (let chunk of content) {
      while (chunk.length > room) {
        yield await this.#frame([...held, chunk.subarray(0, room)], false);
        [chunk, held, room] = [chunk.subarray(room), [], CONTENT_BYTES];
      }
      held.push(chunk);
      room -= chunk.length;
    }
    yield await this.#frame(held, true);
  }

  async #frame(content: readonly Uint8Array[], isLast: boolean): Promise<Buffer> {
    const packed = await deflate(Buffer.concat(content), { level: LEVEL, chunkSize: 128 * 1024 });
    const cipher = createCipheriv(CIPHER, this.cipherKey, this.nextNonce()).setAAD(this.header.bytes);
    const body = [cipher.update(Buffer.of(Number(isLast))), cipher.update(packed), cipher.final(), cipher.getAuthTag()];
    const frame = Buffer.concat([Buffer.alloc(LENGTH_BYTES), ...body]);
    frame.writeUInt32BE(frame.length - LENGTH_BYTES);
    this.passed(frame);
    return frame;
  }
}

export class FrameReader extends Frames {
  /** How much content it has given. */
  unpacked = 0;

  constructor(
    header: Header,
    key: string,
    private readonly bytes: ByteReader,
    private readonly limit: Limit | undefined,
  ) {
    super(header, key);
  }

  /** Nothing is given before its frame has been authenticated. */
  async *section(): AsyncGenerator<Buffer> {
    for (let isLast = false; !isLast;) {
      const plain = await this.#frame();
      isLast = plain[0] === 1;
      const content = await inflate(plain.subarray(1), { maxOutputLength: CONTENT_BYTES, chunkSize: 128 * 1024 }).catch(
        (cause: unknown) => {
          throw invalidArchive('The archive has a part that does not unpack.', cause);
        },
      );
      this.unpacked += content.length;
      if (this.limit) enforce(this.limit, this.unpacked);
      if (content.length > 0) yield content;
    }
  }

  async wholeSection(limit: Limit): Promise<Buffer> {
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of this.section()) {
      enforce(limit, (length += chunk.length));
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  }

  async #frame(): Promise<Buffer> {
    const prefix = await this.#exactly(LENGTH_BYTES);
    const length = prefix.readUInt32BE();
    if (length <= TAG_BYTES || length > LONGEST_FRAME) throw damaged();
    const body = await this.#exactly(length);
    this.passed(prefix, body);
    const decipher = createDecipheriv(CIPHER, this.cipherKey, this.nextNonce(), { authTagLength: TAG_BYTES });
    decipher.setAAD(this.header.bytes).setAuthTag(body.subarray(-TAG_BYTES));
    const plain = decipher.update(body.subarray(0, -TAG_BYTES));
    try {
      decipher.final();
    } catch (cause) {
      throw damaged(cause);
    }
    return plain;
  }

  async #exactly(length: number): Promise<Buffer> {
    const bytes = await this.bytes.take(length);
    if (bytes.length < length) throw invalidArchive('The archive is cut short.');
    return bytes;
  }
}

export function damaged(cause?: unknown): Error {
  return invalidArchive('The archive has been altered or damaged.', cause);
}
