import { z } from 'zod';
import { BCRYPT_COST, PASSWORD_LENGTH, ROLES, SCOPES } from './limits.ts';
import { isImportableHash } from './passwords/hashing.ts';
import { USER_ID } from './users/user-rows.ts';

export const plainText = z
  .string()
  .min(1)
  .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), 'must not hold control characters or broken Unicode');

/** ASCII only, and checked before it is lower-cased, so that no other letter can fold into someone else's address. */
export const email = z.string().trim().max(254).regex(z.regexes.html5Email, 'must be an e-mail address').toLowerCase();

export const password = z
  .string()
  .max(PASSWORD_LENGTH.max, `must be at most ${PASSWORD_LENGTH.max} characters long (${PASSWORD_LENGTH.name})`)
  .refine((text) => text.isWellFormed() && !text.includes('\0'), 'must not hold NUL or broken Unicode');

export const passwordHash = z
  .string()
  .refine(isImportableHash, `must be a bcrypt hash with a cost of at most ${BCRYPT_COST.max} (${BCRYPT_COST.name})`);

export const userId = z.string().regex(USER_ID, 'must be 1 to 128 letters, digits and _ . : @ | + -');
/** An external provider's subjects are freer than the ids of stored users. */
export const anyUserId = plainText.max(255);
export const roles = z.array(plainText.max(100)).max(ROLES.max);
export const token = z.string().min(1).max(1024);
export const code = z.string().min(1).max(64);
export const redirectTo = plainText.max(2048);

export const scopes = z
  .array(z.string().regex(/^(\*|(\*|[\w-]{1,100})\.(\*|[\w-]{1,100}))$/, 'must be like post.read, post.*, *.read or *'))
  .min(1)
  .max(SCOPES.max);

export function emailOrNull(given: unknown): string | null {
  return email.safeParse(given).data ?? null;
}
