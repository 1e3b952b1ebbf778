import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';

const FORMAT = 'v1';
const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

/** Everything that is keyed by `TERRACE_SECRET`. */
export class Vault {
  readonly #secret: string;
  readonly #sealingKey: Buffer;

  constructor(secret: string) {
    this.#secret = secret;
    this.#sealingKey = this.derive('seal');
  }

  /** A 32-byte key that serves one purpose and says nothing about any other. */
  derive(purpose: string): Buffer {
    return Buffer.from(hkdfSync('sha256', this.#secret, 'terrace', purpose, 32));
  }

  /** `context` names the value's owner and use. It is authenticated, so a sealed value opens nowhere else. */
  seal(plain: string, context: string): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.#sealingKey, nonce).setAAD(Buffer.from(context));
    const body = Buffer.concat([cipher.update(plain, 'utf8'), cipher.final()]);
    return `${FORMAT}.${Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64url')}`;
  }

  open(sealed: string, context: string): string {
    const [format, payload = ''] = sealed.split('.');
    if (format !== FORMAT)
      throw new Error(`The secret for ${context} was sealed by a newer Terrace. Upgrade to read it.`);
    const bytes = Buffer.from(payload, 'base64url');
    try {
      const decipher = createDecipheriv(CIPHER, this.#sealingKey, bytes.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAAD(Buffer.from(context)).setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
      return Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)), decipher.final()]).toString();
    } catch (cause) {
      throw new Error(`The secret for ${context} does not open. Is TERRACE_SECRET the one that it was stored with?`, {
        cause,
      });
    }
  }
}
