import { Argument, Option, type Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { pathOf, tenantPath } from '../remote/control-plane.ts';
import { print, type OutputOptions } from '../terminal/output.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { tenantCommand, type TenantOptions } from './options.ts';

type Person = Readonly<Record<'id' | 'email' | 'role' | 'createdAt' | 'expiresAt', string>>;

const ROLES = ['viewer', 'admin', 'owner'];
const COLUMNS = {
  ID: (person: Person): string => person.id,
  EMAIL: (person: Person): string => person.email,
  ROLE: (person: Person): string => person.role,
};

export function addMemberCommands(program: Command): void {
  const member = program.command('member').description('manage the accounts that run a tenant');

  tenantCommand(member, 'invite <email>')
    .description('mail an invitation')
    .addOption(new Option('--role <role>', 'what they may do').choices(ROLES).default('viewer'))
    .action(async (email: string, options: TenantOptions & { role: string }) => {
      const { role, tenant } = options;
      const { body, text } = await connect().call<Person>('POST', tenantPath(tenant, 'members'), {
        body: { email, role },
      });
      print(options, text, `Invited ${body.email} as ${role}, until ${body.expiresAt}.`);
    });
  member
    .command('accept <token>')
    .description('accept an invitation with the token from its mail')
    .action(async (token: string, options: OutputOptions) => {
      const { body, text } = await connect().call<Record<'tenant' | 'role', string>>('POST', '/account/memberships', {
        body: { token },
      });
      print(options, text, `Joined ${body.tenant} as ${body.role}.`);
    });
  paged(tenantCommand(member, 'list'))
    .description('list members')
    .option('--invited', 'list open invitations instead')
    .action(list);
  tenantCommand(member, 'set-role <id>')
    .description("change a member's role")
    .addArgument(new Argument('<role>', 'their new role').choices(ROLES))
    .action(async (id: string, role: string, options: TenantOptions) => {
      const { body, text } = await connect().call<Person>('PATCH', tenantPath(options.tenant, 'members', id), {
        body: { role },
      });
      print(options, text, `${body.email} is now ${role}.`);
    });
  tenantCommand(member, 'remove <id>')
    .description('remove a member')
    .option('--invited', 'withdraw the invitation with this id instead')
    .action(async (id: string, options: TenantOptions & { invited?: true }) => {
      await connect().call('DELETE', tenantPath(options.tenant, options.invited ? 'invitations' : 'members', id));
      print(options, { id, removed: true }, `Removed ${id}.`);
    });
  tenantCommand(member, 'leave')
    .description('give up your own role')
    .action(async ({ tenant, json }: TenantOptions) => {
      await connect().call('DELETE', pathOf('account', 'memberships', tenant));
      print({ json }, { tenant, left: true }, `Left ${tenant}.`);
    });
}

function list(options: TenantOptions & ListOptions & { invited?: true }): Promise<void> {
  const { tenant, invited } = options;
  return printList<Person>(options, {
    path: tenantPath(tenant, invited ? 'invitations' : 'members'),
    columns: invited
      ? { ...COLUMNS, EXPIRES: (person) => person.expiresAt }
      : { ...COLUMNS, SINCE: (person) => person.createdAt },
    whenEmpty: invited ? 'No open invitations.' : 'No members.',
  });
}
