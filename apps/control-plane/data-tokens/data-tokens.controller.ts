import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { DATA_TOKEN_TIME, operatorFingerprint, sealDataToken, type Grantor } from '#data-tokens';
import { Host } from '#host';
import { bearerToken } from '#http';
import { credentialHash, fields, findUser, unitOf } from '#identity';
import { invalidFields, Problem } from '#problem';
import type { Tenant } from '#registry';
import { Realms } from '../accounts/realms.ts';
import { Endpoint, endpoint, type AnyCall, type Call } from '../api/endpoint.ts';
import { timestamp } from '../api/fields.ts';

const dataTokenView = z.object({
  token: z.string(),
  url: z.string().describe("The tenant's API."),
  readOnly: z.boolean(),
  expiresAt: timestamp,
  expiresIn: z.int(),
});

const createRoute = endpoint({
  method: 'POST',
  path: '/tenants/:slug/data-tokens',
  summary: "Get a short-lived token for the tenant's own API, which audits what it does as you",
  access: 'viewer',
  body: z.object({
    asUser: fields.userId.nullish().describe("Reads under this user's policies, or with null an anonymous caller's."),
    readOnly: z.boolean().default(false).describe("A viewer's token, and one with `asUser`, is read-only in any case."),
  }),
  status: 201,
  output: dataTokenView,
  changes: false,
});

@Controller()
export class DataTokensController {
  constructor(
    private readonly host: Host,
    private readonly realms: Realms,
  ) {}

  @Endpoint(createRoute)
  async create(call: Call<typeof createRoute>): Promise<z.input<typeof dataTokenView>> {
    const { tenant, caller, role, body } = call;
    const { asUser } = body;
    const grantor = this.grantorOf(call);
    requireServed(tenant);
    if (typeof asUser === 'string') await this.requireUser(tenant, asUser);

    const mayWrite = role !== 'viewer' && !(caller.kind === 'account' && caller.readOnly);
    const readOnly = body.readOnly || asUser !== undefined || !mayWrite;
    const expiresAt = Date.now() + DATA_TOKEN_TIME.max * 1000;
    return {
      token: sealDataToken(this.host.vault, tenant.id, { grantor, readOnly, asUser, expiresAt }),
      url: `${this.host.config.runtimeUrl}/t/${tenant.slug}`,
      readOnly,
      expiresAt: new Date(expiresAt),
      expiresIn: DATA_TOKEN_TIME.max,
    };
  }

  private grantorOf({ caller, headers }: AnyCall): Grantor {
    if (caller.kind === 'operator') {
      return { kind: 'operator', fingerprint: operatorFingerprint(this.host), sessionHash: caller.sessionHash };
    }
    if (caller.kind !== 'account') {
      throw new Problem('forbidden', "A data token is for a person. Send the service key itself to the tenant's API.");
    }
    const { id: accountId, sessionId } = caller;
    if (sessionId !== null) return { kind: 'session', accountId, sessionId };
    return {
      kind: 'personal-token',
      accountId,
      hash: credentialHash(this.realms.accounts, bearerToken(headers) ?? ''),
    };
  }

  private async requireUser(tenant: Tenant, id: string): Promise<void> {
    const user = await findUser(unitOf(this.realms.of(tenant)), { id });
    if (user && !user.disabled) return;
    const message = user ? 'this user is disabled, so all their requests are refused' : 'no user has this id';
    throw invalidFields([{ field: 'asUser', code: 'invalid_value', message }]);
  }
}

function requireServed({ slug, status }: Tenant): void {
  if (status === 'suspended') throw new Problem('tenant_suspended', `${slug} is suspended, so its API answers nobody.`);
  if (status !== 'active') throw new Problem('invalid_state', `${slug} has no API while its status is ${status}.`);
}
