import { Option, type Command } from 'commander';
import { paged, printList, type ListOptions } from '../commands/listing.ts';
import { tenantCommand, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { print, properties } from '../terminal/output.ts';

type Grant = Readonly<
  Record<'id' | 'userId' | 'role' | 'scope' | 'status', string> & Record<'model' | 'expiresAt', string | null>
>;
type GrantOptions = TenantOptions &
  Partial<Record<'user' | 'role' | 'scope' | 'model' | 'status' | 'reason' | 'expiresAt', string>>;

export function addGrantCommands(program: Command): void {
  const grant = program.command('grant').description('give end users a role on one scope');

  tenantCommand(grant, 'create <user-id> <role> <scope>')
    .description('grant a role on a scope, such as the id of a project')
    .option('--model <name>', 'only where the scope is an id of this model')
    .option('--expires-at <time>', 'when it ends, such as 2030-01-01T00:00:00Z')
    .option('--reason <text>', 'why, for the history')
    .action(create);
  paged(tenantCommand(grant, 'list'))
    .description('list grants, with those that have ended')
    .option('--user <id>', "only this user's")
    .option('--role <role>', 'only those of this role')
    .option('--scope <scope>', 'only those on this scope')
    .option('--model <name>', 'only those confined to this model')
    .addOption(new Option('--status <status>', 'only those in this state').choices(['active', 'expired', 'revoked']))
    .action(list);
  tenantCommand(grant, 'revoke <id>')
    .description('revoke a grant')
    .action(async (id: string, options: TenantOptions) => {
      await connect().call('DELETE', tenantPath(options.tenant, 'grants', id));
      print(options, { id, revoked: true }, `Revoked ${id}.`);
    });
}

async function create(userId: string, role: string, scope: string, options: GrantOptions): Promise<void> {
  const { tenant, model, expiresAt, reason } = options;
  const { body, text } = await connect().call<Grant>('POST', tenantPath(tenant, 'grants'), {
    body: { userId, role, scope, model, expiresAt, reason },
  });
  print(options, text, properties({ id: body.id, user: userId, role, scope, model, expires: body.expiresAt }));
}

function list(options: GrantOptions & ListOptions): Promise<void> {
  const { tenant, user: userId, role, scope, model, status } = options;
  return printList<Grant>(options, {
    path: tenantPath(tenant, 'grants'),
    filters: { userId, role, scope, model, status },
    columns: {
      ID: (grant) => grant.id,
      USER: (grant) => grant.userId,
      ROLE: (grant) => grant.role,
      SCOPE: (grant) => grant.scope,
      MODEL: (grant) => grant.model,
      STATUS: (grant) => grant.status,
      EXPIRES: (grant) => grant.expiresAt,
    },
    whenEmpty: 'No grants.',
  });
}
