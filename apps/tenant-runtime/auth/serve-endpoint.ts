import { DATA_TOKEN_PREFIX } from '#data-tokens';
import { ACCEPTED, AUTH_BODY, identify, sessionCall, type Realm } from '#identity';
import { bearerToken } from '#http';
import { enforce, parseFields, Problem } from '#problem';
import { parseJson, stringifyJson } from '#values';
import type { Answer, Call, TenantRoute } from '../routing/route.ts';
import type { Tenant } from '../tenants/tenant.ts';
import type { AuthEndpoint } from './endpoint.ts';

const NO_STORE = { 'cache-control': 'no-store' };

export function routeOf(endpoint: AuthEndpoint, realmOf: (tenant: Tenant) => Realm): TenantRoute {
  return {
    method: endpoint.method,
    path: endpoint.path,
    // An expired access token that a client sends along must not stand in the way of a login, refresh or logout.
    access: endpoint.token === 'required' ? 'authenticated' : 'public',
    handle: async (call) => answerOf(endpoint, await run(endpoint, realmOf(call.tenant), call)),
  };
}

function run(endpoint: AuthEndpoint, realm: Realm, call: Call): unknown {
  if (call.token?.startsWith(DATA_TOKEN_PREFIX))
    throw new Problem('forbidden', "A data token is not a user's session. Send a user's access token.");
  if (call.principal.kind === 'service')
    throw new Problem('forbidden', "A service key is not a user. Send a user's access token.");
  const visit = { address: call.address, requestId: call.requestId, userAgent: call.headers['user-agent'] };
  const query = new URLSearchParams(call.query);
  const given = endpoint.method === 'GET' ? Object.fromEntries(query) : bodyOf(call);
  const token = (): string => bearerToken(call.headers) ?? '';
  return endpoint.run({
    realm,
    visit,
    query,
    input: endpoint.input && parseFields(endpoint.input, given),
    params: call.params,
    hasToken: call.headers.authorization !== undefined,
    caller: () => identify(realm, token()),
    session: () => sessionCall(realm, visit, token()),
  });
}

function answerOf({ status, mayAccept }: AuthEndpoint, result: unknown): Answer {
  if (status === 204) return { status, headers: NO_STORE };
  if (status === 302)
    return { status, headers: { ...NO_STORE, location: String(result), 'referrer-policy': 'no-referrer' } };
  if (status === 202 || (mayAccept && result === undefined))
    return { status: 202, headers: NO_STORE, body: JSON.stringify(ACCEPTED) };
  return { status, headers: NO_STORE, body: stringifyJson(result) };
}

function bodyOf({ body }: Call): unknown {
  if (!body?.length) return {};
  enforce(AUTH_BODY, body.length);
  return parseJson(body);
}
