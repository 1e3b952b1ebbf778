import { createHmac } from 'node:crypto';
import { Problem } from '#problem';
import type { Parameters } from '#query';
import { tokensMatch, type Vault } from '#secrets';

/** What a signed URL allows. It is worthless for any other tenant, file, method or parameters. */
export interface Permit {
  readonly tenantId: string;
  readonly method: 'GET' | 'PUT';
  readonly id: string;
  /** The URL's other parameters, in a canonical form. */
  readonly query: string;
}

export interface Signed {
  readonly expires: string;
  readonly signature: string;
}

/** The URL's whole query. */
export function signPermit(vault: Vault, permit: Permit, expiresAt: Date): string {
  const expires = String(Math.floor(expiresAt.getTime() / 1000));
  return [
    permit.query,
    `expires=${expires}`,
    `signature=${signatureOf(vault.derive(purposeOf(permit)), permit, expires)}`,
  ]
    .filter(Boolean)
    .join('&');
}

/** Undefined when the URL does not claim to be signed. */
export function takeSigned(parameters: Parameters): Signed | undefined {
  const [expires, signature] = [parameters.take('expires'), parameters.take('signature')];
  return (expires ?? signature) === undefined ? undefined : { expires: expires ?? '', signature: signature ?? '' };
}

/** Gives the seconds that are left. */
export function checkPermit(vault: Vault, permit: Permit, signed: Signed | undefined, now = Date.now()): number {
  const { expires = '', signature = '' } = signed ?? {};
  if (!vault.accepted(purposeOf(permit)).some((key) => tokensMatch(signature, signatureOf(key, permit, expires)))) {
    throw new Problem('forbidden', 'The signature does not fit this URL. Use the URL exactly as it was given.');
  }
  const left = Number(expires) - now / 1000;
  if (left <= 0) throw new Problem('forbidden', 'The URL has expired. Ask for a new one.');
  return Math.floor(left);
}

function purposeOf({ tenantId }: Permit): string {
  return `file-url:${tenantId}`;
}

function signatureOf(key: Buffer, { method, id, query }: Permit, expires: string): string {
  return createHmac('sha256', key)
    .update(JSON.stringify([method, id, query, expires]))
    .digest('base64url');
}
