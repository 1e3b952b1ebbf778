import { Inject, Injectable } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { Host } from '#host';
import { bearerToken } from '#http';
import { Problem } from '#problem';
import { MEMBER_ROLES, Membership, Registry, ServiceKey, Tenant, type MemberRole } from '#registry';
import { hashToken, SERVICE_KEY_PREFIX, tokensMatch } from '#secrets';
import { parseSettings, requireAllowedAddress } from '#settings';
import { SYSTEM_FORMAT, type Upgrade } from '#system-tables';
import { AccountAuthenticator } from '../accounts/account-authenticator.ts';
import { KNOWN_UPGRADES } from '../fleets/tenant-visits.ts';
import { OperatorSessions } from '../sessions/operator-sessions.ts';
import { requireSameOrigin } from '../sessions/same-origin.ts';
import { SessionCookie } from '../sessions/session-cookie.ts';
import { isOperator, type Caller } from './caller.ts';
import { isMemberRole, type EndpointSpec } from './endpoint.ts';

export interface Admission {
  readonly caller: Caller;
  readonly tenant: Tenant | undefined;
  readonly role: MemberRole | undefined;
}

/** Decides who is calling, and whether an endpoint's access rule lets them in. */
@Injectable()
export class Gate {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly accounts: AccountAuthenticator,
    private readonly cookie: SessionCookie,
    private readonly operators: OperatorSessions,
    @Inject(KNOWN_UPGRADES) private readonly upgrades: readonly Upgrade[],
  ) {}

  async admit(spec: EndpointSpec, request: FastifyRequest, slug: string | undefined): Promise<Admission> {
    const { access } = spec;
    if (spec.setsCookie) requireSameOrigin(this.host.config, request);
    // Credentials play no part in a public route, so that an expired token does not stand in the way of signing in.
    if (access === 'public') return { caller: { kind: 'anonymous' }, tenant: undefined, role: undefined };
    const caller = await this.identify(request);
    const changing = spec.method !== 'GET' && spec.changes !== false;
    if (changing && caller.kind === 'account' && caller.readOnly) {
      throw new Problem('forbidden', 'This personal token only reads. Use one with the scope "write".');
    }
    if (access === 'operator' && !isOperator(caller)) throw new Problem('forbidden', 'Only the operator may do this.');
    if (access === 'account' && caller.kind !== 'account') {
      throw new Problem('forbidden', 'This route is about an account. Call it with the token of one.');
    }
    if (!isMemberRole(access)) return { caller, tenant: undefined, role: undefined };

    const { tenant, role } = await this.findTenant(caller, slug ?? '');
    if (MEMBER_ROLES.indexOf(role) < MEMBER_ROLES.indexOf(access)) {
      throw new Problem('forbidden', `This needs the role ${access} in ${tenant.slug}, and you have ${role}.`);
    }
    if (!spec.anyStatus) requireUsable(tenant, changing, this.upgrades.at(-1)?.format ?? SYSTEM_FORMAT);
    return { caller, tenant, role };
  }

  /** A tenant that the caller has no role in is answered exactly as one that does not exist. */
  async findTenant(caller: Caller, slug: string): Promise<{ tenant: Tenant; role: MemberRole }> {
    const tenant = slug.includes('\0') ? null : await this.registry.entities.findOneBy(Tenant, { slug });
    const role = tenant && (await this.roleIn(caller, tenant.id));
    if (!tenant || !role)
      throw new Problem('tenant_not_found', `There is no tenant "${slug}" that you have access to.`);
    return { tenant, role };
  }

  async roleIn(caller: Caller, tenantId: string): Promise<MemberRole | undefined> {
    if (isOperator(caller)) return 'owner';
    if (caller.kind === 'service') return caller.tenantId === tenantId ? 'admin' : undefined;
    if (caller.kind !== 'account') return undefined;
    return (await this.registry.entities.findOneBy(Membership, { tenantId, accountId: caller.id }))?.role;
  }

  private async identify(request: FastifyRequest): Promise<Caller> {
    const token = bearerToken(request.headers);
    if (!token) return this.identifyBrowser(request);
    if (tokensMatch(token, this.host.config.operatorToken)) return { kind: 'operator' };
    if (token.startsWith(SERVICE_KEY_PREFIX)) return this.identifyService(token, request.ip);
    return { ...(await this.accounts.authenticate(token)), kind: 'account' };
  }

  private async identifyBrowser({ method, headers }: FastifyRequest): Promise<Caller> {
    const held = this.cookie.read(method, headers);
    if (!held) throw new Problem('unauthenticated', 'Send a token as "Authorization: Bearer <token>".');
    if (held.kind === 'operator')
      return { kind: 'operator', sessionHash: (await this.operators.resume(held.token)).hash };
    return { ...(await this.accounts.resume(held.accountId, held.sessionId)), kind: 'account' };
  }

  private async identifyService(token: string, address: string): Promise<Caller> {
    const { entities } = this.registry;
    const key = await entities.findOneBy(ServiceKey, { hash: hashToken(token) });
    if (!key || key.revokedAt) throw new Problem('invalid_token', 'The service key is not valid.');
    if (key.expiresAt && key.expiresAt <= new Date())
      throw new Problem('token_expired', 'The service key has expired.');
    const tenant = await entities.findOneBy(Tenant, { id: key.tenantId, status: 'active' });
    if (!tenant) throw new Problem('tenant_suspended', 'The tenant of this service key is suspended or deleted.');
    // Or a key that has leaked could lift the list from anywhere. Accounts are not bound, so nobody is locked out.
    requireAllowedAddress(parseSettings(tenant.settings).network, address);
    return { kind: 'service', id: key.id, tenantId: key.tenantId, horizon: key.expiresAt };
  }
}

function requireUsable(
  { slug, status, provisionedAt, purgeAt, format }: Tenant,
  changing: boolean,
  knownFormat: number,
): void {
  if (format > knownFormat) {
    throw new Problem('unavailable', `The tenant ${slug} was upgraded by a newer Terrace. Upgrade this control plane.`);
  }
  if (purgeAt && purgeAt <= new Date()) throw new Problem('invalid_state', `${slug} is being purged.`);
  if (!provisionedAt) throw new Problem('invalid_state', `${slug} has no tables: its status is ${status}.`);
  if (changing && status === 'deleting') throw new Problem('invalid_state', `${slug} is deleted. Restore it first.`);
}
