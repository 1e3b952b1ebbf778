import { Injectable } from '@nestjs/common';
import { isOperatorFingerprint, operatorFingerprint } from '#data-tokens';
import { Host } from '#host';
import { issueToken, readToken, spendToken, TOKEN_MINUTES, unitOf, type Unit } from '#identity';
import { Problem } from '#problem';
import { tokensMatch } from '#secrets';
import { Realms } from '../accounts/realms.ts';

type Kind = 'operator-link' | 'operator-session';

export interface Issued {
  readonly token: string;
  readonly expiresAt: Date;
}

export interface OperatorSession {
  readonly hash: string;
  readonly expiresAt: Date;
}

/** Stand-ins for the operator token, so that no browser has to keep it. They all end when that token is changed. */
@Injectable()
export class OperatorSessions {
  readonly #unit: Unit;

  constructor(
    private readonly host: Host,
    realms: Realms,
  ) {
    this.#unit = unitOf(realms.accounts);
  }

  link(): Promise<Issued> {
    return this.#issue('operator-link');
  }

  /** `proof` is the operator token, or the token of a link. */
  async open(proof: string): Promise<Issued> {
    if (!tokensMatch(proof, this.host.config.operatorToken)) {
      const link = await this.#find('operator-link', proof);
      if (!link) {
        const detail =
          'This is not the operator token, nor a link that still works. `terrace console` prints a new one.';
        throw new Problem('invalid_credentials', detail);
      }
      await spendToken(this.#unit, link);
    }
    return this.#issue('operator-session');
  }

  async resume(token: string): Promise<OperatorSession> {
    const session = await this.#find('operator-session', token);
    if (!session) throw new Problem('invalid_token', 'The session has ended. Sign in again.');
    return session;
  }

  async end(token: string): Promise<void> {
    await spendToken(this.#unit, await this.resume(token));
  }

  async #issue(kind: Kind): Promise<Issued> {
    const expiresAt = new Date(Date.now() + TOKEN_MINUTES[kind] * 60_000);
    return {
      token: await issueToken(this.#unit, kind, null, { fingerprint: operatorFingerprint(this.host) }),
      expiresAt,
    };
  }

  async #find(kind: Kind, token: string): Promise<OperatorSession | undefined> {
    const found = await readToken(this.#unit, kind, token).catch(unlessSignedOut);
    return found && isOperatorFingerprint(this.host, found.data.fingerprint) ? found : undefined;
  }
}

/** For `catch`: a credential that is no longer good gives undefined, and any other failure stands. */
export function unlessSignedOut(error: unknown): undefined {
  if (error instanceof Problem && error.code === 'invalid_token') return undefined;
  throw error;
}
