import { z } from 'zod';
import { code, email, password, plainText, redirectTo, scopes, token } from './fields.ts';

const currentPassword = password.optional();
const link = z.strictObject({ email, redirectTo: redirectTo.optional() });

const expiresAt = z.iso
  .datetime({ offset: true })
  .refine((time) => Date.parse(time) > Date.now(), 'must be in the future')
  .nullable()
  .optional()
  .describe('90 days from now unless given. Null for never.');

/** What the routes of any realm take. */
export const inputs = {
  register: link.extend({ password }),
  login: z.strictObject({ email, password, code: code.optional() }),
  refresh: z.strictObject({ refreshToken: token }),
  logout: z.strictObject({ refreshToken: token.optional() }),
  link,
  magicLink: z.strictObject({ token }),
  verifyEmail: z.strictObject({ token, password: password.optional() }),
  changeEmail: link.extend({ currentPassword }),
  resetPassword: z.strictObject({ token, password }),
  changePassword: z.strictObject({ currentPassword, password }),
  beginTotp: z.strictObject({ currentPassword }),
  code: z.strictObject({ code }),
  challenge: z.strictObject({ challenge: token, code }),
  apiKey: z.strictObject({ name: plainText.max(100), scopes, expiresAt }),
  providerLink: z.strictObject({ provider: plainText.max(40), currentPassword }),
  providerStart: z.strictObject({
    redirectTo,
    codeChallenge: z.string().regex(/^[\w-]{43}$/, 'must be the SHA-256 of the code verifier, in base64url'),
  }),
  providerCode: z.strictObject({ code: token, codeVerifier: z.string().min(43).max(128) }),
};

const time = z.iso.datetime();

const user = z.object({
  id: z.string(),
  email: z.string().nullable(),
  emailVerified: z.boolean(),
  roles: z.array(z.string()),
  claims: z.record(z.string(), z.unknown()),
  disabled: z.boolean(),
  hasPassword: z.boolean(),
  totpEnabled: z.boolean(),
  createdAt: time.nullable(),
  lastLoginAt: time.nullable(),
});

const session = z.object({
  id: z.string(),
  method: z.string(),
  address: z.string().nullable(),
  userAgent: z.string().nullable(),
  createdAt: time,
  refreshedAt: time,
  expiresAt: time,
  current: z.boolean(),
});

const apiKey = z.object({
  id: z.string(),
  name: z.string(),
  hint: z.string(),
  scopes: z.array(z.string()),
  createdAt: time,
  expiresAt: time.nullable(),
});

/** What they answer with. */
export const outputs = {
  user,
  session,
  apiKey,
  signedIn: z.object({ accessToken: z.string(), refreshToken: z.string(), expiresIn: z.int(), user }),
  providerLink: z.object({ provider: z.string(), issuer: z.string(), createdAt: time }),
  totpSecret: z.object({ secret: z.string(), uri: z.string() }),
  recoveryCodes: z.object({ recoveryCodes: z.array(z.string()) }),
  accepted: z.object({ status: z.literal('accepted') }),
};

/** The answer to a request whose outcome goes by mail. */
export const ACCEPTED = { status: 'accepted' } as const;
