import { Problem } from '#problem';
import { auditSelf } from '../audit.ts';
import { sendNotice } from '../mailed-links/send-link.ts';
import { requireFeature } from '../realm.ts';
import { inSession, reauthenticate, type SessionCall } from '../sessions/in-session.ts';
import { signOutEverywhere } from '../sessions/session-list.ts';
import { updateUser } from '../users/user-rows.ts';
import { checkSecondFactor, newRecoveryCodes, newTotp, stepOf, WITHOUT_TOTP, wrongCode } from './codes.ts';

export interface RecoveryCodes {
  readonly recoveryCodes: readonly string[];
}

export async function beginTotp(
  call: SessionCall,
  { currentPassword }: { readonly currentPassword?: string },
): Promise<{ secret: string; uri: string }> {
  requireFeature(call.realm, 'totp');
  // Or else someone who registered another's address could lock its owner out with a second factor.
  if (call.user.email !== null && !call.user.emailVerified)
    throw new Problem('email_unverified', 'Verify the e-mail address before setting up an authenticator app.');
  await reauthenticate(call, currentPassword);
  return inSession(call, async (unit, user) => {
    if (user.totpStep !== null) throw new Problem('invalid_state', 'An authenticator app is set up. Remove it first.');
    const { secret, uri, sealed } = newTotp(call.realm, user);
    await updateUser(unit, user, { totpSecret: sealed });
    return { secret, uri };
  });
}

/** Turns the second factor on, and ends the sessions that were opened without it. */
export function confirmTotp(call: SessionCall, code: string): Promise<RecoveryCodes> {
  requireFeature(call.realm, 'totp');
  return inSession(call, async (unit, user) => {
    if (user.totpSecret === null || user.totpStep !== null)
      throw new Problem('invalid_state', 'No authenticator app is waiting to be confirmed.');
    const totpStep = stepOf(call.realm, user, code);
    if (totpStep === undefined) throw wrongCode();
    const { codes, hashes } = newRecoveryCodes(user);
    await updateUser(unit, user, { totpStep, recoveryCodes: hashes });
    await signOutEverywhere(unit, user.id, call.session.id);
    await auditSelf(unit, call.visit, user.id, 'enable_totp');
    return { recoveryCodes: codes };
  });
}

export async function disableTotp(call: SessionCall, code: string): Promise<void> {
  await proveSecondFactor(call, code);
  await inSession(call, async (unit, user) => {
    await updateUser(unit, user, WITHOUT_TOTP);
    await auditSelf(unit, call.visit, user.id, 'disable_totp');
  });
  sendNotice(call.realm, call.user, 'Your authenticator app was removed');
}

export async function replaceRecoveryCodes(call: SessionCall, code: string): Promise<RecoveryCodes> {
  await proveSecondFactor(call, code);
  return inSession(call, async (unit, user) => {
    const { codes, hashes } = newRecoveryCodes(user);
    await updateUser(unit, user, { recoveryCodes: hashes });
    await auditSelf(unit, call.visit, user.id, 'replace_recovery_codes');
    return { recoveryCodes: codes };
  });
}

function proveSecondFactor({ realm, visit, user }: SessionCall, code: string): Promise<void> {
  if (user.totpStep === null) throw new Problem('invalid_state', 'No authenticator app is set up.');
  return checkSecondFactor(realm, visit, user, code);
}
