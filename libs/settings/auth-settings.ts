import { z } from 'zod';
import { listOf, mapOf, providerUrl, redirectUrl, secretText, text } from './fields.ts';
import { MAIL_QUOTA } from './limits.ts';

const MINUTE = 60;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

type RateLimit = z.ZodPrefault<z.ZodObject<Record<'max' | 'windowSeconds', z.ZodDefault<z.ZodInt>>>>;

function rateLimit(max: number, windowSeconds: number, bounds = { most: 1_000_000, shortest: 1 }): RateLimit {
  return z
    .strictObject({
      max: z.int().min(1).max(bounds.most).default(max),
      windowSeconds: z.int().min(bounds.shortest).max(DAY).default(windowSeconds),
    })
    .prefault({});
}

const rateLimits = z.strictObject({
  // The tight limit is for one address and one user together, so that a stranger cannot cheaply lock a user out.
  failedLogins: rateLimit(10, 15 * MINUTE),
  failedLoginsPerEmail: rateLimit(100, HOUR),
  failedLoginsPerAddress: rateLimit(200, 15 * MINUTE),
  failedCodesPerUser: rateLimit(10, HOUR),
  registrationsPerAddress: rateLimit(1000, HOUR),
  mailsPerEmail: rateLimit(5, HOUR),
  mailsPerAddress: rateLimit(100, HOUR),
  mailsPerTenant: rateLimit(1000, HOUR, { most: MAIL_QUOTA.max, shortest: HOUR }),
  providerCallsPerAddress: rateLimit(2000, HOUR),
});

const client = { clientId: text, clientSecret: secretText.optional() };

const provider = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('oidc'),
    ...client,
    issuer: providerUrl,
    scopes: listOf(text).default(['openid', 'email']),
  }),
  z.strictObject({
    kind: z.literal('github'),
    ...client,
    baseUrl: providerUrl.default('https://github.com'),
    apiUrl: providerUrl.default('https://api.github.com'),
  }),
]);

const externalJwt = z.strictObject({
  jwksUrl: providerUrl,
  issuer: text,
  // Required, or else a token that the provider made for any other application would be good here.
  audience: text,
  mapping: z
    .strictObject({
      id: text.default('sub'),
      email: text.default('email'),
      emailVerified: text.default('email_verified'),
      roles: text.optional(),
      claims: mapOf(/^[A-Za-z]\w{0,62}$/, text).default({}),
    })
    .prefault({}),
});

export const authSettings = z.strictObject({
  registration: z.boolean().default(true),
  password: z.boolean().default(true),
  magicLink: z.boolean().default(false),
  totp: z.boolean().default(true),
  apiKeys: z.boolean().default(true),
  requireVerifiedEmail: z.boolean().default(false),
  minPasswordLength: z.int().min(8).max(128).default(8),
  accessTokenSeconds: z
    .int()
    .min(1)
    .max(DAY)
    .default(15 * MINUTE),
  refreshTokenSeconds: z
    .int()
    .min(1)
    .max(365 * DAY)
    .default(30 * DAY),
  refreshGraceSeconds: z.int().min(0).max(MINUTE).default(10),
  redirectUrls: listOf(redirectUrl).default([]),
  providers: mapOf(/^[a-z][a-z0-9-]{0,39}$/, provider).default({}),
  externalJwt: externalJwt.nullable().default(null),
  rateLimits: rateLimits.prefault({}),
});

export type AuthSettings = z.output<typeof authSettings>;
export type ProviderSettings = z.output<typeof provider>;
export type ExternalJwtSettings = z.output<typeof externalJwt>;
export type RateLimitName = keyof AuthSettings['rateLimits'];
