import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';

export const SERVICE_KEY_PREFIX = 'tsk_';

/** 256 random bits behind a prefix that tells people and secret scanners what the token is. */
export function randomToken(prefix = ''): string {
  return prefix + randomBytes(32).toString('base64url');
}

/** What is stored of a random token. It has too much entropy to guess, so a fast hash is enough. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export function tokensMatch(given: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(hashToken(given)), Buffer.from(hashToken(expected)));
}
