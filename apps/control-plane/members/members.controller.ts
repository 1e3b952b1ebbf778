import { Controller } from '@nestjs/common';
import { In } from 'typeorm';
import { z } from 'zod';
import { fields } from '#identity';
import { Problem } from '#problem';
import {
  Fleet,
  Invitation,
  MEMBER_ROLES,
  Membership,
  Registry,
  Tenant,
  type MemberRole,
  type RegistrySession,
} from '#registry';
import { USERS_TABLE } from '#system-tables';
import { requireUnbounded } from '../api/caller.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { timestamp } from '../api/fields.ts';
import { Gate } from '../api/gate.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';
import { MemberChanges, outranks } from './authority.ts';

interface Member {
  readonly id: string;
  readonly email: string | null;
  readonly role: MemberRole;
  readonly createdAt: Date;
}

const MEMBERS = `SELECT u.id, u.email, m.role, m.created_at AS "createdAt"
  FROM terrace.memberships m JOIN terrace.${USERS_TABLE} u ON u.id = m.account_id WHERE m.tenant_id = $1`;

const params = z.object({ id: fields.userId });
const role = z.enum(MEMBER_ROLES);
const memberView = z.object({ id: z.string(), email: z.string().nullable(), role, createdAt: timestamp });

const listRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/members',
  summary: 'List the accounts that have a role in the tenant',
  access: 'viewer',
  anyStatus: true,
  query: pageQuery,
  output: pageOf(memberView),
});

const changeRoute = endpoint({
  method: 'PATCH',
  path: '/tenants/:slug/members/:id',
  summary: "Change a member's role",
  access: 'admin',
  anyStatus: true,
  params,
  body: z.object({ role }),
  output: memberView,
});

const removeRoute = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/members/:id',
  summary: 'Remove a member',
  access: 'admin',
  anyStatus: true,
  params,
});

const leaveRoute = endpoint({
  method: 'DELETE',
  path: '/account/memberships/:tenant',
  summary: 'Leave a tenant',
  access: 'account',
  params: z.object({ tenant: z.string() }),
});

@Controller()
export class MembersController {
  constructor(
    private readonly registry: Registry,
    private readonly changes: MemberChanges,
    private readonly gate: Gate,
  ) {}

  @Endpoint(listRoute)
  async list(call: Call<typeof listRoute>): Promise<Page<Member>> {
    const { tenant, query } = call;
    const members = await this.registry.query<Member>({
      text: `${MEMBERS} AND ($2::text IS NULL OR u.id > $2) ORDER BY u.id LIMIT $3`,
      values: [tenant.id, readCursor(call) ?? null, query.limit + 1],
    });
    const total = query.count ? await this.registry.entities.countBy(Membership, { tenantId: tenant.id }) : undefined;
    return toPage(call, members, ({ id }) => id, total);
  }

  @Endpoint(changeRoute)
  change(call: Call<typeof changeRoute>): Promise<Member> {
    return this.changes.apply(call, async (session, requireAuthority) => {
      const member = await findMember(session, call.tenant.id, call.params.id);
      requireAuthority(member.role);
      requireAuthority(call.body.role);
      if (outranks(call.body.role, member.role)) requireUnbounded(call.caller, 'promote a member');
      await setRole(session, call.tenant.id, member, call.body.role);
      return { ...member, ...call.body };
    });
  }

  @Endpoint(removeRoute)
  remove(call: Call<typeof removeRoute>): Promise<void> {
    return this.changes.apply(call, async (session, requireAuthority) => {
      const member = await findMember(session, call.tenant.id, call.params.id);
      requireAuthority(member.role);
      await setRole(session, call.tenant.id, member, undefined);
    });
  }

  @Endpoint(leaveRoute)
  async leave(call: Call<typeof leaveRoute>): Promise<void> {
    const { tenant } = await this.gate.findTenant(call.caller, call.params.tenant);
    call.subject.tenantId = tenant.id;
    await this.changes.apply({ ...call, tenant }, async (session) =>
      setRole(session, tenant.id, await findMember(session, tenant.id, call.caller.id), undefined),
    );
  }
}

async function findMember(session: RegistrySession, tenantId: string, id: string): Promise<Member> {
  const [member] = await session.query<Member>({ text: `${MEMBERS} AND u.id = $2`, values: [tenantId, id] });
  if (!member) throw new Problem('not_found', `The account ${id} is not a member.`);
  return member;
}

/** No role removes the member. */
async function setRole(
  { entities }: RegistrySession,
  tenantId: string,
  member: Member,
  next: MemberRole | undefined,
): Promise<void> {
  const losesOwner = member.role === 'owner' && next !== 'owner';
  if (losesOwner && (await entities.countBy(Membership, { tenantId, role: 'owner' })) === 1) {
    throw new Problem('conflict', 'A tenant keeps its last owner. Make another owner first, or delete the tenant.');
  }
  if (losesOwner) await requireNoFleetOf(entities, tenantId, member);
  const key = { tenantId, accountId: member.id };
  await (next ? entities.update(Membership, key, { role: next }) : entities.delete(Membership, key));
  // Or else they could get back in by an invitation that they had sent to another address of theirs.
  const beyond = MEMBER_ROLES.filter((offered) => !next || next === 'viewer' || outranks(offered, next));
  await entities.delete(Invitation, { tenantId, invitedBy: member.id, role: In(beyond) });
}

/** A rollout can change a tenant's policies, so whoever owns its fleet would keep all its data within reach. */
async function requireNoFleetOf(
  entities: RegistrySession['entities'],
  tenantId: string,
  member: Member,
): Promise<void> {
  const { fleet } = await entities.findOneByOrFail(Tenant, { id: tenantId });
  if (fleet === null || !(await entities.existsBy(Fleet, { name: fleet, ownerId: member.id }))) return;
  const detail = `${member.email} owns the fleet ${fleet}, and so can deploy to this tenant. Take it out of the fleet first.`;
  throw new Problem('conflict', detail);
}
