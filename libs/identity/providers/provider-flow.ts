import { OutboundError } from '#outbound';
import { Problem } from '#problem';
import { randomToken } from '#secrets';
import { openClientSecret } from '#settings';
import { issueToken } from '../one-time-tokens.ts';
import { countAttempt, networkOf } from '../rate-limits.ts';
import { unitOf, type Realm, type Visit } from '../realm.ts';
import { checkRedirect, withFragment } from '../redirects.ts';
import { githubClient } from './github.ts';
import { oidcClient } from './oidc.ts';
import type { Flow, ProviderClient } from './profile.ts';

const FLOW_MS = 10 * 60_000;

/**
 * There are two PKCE exchanges: Terrace's with the provider, and the app's with Terrace. The app's ties the result to
 * the browser that began the flow, with no cookie, which tenants that share an origin could not keep from each other.
 */
export interface ProviderStart {
  readonly redirectTo: string;
  readonly codeChallenge: string;
}

/** It travels sealed as `state`, so a flow that is never finished leaves nothing behind. */
interface State extends ProviderStart, Pick<Flow, 'nonce' | 'codeVerifier'> {
  readonly expiresAt: number;
}

/** The provider's page to send the browser to. */
export async function startProvider(realm: Realm, visit: Visit, name: string, start: ProviderStart): Promise<string> {
  const client = clientOf(realm, name);
  checkRedirect(realm, start.redirectTo);
  await countAttempt(realm, { providerCallsPerAddress: networkOf(visit.address) });
  const state: State = { ...start, nonce: randomToken(), codeVerifier: randomToken(), expiresAt: Date.now() + FLOW_MS };
  const sealed = realm.services.vault.seal(JSON.stringify(state), stateContext(realm, name));
  try {
    return await client.authorizationUrl({ ...state, state: sealed, redirectUri: callbackUrl(realm, name) });
  } catch (error) {
    throw providerFailed(name, error);
  }
}

/** The app's page to send the browser back to, with a code to exchange or an error. */
export async function finishProvider(
  realm: Realm,
  visit: Visit,
  name: string,
  answer: URLSearchParams,
): Promise<string> {
  const client = clientOf(realm, name);
  const sealed = answer.get('state') ?? '';
  const state = openState(realm, name, sealed);
  const { redirectTo, codeChallenge } = state;
  checkRedirect(realm, redirectTo);
  if (answer.get('error') === 'access_denied')
    return withFragment(redirectTo, { type: 'provider', error: 'access_denied' });
  await countAttempt(realm, { providerCallsPerAddress: networkOf(visit.address) });
  const profile = await client
    .profile({ ...state, state: sealed, redirectUri: callbackUrl(realm, name) }, answer)
    .catch((error: unknown) => providerFailed(name, error));
  if (profile instanceof Problem)
    return withFragment(redirectTo, { type: 'provider', error: profile.code, detail: profile.message });
  // A subject is the provider's to choose, and may hold what PostgreSQL cannot store.
  const subject = Buffer.from(profile.subject).toString('base64url');
  const remembered = { profile: { ...profile, subject, provider: name }, codeChallenge };
  const code = await issueToken(unitOf(realm), 'provider-code', null, remembered);
  return withFragment(redirectTo, { type: 'provider', code });
}

/** What went wrong, as far as that is safe to say: nothing that the provider's server sent is repeated. */
export function providerFailed(name: string, cause: unknown): Problem {
  const outbound = [cause, cause instanceof Error && cause.cause].find((error) => error instanceof OutboundError);
  const reason = outbound?.message ?? 'It refused, or its answer was not valid. Check its settings.';
  return new Problem('provider_failed', `The identity provider ${name} failed. ${reason}`, { cause });
}

function clientOf({ id, settings: { providers }, services }: Realm, name: string): ProviderClient {
  const settings = Object.hasOwn(providers, name) ? providers[name] : undefined;
  if (!settings) throw new Problem('not_found', 'No provider of this name is in the setting auth.providers.');
  const secret = openClientSecret(services.vault, id, settings);
  return settings.kind === 'oidc'
    ? oidcClient(services.outbound, settings, secret)
    : githubClient(services.outbound, settings, secret);
}

function callbackUrl(realm: Realm, name: string): string {
  return `${realm.url}/auth/providers/${name}/callback`;
}

function stateContext(realm: Realm, name: string): string {
  return `provider-state:${realm.id}:${name}`;
}

function openState(realm: Realm, name: string, sealed: string): State {
  let state: State;
  try {
    state = JSON.parse(realm.services.vault.open(sealed, stateContext(realm, name))) as State;
  } catch (cause) {
    throw new Problem('invalid_parameter', 'The state is not from a sign-in that began here.', { cause });
  }
  if (state.expiresAt <= Date.now()) throw new Problem('invalid_parameter', 'The sign-in took too long. Begin again.');
  return state;
}
