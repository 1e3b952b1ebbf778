import * as openid from 'openid-client';
import type { Outbound } from '#outbound';
import type { ProviderSettings } from '#settings';
import { emailOrNull } from '../fields.ts';
import { pkceParameters } from './pkce.ts';
import type { ProviderClient } from './profile.ts';

type OidcSettings = Extract<ProviderSettings, { kind: 'oidc' }>;

const DISCOVERY_MS = 10 * 60_000;

const discovered = new WeakMap<OidcSettings, { configuration: openid.Configuration; until: number }>();

export function oidcClient(outbound: Outbound, settings: OidcSettings, secret: string | undefined): ProviderClient {
  return {
    async authorizationUrl({ redirectUri, state, nonce, codeVerifier }): Promise<string> {
      const scope = [...new Set(['openid', ...settings.scopes])].join(' ');
      const parameters = { redirect_uri: redirectUri, scope, state, nonce, ...pkceParameters(codeVerifier) };
      return openid.buildAuthorizationUrl(await discover(outbound, settings, secret), parameters).href;
    },

    async profile({ redirectUri, state, nonce, codeVerifier }, answer): ReturnType<ProviderClient['profile']> {
      const configuration = await discover(outbound, settings, secret);
      const checks = { pkceCodeVerifier: codeVerifier, expectedState: state, expectedNonce: nonce };
      const returnedTo = new URL(`${redirectUri}?${answer.toString()}`);
      const tokens = await openid.authorizationCodeGrant(configuration, returnedTo, checks);
      const claims = tokens.claims();
      if (!claims) throw new Error('The provider sent no ID token.');
      const { email, email_verified: verified } =
        claims.email === undefined && configuration.serverMetadata().userinfo_endpoint
          ? await openid.fetchUserInfo(configuration, tokens.access_token, claims.sub)
          : claims;
      return { issuer: claims.iss, subject: claims.sub, email: verified === true ? emailOrNull(email) : null };
    },
  };
}

async function discover(
  outbound: Outbound,
  settings: OidcSettings,
  secret: string | undefined,
): Promise<openid.Configuration> {
  const known = discovered.get(settings);
  if (known && known.until > Date.now()) return known.configuration;
  const issuer = new URL(settings.issuer);
  const configuration = await openid.discovery(issuer, settings.clientId, undefined, clientAuthentication(secret), {
    [openid.customFetch]: (url, { method, headers, body }) =>
      outbound.fetch(url, {
        method,
        headers,
        body: body instanceof URLSearchParams ? body.toString() : undefined,
        redirect: 'manual',
      }),
    // Settings allow http on loopback only.
    execute: [
      openid.enableNonRepudiationChecks,
      ...(issuer.protocol === 'http:' ? [openid.allowInsecureRequests] : []),
    ],
  });
  discovered.set(settings, { configuration, until: Date.now() + DISCOVERY_MS });
  return configuration;
}

/** Providers disagree on how to escape the Basic header, so the secret goes in the body wherever that is offered. */
function clientAuthentication(secret: string | undefined): openid.ClientAuth {
  if (secret === undefined) return openid.None();
  return (server, ...request) => {
    const inBody = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
    return (inBody ? openid.ClientSecretPost : openid.ClientSecretBasic)(secret)(server, ...request);
  };
}
