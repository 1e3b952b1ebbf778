import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { openDataToken, requireStanding, type DataGrant } from '#data-tokens';
import { Host } from '#host';
import { Problem } from '#problem';
import { ANONYMOUS, type Principal } from '#query';
import type { Tenant } from '../tenants/tenant.ts';
import type { Authenticator } from './authenticator.ts';

/** How long a token goes on working after its member has signed out, or has been removed or demoted. */
const FRESH_MS = 4000;
const MAX_TOKENS = 10_000;

interface Checked {
  readonly tenant: Tenant;
  readonly principal: Promise<Principal>;
}

/** Turns the tokens that the control plane gives to a tenant's members into principals. */
@Injectable()
export class DataTokens {
  readonly #checked = new LRUCache<string, Checked>({ max: MAX_TOKENS, ttl: FRESH_MS, ttlAutopurge: true });

  constructor(private readonly host: Host) {}

  /** Requests with one token share a check. A refusal is not kept. */
  authenticate(tenant: Tenant, token: string, users: Authenticator): Promise<Principal> {
    const grant = openDataToken(this.host.vault, tenant.id, token);
    const known = this.#checked.get(token);
    if (known?.tenant === tenant) return known.principal;
    const principal = this.#check(tenant, grant, users);
    this.#checked.set(token, { tenant, principal });
    principal.catch(() => this.#checked.delete(token));
    return principal;
  }

  async #check(tenant: Tenant, grant: DataGrant, users: Authenticator): Promise<Principal> {
    await requireStanding(this.host, tenant.id, grant);
    const { grantor, readOnly, asUser } = grant;
    if (asUser === undefined) {
      if (grantor.kind === 'operator') {
        return { kind: 'service', id: 'operator', person: { type: 'operator', id: null }, readOnly };
      }
      const id = grantor.accountId;
      return { kind: 'service', id: `account:${id}`, person: { type: 'account', id }, readOnly };
    }
    const viewed = asUser === null ? ANONYMOUS : await users.find(tenant, asUser);
    if (!viewed) throw new Problem('invalid_token', 'The user that this data token reads as is deleted or disabled.');
    return { ...viewed, readOnly: true };
  }
}
