import { createHmac, timingSafeEqual } from 'node:crypto';
import { Problem } from '#problem';

/** Where a page starts: `skip` rows past the row with the sort values `after`, or past the start when there are none. */
export interface Position {
  readonly after: readonly (string | null)[];
  readonly skip: number;
}

const FORMAT = 1;
const SIGNATURE_BYTES = 16;

/**
 * `list` is signed but not carried: it names the list that the cursor is good for. The position needs no encryption,
 * because it holds only what the caller may read: a key cannot be hidden, and a hidden sort value is null.
 */
export function signCursor(key: Buffer, list: string, { after, skip }: Position): string {
  const payload = Buffer.from(JSON.stringify([FORMAT, skip, ...after]));
  return Buffer.concat([signature(key, list, payload), payload]).toString('base64url');
}

export function readCursor(key: Buffer, list: string, cursor: string): Position {
  const bytes = Buffer.from(cursor, 'base64url');
  const payload = bytes.subarray(SIGNATURE_BYTES);
  const wellFormed = payload.length > 0 && bytes.toString('base64url') === cursor;
  if (wellFormed && timingSafeEqual(bytes.subarray(0, SIGNATURE_BYTES), signature(key, list, payload))) {
    const [format, skip, ...after] = JSON.parse(payload.toString()) as [number, number, ...(string | null)[]];
    if (format === FORMAT) return { after, skip };
  }
  throw new Problem(
    'invalid_cursor',
    'The cursor is not one of this list. Send it unchanged, with the filters and sort of the request that gave it.',
  );
}

function signature(key: Buffer, list: string, payload: Buffer): Buffer {
  return createHmac('sha256', key)
    .update(`${list.length} ${list}`)
    .update(payload)
    .digest()
    .subarray(0, SIGNATURE_BYTES);
}
