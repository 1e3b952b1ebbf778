import { randomBytes } from 'node:crypto';

/** Well formed, and nothing's. */
export const NO_ID = '00000000-0000-4000-8000-000000000000';

/** Good as a slug, an SQL name or the local part of an address. */
export function uniqueName(prefix = 't'): string {
  return prefix + randomBytes(6).toString('hex');
}
