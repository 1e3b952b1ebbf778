import { createHmac } from 'node:crypto';
import { validate as isUuid } from 'uuid';
import { tokensMatch } from '#secrets';
import { unitOf, type Realm } from '../realm.ts';
import { USER_ID } from '../users/user-rows.ts';

const PREFIX = 'trt_';

/** One place in a session's chain of refresh tokens. */
export interface RefreshPosition {
  readonly userId: string;
  readonly sessionId: string;
  readonly salt: string;
  readonly generation: number;
}

/**
 * A refresh token is computed, not stored. So one row recognises every token that its session ever had, and two tabs
 * that refresh at once get the same successor. Forging one takes both the row's salt and `TERRACE_SECRET`.
 */
export function refreshTokenAt(realm: Realm, position: RefreshPosition): string {
  return tokenUnder(realm.services.vault.derive(purposeOf(realm)), position);
}

function purposeOf(realm: Realm): string {
  return `refresh-token:${realm.id}`;
}

function tokenUnder(key: Buffer, { userId, sessionId, salt, generation }: RefreshPosition): string {
  const body = Buffer.from(`${userId} ${sessionId} ${generation}`).toString('base64url');
  return `${PREFIX}${body}.${createHmac('sha256', key).update(`${salt} ${body}`).digest('base64url')}`;
}

/** Undefined unless the token is, or once was, a token of a session that still exists. */
export async function positionOf(realm: Realm, token: string): Promise<RefreshPosition | undefined> {
  const [body = ''] = token.slice(PREFIX.length).split('.');
  const [userId = '', sessionId = '', generation] = Buffer.from(body, 'base64url').toString().split(' ');
  if (!USER_ID.test(userId) || !isUuid(sessionId)) return undefined;
  const { database, tables } = unitOf(realm);
  const [session] = await database.query<{ salt: string }>({
    text: `SELECT salt FROM ${tables.sessions} WHERE user_id = $1 AND id = $2`,
    values: [userId, sessionId],
  });
  if (!session) return undefined;
  const position = { userId, sessionId, salt: session.salt, generation: Number(generation) };
  const keys = realm.services.vault.accepted(purposeOf(realm));
  return keys.some((key) => tokensMatch(token, tokenUnder(key, position))) ? position : undefined;
}
