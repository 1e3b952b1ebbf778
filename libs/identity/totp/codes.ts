import { randomInt } from 'node:crypto';
import { Secret, TOTP } from 'otpauth';
import { Problem } from '#problem';
import { hashToken } from '#secrets';
import { auditSelf } from '../audit.ts';
import { clearAttempts, countAttempt } from '../rate-limits.ts';
import { inTransaction, type Realm, type Visit } from '../realm.ts';
import { lockUser, updateUser, type UserChanges, type UserRow } from '../users/user-rows.ts';

const RECOVERY_CODES = 10;
/** 32 characters that cannot be mistaken for each other. Sixteen of them are 80 bits, enough for a fast hash. */
const RECOVERY_ALPHABET = '0123456789abcdefghjkmnpqrstvwxyz';

export const WITHOUT_TOTP: UserChanges = { totpSecret: null, totpStep: null, recoveryCodes: [] };

export function newTotp(realm: Realm, user: UserRow): { secret: string; uri: string; sealed: string } {
  const totp = new TOTP({ issuer: realm.name, label: user.email ?? user.id, secret: new Secret({ size: 20 }) });
  const secret = totp.secret.base32;
  return { secret, uri: totp.toString(), sealed: realm.services.vault.seal(secret, totpContext(user.id)) };
}

/** The time step that `code` belongs to, if that is within one of now and later than the last one accepted. */
export function stepOf(realm: Realm, user: UserRow, code: string): number | undefined {
  const token = plain(code);
  if (user.totpSecret === null || !/^\d{6}$/.test(token)) return undefined;
  const totp = new TOTP({ secret: realm.services.vault.open(user.totpSecret, totpContext(user.id)) });
  const timestamp = Date.now();
  const drift = totp.validate({ token, timestamp, window: 1, afterCounter: user.totpStep });
  return drift === null ? undefined : totp.counter({ timestamp }) + drift;
}

export function newRecoveryCodes(user: UserRow): { codes: string[]; hashes: string[] } {
  const codes = Array.from({ length: RECOVERY_CODES }, () => Array.from({ length: 4 }, recoveryGroup).join('-'));
  return { codes, hashes: codes.map((code) => recoveryHash(user, code)) };
}

/** Accepts a code from the app or a recovery code, each only once. Attempts count first, so parallel ones gain nothing. */
export async function checkSecondFactor(realm: Realm, visit: Visit, { id }: UserRow, code: string): Promise<void> {
  const counters = { failedCodesPerUser: id };
  await countAttempt(realm, counters);
  await inTransaction(realm, async (unit) => {
    const user = await lockUser(unit, { id });
    if (!user || user.totpStep === null) throw wrongCode();
    const totpStep = stepOf(realm, user, code);
    const recoveryCodes = user.recoveryCodes.filter((hash) => hash !== recoveryHash(user, code));
    const recovered = recoveryCodes.length < user.recoveryCodes.length;
    if (totpStep === undefined && !recovered) throw wrongCode();
    await updateUser(unit, user, { totpStep, recoveryCodes });
    if (recovered) await auditSelf(unit, visit, id, 'use_recovery_code', { left: recoveryCodes.length });
  });
  await clearAttempts(realm, counters);
}

export function wrongCode(): Problem {
  return new Problem('invalid_credentials', 'The code is wrong or was used already.');
}

function recoveryGroup(): string {
  return Array.from({ length: 4 }, () => RECOVERY_ALPHABET[randomInt(RECOVERY_ALPHABET.length)]).join('');
}

function recoveryHash(user: UserRow, code: string): string {
  return hashToken(`${user.id}:${plain(code)}`);
}

function plain(code: string): string {
  return code.replace(/[\s-]/g, '').toLowerCase();
}

/** What the vault binds a user's secret to. */
export function totpContext(userId: string): string {
  return `totp:${userId}`;
}
