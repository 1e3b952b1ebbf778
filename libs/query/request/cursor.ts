import { hash, timingSafeEqual } from 'node:crypto';
import { Problem } from '#problem';

/** Where a page starts: `skip` rows past the row with the sort values `after`, or past the start when there are none. */
export interface Position {
  readonly after: readonly (string | null)[];
  readonly skip: number;
}

const FORMAT = 1;
/** In base64url, so 132 bits. */
const SIGNATURE_LENGTH = 22;
/** While `TERRACE_SECRET` is being changed a key is twice as long: its first half signs, and either half verifies. */
const KEY_BYTES = 32;

/**
 * `list` is signed but not carried: it names the list that the cursor is good for. The position needs no encryption,
 * because it holds only what the caller may read: a key cannot be hidden, and a hidden sort value is null.
 */
export function signCursor(key: Buffer, list: string, { after, skip }: Position): string {
  const payload = Buffer.from(JSON.stringify([FORMAT, skip, ...after])).toString('base64url');
  return signature(key, 0, list, payload) + payload;
}

export function readCursor(key: Buffer, list: string, cursor: string): Position {
  const [given, payload] = [cursor.slice(0, SIGNATURE_LENGTH), cursor.slice(SIGNATURE_LENGTH)];
  const isWellFormed = payload !== '' && /^[\w-]+$/.test(cursor);
  const isSignedFrom = (start: number): boolean =>
    timingSafeEqual(Buffer.from(given), Buffer.from(signature(key, start, list, payload)));
  if (isWellFormed && (isSignedFrom(0) || isSignedFrom(key.length - KEY_BYTES))) {
    const json = Buffer.from(payload, 'base64url').toString();
    const [format, skip, ...after] = JSON.parse(json) as [number, number, ...(string | null)[]];
    if (format === FORMAT) return { after, skip };
  }
  throw new Problem(
    'invalid_cursor',
    'The cursor is not one of this list. Send it unchanged, with the filters and sort of the request that gave it.',
  );
}

/** SHA-3 is a MAC when its input starts with the key, and one call of it costs a fraction of setting up an HMAC. */
function signature(key: Buffer, start: number, list: string, payload: string): string {
  const input = `${key.toString('hex', start, start + KEY_BYTES)} ${list.length} ${list}${payload}`;
  return hash('sha3-256', input, 'base64url').slice(0, SIGNATURE_LENGTH);
}
