import { z } from 'zod';
import type { Outbound, OutboundRequest } from '#outbound';
import type { ProviderSettings } from '#settings';
import { emailOrNull } from '../fields.ts';
import { pkceParameters } from './pkce.ts';
import type { ProviderClient } from './profile.ts';

type GithubSettings = Extract<ProviderSettings, { kind: 'github' }>;

// GitHub refuses a code with status 200 and an `error` in place of the token.
const grant = z.object({ access_token: z.string() });
const account = z.object({ id: z.int() });
const addresses = z.array(z.object({ email: z.string(), primary: z.boolean(), verified: z.boolean() }));

export function githubClient(outbound: Outbound, settings: GithubSettings, secret: string | undefined): ProviderClient {
  const site = settings.baseUrl.replace(/\/$/, '');
  const api = settings.apiUrl.replace(/\/$/, '');

  async function read<Shape>(shape: z.ZodType<Shape>, url: string, request: OutboundRequest): Promise<Shape> {
    const response = await outbound.fetch(url, { ...request, redirect: 'manual' });
    if (!response.ok) throw new Error(`${url} answered with status ${response.status}.`);
    return shape.parse(await response.json());
  }

  return {
    authorizationUrl({ redirectUri, state, codeVerifier }): Promise<string> {
      const client = { client_id: settings.clientId, redirect_uri: redirectUri };
      const query = new URLSearchParams({ ...client, scope: 'user:email', state, ...pkceParameters(codeVerifier) });
      return Promise.resolve(`${site}/login/oauth/authorize?${query.toString()}`);
    },

    async profile({ redirectUri, codeVerifier }, answer): ReturnType<ProviderClient['profile']> {
      const { access_token: token } = await read(grant, `${site}/login/oauth/access_token`, {
        method: 'POST',
        headers: { accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded' },
        body: new URLSearchParams({
          client_id: settings.clientId,
          client_secret: secret ?? '',
          code: answer.get('code') ?? '',
          redirect_uri: redirectUri,
          code_verifier: codeVerifier,
        }).toString(),
      });
      const request = { headers: { accept: 'application/vnd.github+json', authorization: `Bearer ${token}` } };
      const { id } = await read(account, `${api}/user`, request);
      const listed = await read(addresses, `${api}/user/emails`, request);
      const email = emailOrNull(listed.find(({ primary, verified }) => primary && verified)?.email);
      return { issuer: site, subject: String(id), email };
    },
  };
}
