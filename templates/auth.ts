import type { Claims } from './schema.ts';
import { tokensOf, type Tokens, type Transport } from './transport.ts';

export interface SignedInUser {
  id: string;
  email: string | null;
  emailVerified: boolean;
  roles: string[];
  claims: Claims;
}

export interface Auth {
  /** Null when the address must be verified first. */
  register(credentials: { email: string; password: string; redirectTo?: string }): Promise<SignedInUser | null>;
  /** Where a second factor is due and `code` is absent, it throws `totp_required`, with a `challenge` in the problem. */
  login(credentials: { email: string; password: string; code?: string }): Promise<SignedInUser>;
  verifyTotp(proof: { challenge: string; code: string }): Promise<SignedInUser>;
  verifyMagicLink(proof: { token: string }): Promise<SignedInUser>;
  /** Finishes signing in with a provider. */
  exchange(proof: { code: string; codeVerifier: string }): Promise<SignedInUser>;
  logout(): Promise<void>;
  me(): Promise<SignedInUser>;
}

export function authOver(transport: Transport): Auth {
  async function signIn(path: string, json: object): Promise<SignedInUser> {
    const answer = await transport.json<Tokens & { user: SignedInUser }>('POST', `/auth/${path}`, {
      json,
      anonymous: true,
    });
    if (answer.accessToken) await transport.session.save(tokensOf(answer));
    return answer.user;
  }
  return {
    register: async (credentials) => (await signIn('register', credentials)) ?? null,
    login: (credentials) => signIn('login', credentials),
    verifyTotp: (proof) => signIn('totp/verify', proof),
    verifyMagicLink: (proof) => signIn('magic-link/verify', proof),
    exchange: (proof) => signIn('providers/exchange', proof),
    async logout() {
      const tokens = await transport.session.load();
      await transport.session.save(null);
      if (tokens)
        await transport.json('POST', '/auth/logout', { json: { refreshToken: tokens.refreshToken }, anonymous: true });
    },
    me: () => transport.json('GET', '/auth/me'),
  };
}
