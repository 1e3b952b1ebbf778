import { Problem } from '#problem';
import type { Principal, Service, User } from '#query';
import { hashToken } from '#secrets';
import type { Tenant } from '../tenants/tenant.ts';

/** Turns an end user's bearer token into a principal. The auth module provides it. */
export abstract class Authenticator {
  /** Throws a 401 problem for a token that this tenant does not accept. */
  abstract authenticate(tenant: Tenant, token: string): Principal | Promise<Principal>;

  /** What a session of this user would be to policies. Undefined if the user is missing or disabled. */
  abstract find(tenant: Tenant, userId: string): Promise<User | undefined>;
}

export function authenticateService(tenant: Tenant, token: string): Service {
  const key = tenant.serviceKeys.get(hashToken(token));
  if (!key) throw new Problem('invalid_token', 'The service key is revoked, or is not one of this tenant.');
  if (key.expiresAt !== null && key.expiresAt <= Date.now()) {
    throw new Problem('token_expired', 'The service key has expired.');
  }
  return { kind: 'service', id: key.id };
}
