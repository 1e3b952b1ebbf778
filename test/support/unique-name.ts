import { randomBytes } from 'node:crypto';

/** Good as a slug, an SQL name or the local part of an address. */
export function uniqueName(prefix = 't'): string {
  return prefix + randomBytes(6).toString('hex');
}
