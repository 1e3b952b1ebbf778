import { Controller } from '@nestjs/common';
import { LessThan, MoreThan } from 'typeorm';
import { v7 as timeOrderedId } from 'uuid';
import { z } from 'zod';
import type { Config } from '#config';
import { Host } from '#host';
import { countAttempt, fields, findUser, unitOf } from '#identity';
import type { Mail } from '#mail';
import { enforce, Problem } from '#problem';
import { Invitation, MEMBER_ROLES, Membership, Registry, type MemberRole } from '#registry';
import { hashToken, randomToken } from '#secrets';
import { Realms } from '../accounts/realms.ts';
import { actorOf, requireUnbounded } from '../api/caller.ts';
import { endpoint, Endpoint, type Call } from '../api/endpoint.ts';
import { byId, timestamp } from '../api/fields.ts';
import { pageOf, pageQuery, readCursor, toPage, type Page } from '../api/paging.ts';
import { linkTo } from '../console/pages.ts';
import { lockMembers, MemberChanges } from './authority.ts';
import { INVITATION_DAYS, MEMBERS } from './limits.ts';

const DAY_MS = 24 * 60 * 60 * 1000;

const role = z.enum(MEMBER_ROLES);
const invitationView = z.object({
  id: z.string(),
  email: z.string(),
  role,
  invitedBy: z.string().nullable(),
  createdAt: timestamp,
  expiresAt: timestamp,
});

const inviteRoute = endpoint({
  method: 'POST',
  path: '/tenants/:slug/members',
  summary: 'Mail an invitation, which replaces any earlier one to the address',
  access: 'admin',
  body: z.object({ email: fields.email, role }),
  status: 201,
  output: invitationView,
});

const listRoute = endpoint({
  method: 'GET',
  path: '/tenants/:slug/invitations',
  summary: 'List open invitations, newest first',
  access: 'viewer',
  query: pageQuery,
  output: pageOf(invitationView),
});

const withdrawRoute = endpoint({
  method: 'DELETE',
  path: '/tenants/:slug/invitations/:id',
  summary: 'Withdraw an invitation',
  access: 'admin',
  anyStatus: true,
  params: byId,
});

const acceptRoute = endpoint({
  method: 'POST',
  path: '/account/memberships',
  summary: 'Accept an invitation with its mailed token',
  access: 'account',
  body: z.object({ token: fields.token }),
  status: 201,
  output: z.object({ tenant: z.string(), role }),
});

@Controller()
export class InvitationsController {
  constructor(
    private readonly host: Host,
    private readonly registry: Registry,
    private readonly changes: MemberChanges,
    private readonly realms: Realms,
  ) {}

  @Endpoint(inviteRoute)
  async invite(call: Call<typeof inviteRoute>): Promise<Invitation> {
    const { caller, tenant, body } = call;
    const { accounts } = this.realms;
    const token = randomToken('tin_');
    const tenantId = tenant.id;
    const invitation = await this.changes.apply(call, async (session, requireAuthority) => {
      const { entities } = session;
      requireAuthority(body.role);
      requireUnbounded(caller, 'invite a member');
      const account = await findUser(unitOf(accounts, session), { email: body.email });
      if (account && (await entities.existsBy(Membership, { tenantId, accountId: account.id }))) {
        throw new Problem('already_exists', `${body.email} is a member already. Change their role instead.`);
      }
      const createdAt = new Date();
      await entities.delete(Invitation, { tenantId, expiresAt: LessThan(createdAt) });
      const earlier = await entities.findOneBy(Invitation, { tenantId, email: body.email });
      if (earlier) requireAuthority(earlier.role);
      await entities.delete(Invitation, { tenantId, email: body.email });
      const taken =
        (await entities.countBy(Membership, { tenantId })) + (await entities.countBy(Invitation, { tenantId }));
      enforce(MEMBERS, taken + 1, 'Remove a member or withdraw an invitation first.');

      const invitedBy = actorOf(caller).id;
      await countAttempt(accounts, {
        mailsPerEmail: `invitation ${body.email}`,
        mailsPerAddress: `inviter ${invitedBy}`,
      });
      const expiresAt = new Date(createdAt.getTime() + INVITATION_DAYS.max * DAY_MS);
      const row = { id: timeOrderedId(), tenantId, ...body, hash: hashToken(token), invitedBy, createdAt, expiresAt };
      await entities.insert(Invitation, row);
      return row;
    });
    await accounts.services.sendMail(accounts.id, invitationMail(this.host.config, tenant.slug, invitation, token));
    return invitation;
  }

  @Endpoint(listRoute)
  async list(call: Call<typeof listRoute>): Promise<Page<Invitation>> {
    const open = await this.registry.entities.find(Invitation, {
      where: { tenantId: call.tenant.id, expiresAt: MoreThan(new Date()) },
      order: { id: 'DESC' },
    });
    const before = readCursor(call, z.guid());
    const rest = open.filter(({ id }) => before === undefined || id < before);
    return toPage(call, rest, ({ id }) => id, call.query.count ? open.length : undefined);
  }

  @Endpoint(withdrawRoute)
  withdraw(call: Call<typeof withdrawRoute>): Promise<void> {
    const key = { id: call.params.id, tenantId: call.tenant.id };
    return this.changes.apply(call, async ({ entities }, requireAuthority) => {
      const invitation = await entities.findOneBy(Invitation, key);
      if (!invitation) throw new Problem('not_found', `${call.tenant.slug} has no invitation ${key.id}.`);
      requireAuthority(invitation.role);
      await entities.delete(Invitation, key);
    });
  }

  /** It takes the token and the address: anyone can sign up with an address, and a mail can be forwarded. */
  @Endpoint(acceptRoute)
  accept({ caller, body, subject }: Call<typeof acceptRoute>): Promise<{ tenant: string; role: MemberRole }> {
    const spent = new Problem('not_found', 'The invitation is wrong, used, withdrawn or expired. Ask for a new one.');
    return this.registry.transaction(async (session) => {
      const { entities } = session;
      const invitation = await entities.findOneBy(Invitation, {
        hash: hashToken(body.token),
        expiresAt: MoreThan(new Date()),
      });
      if (!invitation) throw spent;
      if (invitation.email !== caller.email) {
        throw new Problem(
          'forbidden',
          'The invitation is for another address. Sign in with the one that it was mailed to.',
        );
      }
      const { id: tenantId, slug } = await lockMembers(session, invitation.tenantId);
      if (!(await entities.delete(Invitation, { id: invitation.id })).affected) throw spent;
      const key = { tenantId, accountId: caller.id };
      if (await entities.existsBy(Membership, key))
        throw new Problem('already_exists', `You are a member of ${slug} already.`);
      await entities.insert(Membership, { ...key, role: invitation.role });
      subject.tenantId = tenantId;
      return { tenant: slug, role: invitation.role };
    });
  }
}

/** It holds no text that the inviter chose but the slug, so it is of no use for spam. */
function invitationMail(config: Config, slug: string, invitation: Invitation, token: string): Mail {
  const paragraphs = [
    `You are invited to the tenant ${slug} at ${config.controlUrl}, as ${invitation.role}.`,
    'To accept, open this link, and sign in with this address or sign up with it:',
    linkTo(config, 'invitation', token),
    'Or log in with the command line, and run:',
    `terrace member accept ${token}`,
    `It works once, for ${INVITATION_DAYS.max} days. If you did not expect it, ignore this mail.`,
  ];
  return { to: invitation.email, subject: `Terrace: An invitation to ${slug}`, text: paragraphs.join('\n\n') };
}
