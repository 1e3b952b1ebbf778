import { jobQueue } from '#jobs';
import type { Vault } from '#secrets';

/** Plain text only, so that nothing a user typed can become markup. */
export interface Mail {
  readonly to: string;
  readonly subject: string;
  readonly text: string;
}

/** A mail as a queue holds it. It carries sign-in tokens, so whoever can read the queue must not be able to read it. */
export interface SealedMail {
  readonly realmId: string;
  readonly sealed: string;
}

/** The retries span about twenty minutes, by when a magic link has expired. */
export const MAIL_QUEUE = jobQueue<SealedMail>('mail', { attempts: 9, backoffMs: 5000 });

export function sealMail(vault: Vault, realmId: string, mail: Mail): SealedMail {
  return { realmId, sealed: vault.seal(JSON.stringify(mail), `mail:${realmId}`) };
}

export function openMail(vault: Vault, { realmId, sealed }: SealedMail): Mail {
  return JSON.parse(vault.open(sealed, `mail:${realmId}`)) as Mail;
}
