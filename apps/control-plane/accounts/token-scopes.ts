import { z } from 'zod';
import { inputs } from '#identity';
import { TOKEN_DAYS } from '../limits.ts';

const DAY_MS = 24 * 60 * 60 * 1000;

/** Each includes those before it. */
const TOKEN_SCOPES = ['read', 'write', 'credentials'] as const;

export type TokenScope = (typeof TOKEN_SCOPES)[number];

export const newToken = z.strictObject({
  name: inputs.apiKey.shape.name,
  scopes: z
    .array(z.enum(TOKEN_SCOPES))
    .min(1)
    .max(TOKEN_SCOPES.length)
    .default(['write'])
    .describe('`write` includes `read`. `credentials` includes both, and may give access that outlives the token.'),
  expiresAt: z.iso
    .datetime({ offset: true })
    .refine((time) => {
      const lifetime = Date.parse(time) - Date.now();
      return lifetime > 0 && lifetime <= TOKEN_DAYS.max * DAY_MS;
    }, `must be within the next ${TOKEN_DAYS.max} days (${TOKEN_DAYS.name})`)
    .optional()
    .describe('90 days from now unless given.'),
});

export function covers(scopes: readonly string[], needed: TokenScope): boolean {
  return TOKEN_SCOPES.slice(TOKEN_SCOPES.indexOf(needed)).some((scope) => scopes.includes(scope));
}
