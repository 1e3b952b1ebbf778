import { Injectable } from '@nestjs/common';
import { Problem } from '#problem';
import { MEMBER_ROLES, Membership, Registry, Tenant, type MemberRole, type RegistrySession } from '#registry';
import { isOperator } from '../api/caller.ts';
import type { TenantCall } from '../api/endpoint.ts';

/** Throws unless the caller may give or take away this role. */
export type RequireAuthority = (over: MemberRole) => void;

export async function lockMembers({ entities }: RegistrySession, tenantId: string): Promise<Tenant> {
  const tenant = await entities.findOne(Tenant, { where: { id: tenantId }, lock: { mode: 'for_no_key_update' } });
  if (!tenant) throw new Problem('tenant_not_found', 'The tenant has been purged.');
  return tenant;
}

export function outranks(role: MemberRole, other: MemberRole): boolean {
  return MEMBER_ROLES.indexOf(role) > MEMBER_ROLES.indexOf(other);
}

@Injectable()
export class MemberChanges {
  constructor(private readonly registry: Registry) {}

  /** A tenant's members change one at a time, and the caller's role is read again once it is their turn. */
  apply<Result>(
    { caller, tenant }: TenantCall,
    change: (session: RegistrySession, requireAuthority: RequireAuthority) => Promise<Result>,
  ): Promise<Result> {
    if (caller.kind === 'service')
      throw new Problem('forbidden', 'A service key cannot manage members. Use an account.');
    return this.registry.transaction(async (session) => {
      await lockMembers(session, tenant.id);
      const membership =
        caller.kind === 'account' &&
        (await session.entities.findOneBy(Membership, { tenantId: tenant.id, accountId: caller.id }));
      const own = isOperator(caller) ? 'owner' : membership && membership.role;
      return change(session, (over) => {
        const needed = over === 'owner' ? 'owner' : 'admin';
        if (own && !outranks(needed, own)) return;
        throw new Problem('forbidden', `Giving or taking the role ${over} needs the role ${needed} in ${tenant.slug}.`);
      });
    });
  }
}
