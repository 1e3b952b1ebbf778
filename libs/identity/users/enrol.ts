import { stringifyJson } from '#values';
import { auditSelf, selfAuthor, writeAudit } from '../audit.ts';
import { requireFeature, type Unit, type Visit } from '../realm.ts';
import { signOutEverywhere } from '../sessions/session-list.ts';
import { insertUser, lockUser, updateUser, type UserChanges, type UserRow } from './user-rows.ts';
import { userView } from './user-view.ts';

/** Adds a user at their own request. Undefined when the address is taken. */
export async function enrol(unit: Unit, visit: Visit, fields: UserChanges): Promise<UserRow | undefined> {
  requireFeature(unit.realm, 'registration');
  const user = await insertUser(unit, fields);
  if (!user) return undefined;
  const entry = { recordId: user.id, action: 'create', after: stringifyJson(userView(user)) };
  await writeAudit(unit, selfAuthor(unit.realm, visit, user.id), entry);
  return user;
}

/** The locked user of an address that the visitor has just proved to be theirs, added if there is none. */
export async function ownerOfAddress(unit: Unit, visit: Visit, email: string): Promise<UserRow> {
  const user = (await lockUser(unit, { email })) ?? (await enrol(unit, visit, { email, emailVerified: true }));
  return user ? claimAddress(unit, visit, user) : ownerOfAddress(unit, visit, email);
}

/**
 * Anyone can register another's address and wait for its owner to arrive. So when an unverified address is proved by
 * someone who has not also shown the password, every way in that was set up before is removed.
 */
export async function claimAddress(unit: Unit, visit: Visit, user: UserRow): Promise<UserRow> {
  if (user.emailVerified) return user;
  await signOutEverywhere(unit, user.id);
  await unit.database.query({ text: `DELETE FROM ${unit.tables.credentials} WHERE user_id = $1`, values: [user.id] });
  await auditSelf(unit, visit, user.id, 'claim_email', { email: user.email });
  return updateUser(unit, user, { emailVerified: true, passwordHash: null });
}
