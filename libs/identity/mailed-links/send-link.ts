import { issueToken, TOKEN_MINUTES } from '../one-time-tokens.ts';
import { countAttempt, networkOf } from '../rate-limits.ts';
import { unitOf, type MailedLink, type Realm, type Visit } from '../realm.ts';
import { checkRedirect, withFragment } from '../redirects.ts';
import type { UserRow } from '../users/user-rows.ts';

export interface LinkRequest {
  readonly email: string;
  /** The page of the app that takes the token. By default the first of `redirectUrls`. */
  readonly redirectTo?: string;
}

const PURPOSE = {
  'verify-email': { subject: 'Verify your e-mail address', aim: 'confirm that this address is yours' },
  'reset-password': { subject: 'Reset your password', aim: 'choose a new password' },
  'magic-link': { subject: 'Your sign-in link', aim: 'sign in' },
} as const;

/**
 * All that happens before a request for mail is answered. It is the same whether the address is known or not: looking
 * it up comes afterwards, so neither the answer nor its timing tells.
 */
export async function admitMail(realm: Realm, { email, redirectTo }: LinkRequest, visit?: Visit): Promise<void> {
  checkRedirect(realm, redirectTo);
  if (visit) await countAttempt(realm, { mailsPerAddress: networkOf(visit.address) });
  await countAttempt(realm, { mailsPerEmail: email });
}

export async function sendLink(
  realm: Realm,
  type: MailedLink,
  userId: string | null,
  { email, redirectTo = realm.settings.redirectUrls[0] }: LinkRequest,
  preface?: string,
): Promise<void> {
  // Only mail that is sent counts, or asking for made-up addresses would use the quota up.
  await countAttempt(realm, { mailsPerTenant: 'links' });
  const token = await issueToken(unitOf(realm), type, userId, { email });
  const { subject, aim } = PURPOSE[type];
  const minutes = TOKEN_MINUTES[type];
  const lifetime = minutes > 60 ? `${minutes / 60} hours` : `${minutes} minutes`;
  const page = redirectTo ?? realm.pages?.[type];
  const paragraphs = [
    ...(preface ? [preface] : []),
    `To ${aim}, ${page ? 'open this link' : `give ${realm.name} this token`}:`,
    page ? withFragment(page, { type, token }) : token,
    ...(page && !redirectTo ? ['Or give the API this token:', token] : []),
    `It works once, for ${lifetime}. If you did not ask for it, ignore this mail.`,
  ];
  const mail = { to: email, subject: `${realm.name}: ${subject}`, text: paragraphs.join('\n\n') };
  await realm.services.sendMail(realm.id, mail);
}

/** Tells a user of a change that an intruder would make. An unverified address may be a stranger's, and gets nothing. */
export function sendNotice(realm: Realm, { email, emailVerified }: UserRow, news: string): void {
  if (email === null || !emailVerified) return;
  const { id, name, services } = realm;
  const text = `${news} at ${name}.\n\nIf that was not you, tell whoever runs ${name} at once.`;
  services.defer(async () => {
    // Counted apart from links, so that an intruder cannot silence them by asking for those.
    await countAttempt(realm, { mailsPerTenant: 'notices' });
    await services.sendMail(id, { to: email, subject: `${name}: ${news}`, text });
  });
}
