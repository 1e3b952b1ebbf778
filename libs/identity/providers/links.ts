import { Problem } from '#problem';
import { auditSelf } from '../audit.ts';
import { sendNotice } from '../mailed-links/send-link.ts';
import { unitOf, type Realm, type Unit } from '../realm.ts';
import { inSession, reauthenticate, type SessionCall } from '../sessions/in-session.ts';

export interface ProviderLink {
  readonly provider: string;
  readonly issuer: string;
  readonly createdAt: Date;
}

export function listProviderLinks(realm: Realm, userId: string, unit: Unit = unitOf(realm)): Promise<ProviderLink[]> {
  return unit.database.query<ProviderLink>({
    text: `SELECT data ->> 'provider' AS provider, data ->> 'issuer' AS issuer, created_at AS "createdAt"
             FROM ${unit.tables.credentials} WHERE user_id = $1 AND kind = 'provider' ORDER BY created_at`,
    values: [userId],
  });
}

/** The link is kept as `unlinked`, or the next sign-in there would find the user by address and make it again. */
export async function unlinkProvider(call: SessionCall, provider: string, currentPassword?: string): Promise<void> {
  const { realm, visit } = call;
  const { password, magicLink, providers } = realm.settings;
  await reauthenticate(call, currentPassword);
  await inSession(call, async (unit, user) => {
    const linked = (await listProviderLinks(realm, user.id, unit)).map((link) => link.provider);
    if (!linked.includes(provider)) throw new Problem('not_found', 'You are not linked to a provider of this name.');
    const hasOtherWay =
      (password && user.passwordHash !== null) ||
      (magicLink && user.emailVerified) ||
      linked.some((other) => other !== provider && Object.hasOwn(providers, other));
    if (!hasOtherWay) throw new Problem('conflict', 'This is your only way to sign in. Set a password first.');
    await unit.database.query({
      text: `UPDATE ${unit.tables.credentials} SET kind = 'unlinked'
              WHERE user_id = $1 AND kind = 'provider' AND data ->> 'provider' = $2`,
      values: [user.id, provider],
    });
    await auditSelf(unit, visit, user.id, 'unlink_provider', { provider });
  });
  sendNotice(realm, call.user, `The provider ${provider} was unlinked`);
}

/** Lets a provider that the user unlinked sign them in again. */
export async function relinkProvider(call: SessionCall, provider: string, currentPassword?: string): Promise<void> {
  await reauthenticate(call, currentPassword);
  await inSession(call, async (unit, user) => {
    const restored = await unit.database.query({
      text: `UPDATE ${unit.tables.credentials} SET kind = 'provider'
              WHERE user_id = $1 AND kind = 'unlinked' AND data ->> 'provider' = $2 RETURNING 1`,
      values: [user.id, provider],
    });
    if (restored.length === 0) throw new Problem('not_found', 'You have not unlinked a provider of this name.');
    await auditSelf(unit, call.visit, user.id, 'link_provider', { provider });
  });
}
