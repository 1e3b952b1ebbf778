import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';

const FORMAT = 'v1';
const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/**
 * Everything that is keyed by `TERRACE_SECRET`. While that is being changed, what was made under the fallback is still
 * accepted, and nothing new is made under it.
 */
export class Vault {
  readonly #secret: string;
  readonly #fallback: string | undefined;
  readonly #sealingKeys: readonly [Buffer, ...Buffer[]];

  constructor(secret: string, fallback?: string) {
    this.#secret = secret;
    this.#fallback = fallback === secret ? undefined : fallback;
    this.#sealingKeys = this.accepted('seal');
  }

  get hasFallback(): boolean {
    return this.#fallback !== undefined;
  }

  /** A 32-byte key that serves one purpose and says nothing about any other. */
  derive(purpose: string): Buffer {
    return keyOf(this.#secret, purpose);
  }

  /** The keys to check with: that of `derive`, then the fallback's. */
  accepted(purpose: string): [Buffer, ...Buffer[]] {
    return [this.derive(purpose), ...(this.#fallback === undefined ? [] : [keyOf(this.#fallback, purpose)])];
  }

  /** `context` names the value's owner and use. It is authenticated, so a sealed value opens nowhere else. */
  seal(plain: string, context: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.#sealingKeys[0], nonce).setAAD(Buffer.from(context));
    const body = Buffer.concat([cipher.update(plain, 'utf8'), cipher.final()]);
    return `${FORMAT}.${Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64url')}`;
  }

  open(sealed: string, context: string): string {
    return this.#open(sealed, context).plain;
  }

  /** The value sealed under the secret, or undefined if it is already. */
  reseal(sealed: string, context: string): string | undefined {
    const { plain, isCurrent } = this.#open(sealed, context);
    return isCurrent ? undefined : this.seal(plain, context);
  }

  #open(sealed: string, context: string): { plain: string; isCurrent: boolean } {
    const [format, payload = ''] = sealed.split('.');
    if (format !== FORMAT)
      throw new Error(`The secret for ${context} was sealed by a newer Terrace. Upgrade to read it.`);
    const bytes = Buffer.from(payload, 'base64url');
    let cause: unknown;
    for (const [place, key] of this.#sealingKeys.entries()) {
      try {
        const decipher = createDecipheriv(CIPHER, key, bytes.subarray(0, NONCE_BYTES), { authTagLength: TAG_BYTES });
        decipher.setAAD(Buffer.from(context)).setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
        const plain = Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]);
        return { plain: plain.toString(), isCurrent: place === 0 };
      } catch (error) {
        cause = error;
      }
    }
    throw new Error(`The secret for ${context} does not open. Is TERRACE_SECRET the one that it was stored with?`, {
      cause,
    });
  }
}

function keyOf(secret: string, purpose: string): Buffer {
  return Buffer.from(hkdfSync('sha256', secret, 'terrace', purpose, 32));
}
