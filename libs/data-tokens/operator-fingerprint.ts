import type { Host } from '#host';
import { hashToken } from '#secrets';

/** Ties what the operator token gave out to that token. Without `TERRACE_SECRET` it is no help in guessing it. */
export function operatorFingerprint({ vault, config }: Host): string {
  return vault.derive(purposeOf(config.operatorToken)).toString('base64url');
}

export function isOperatorFingerprint({ vault, config }: Host, fingerprint: string): boolean {
  return vault.accepted(purposeOf(config.operatorToken)).some((key) => key.toString('base64url') === fingerprint);
}

/** HKDF takes a purpose of at most 1,024 bytes, and a token may be longer. */
function purposeOf(operatorToken: string): string {
  return `operator-fingerprint:${hashToken(operatorToken)}`;
}
