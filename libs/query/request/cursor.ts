import { createCipheriv, createHmac, hkdfSync, timingSafeEqual } from 'node:crypto';
import { Problem } from '#problem';

/** Where a page starts: `skip` rows past the row with the sort values `after`, or past the start when there are none. */
export interface Position {
  readonly after: readonly (string | null)[];
  readonly skip: number;
}

const FORMAT = 1;
const TAG_BYTES = 16;

const encryptionKeys = new WeakMap<Buffer, Buffer>();

/**
 * A cursor is encrypted as well as signed, because the key that breaks ties may be a field that the caller may not
 * read. The signature is also the nonce (the SIV construction), so one position has one cursor and a page one ETag.
 * `query` is signed but not carried: it names the list that the cursor is good for.
 */
export function sealCursor(key: Buffer, query: string, { after, skip }: Position): string {
  const plain = Buffer.from(JSON.stringify([skip, ...after]));
  const tag = signature(key, query, plain);
  return Buffer.concat([Buffer.of(FORMAT), tag, xorKeystream(key, tag, plain)]).toString('base64url');
}

export function openCursor(key: Buffer, query: string, cursor: string): Position {
  const bytes = Buffer.from(cursor, 'base64url');
  if (bytes[0] === FORMAT && bytes.length > 1 + TAG_BYTES && bytes.toString('base64url') === cursor) {
    const tag = bytes.subarray(1, 1 + TAG_BYTES);
    const plain = xorKeystream(key, tag, bytes.subarray(1 + TAG_BYTES));
    if (timingSafeEqual(tag, signature(key, query, plain))) {
      const [skip, ...after] = JSON.parse(plain.toString()) as [number, ...(string | null)[]];
      return { after, skip };
    }
  }
  throw new Problem(
    'invalid_cursor',
    'The cursor is not one of this list. Send it unchanged, with the filters and sort of the request that gave it.',
  );
}

function signature(key: Buffer, query: string, plain: Buffer): Buffer {
  return createHmac('sha256', key).update(`${query.length} ${query}`).update(plain).digest().subarray(0, TAG_BYTES);
}

function xorKeystream(key: Buffer, nonce: Buffer, data: Buffer): Buffer {
  let encryptionKey = encryptionKeys.get(key);
  if (!encryptionKey) {
    encryptionKey = Buffer.from(hkdfSync('sha256', key, '', 'cursor encryption', 32));
    encryptionKeys.set(key, encryptionKey);
  }
  return createCipheriv('aes-256-ctr', encryptionKey, nonce).update(data);
}
