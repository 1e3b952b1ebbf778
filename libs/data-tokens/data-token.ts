import { z } from 'zod';
import { Problem } from '#problem';
import type { Vault } from '#secrets';

export const DATA_TOKEN_PREFIX = 'tdt_';

const grantor = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('session'), accountId: z.string(), sessionId: z.string() }),
  z.strictObject({ kind: z.literal('personal-token'), accountId: z.string(), hash: z.string() }),
  z.strictObject({ kind: z.literal('operator'), fingerprint: z.string(), sessionHash: z.string().optional() }),
]);

// Strict, so that a runtime refuses a token with a restriction that a newer control plane has put in it.
const grant = z.strictObject({
  grantor,
  readOnly: z.boolean(),
  /** A user's id, or null for an anonymous caller. Without it the token acts as the service. */
  asUser: z.string().nullable().optional(),
  /** Milliseconds since the epoch. */
  expiresAt: z.number(),
});

/** The credential that asked for a data token. The token is good only for as long as this is. */
export type Grantor = z.output<typeof grantor>;
export type DataGrant = z.output<typeof grant>;

/** Nothing is stored: the token is the grant, sealed for one tenant. */
export function sealDataToken(vault: Vault, tenantId: string, granted: DataGrant): string {
  return DATA_TOKEN_PREFIX + vault.seal(JSON.stringify(granted), contextOf(tenantId));
}

/** Checks all that can be checked without the registry. `requireStanding` does the rest. */
export function openDataToken(vault: Vault, tenantId: string, token: string, now = Date.now()): DataGrant {
  let granted: DataGrant;
  try {
    granted = grant.parse(JSON.parse(vault.open(token.slice(DATA_TOKEN_PREFIX.length), contextOf(tenantId))));
  } catch {
    throw new Problem('invalid_token', 'The data token is not one of this tenant.');
  }
  if (granted.expiresAt <= now) throw new Problem('token_expired', 'The data token has expired. Ask for another.');
  return granted;
}

function contextOf(tenantId: string): string {
  return `data-token:${tenantId}`;
}
