import { auditSelf } from '../audit.ts';
import { sendNotice } from '../mailed-links/send-link.ts';
import { requireFeature } from '../realm.ts';
import { inSession, reauthenticate, type SessionCall } from '../sessions/in-session.ts';
import { signOutEverywhere } from '../sessions/session-list.ts';
import { updateUser } from '../users/user-rows.ts';
import { hashNewPassword } from './hashing.ts';

export interface PasswordChange {
  readonly currentPassword?: string;
  readonly password: string;
}

export async function changePassword(call: SessionCall, { currentPassword, password }: PasswordChange): Promise<void> {
  requireFeature(call.realm, 'password');
  await reauthenticate(call, currentPassword);
  const passwordHash = await hashNewPassword(call.realm, password);
  await inSession(call, async (unit, user) => {
    await updateUser(unit, user, { passwordHash });
    await signOutEverywhere(unit, user.id, call.session.id);
    await auditSelf(unit, call.visit, user.id, 'change_password');
  });
  sendNotice(call.realm, call.user, 'Your password was changed');
}
