import type { Command } from 'commander';
import type { Overrides, RoleView } from '#access';
import { paged, printList, type ListOptions } from '../commands/listing.ts';
import { commaList, tenantCommand, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { print, properties } from '../terminal/output.ts';

type RoleOptions = TenantOptions & Partial<Pick<RoleView, 'description' | 'inherits' | 'permissions'>>;

export function addRoleCommands(program: Command): void {
  const role = program.command('role').description("manage the roles of a tenant's end users");
  const withFields = (name: string): Command =>
    tenantCommand(role, name)
      .option('--permissions <list>', 'all its own permissions, such as post.read,comment.*', commaList)
      .option('--inherits <roles>', 'all the roles that it includes', commaList)
      .option('--description <text>', 'what it is for');

  withFields('create <name>')
    .description('create a role')
    .action((name: string, options: RoleOptions) => printRole(options, 'POST', [], { name, ...fieldsOf(options) }));
  paged(tenantCommand(role, 'list')).description("list roles, the schema's too").action(list);
  tenantCommand(role, 'show <name>')
    .description('show a role')
    .action((name: string, options: TenantOptions) => printRole(options, 'GET', [name]));
  withFields('update <name>')
    .description('change a role')
    .action((name: string, options: RoleOptions) => printRole(options, 'PATCH', [name], fieldsOf(options)));
  tenantCommand(role, 'delete <name>')
    .description('delete a role that nothing uses')
    .action(async (name: string, options: TenantOptions) => {
      await connect().call('DELETE', tenantPath(options.tenant, 'roles', name));
      print(options, { name, deleted: true }, `Deleted ${name}.`);
    });
}

export function addOverrideCommands(program: Command): void {
  const override = program.command('override').description('allow or deny permissions to one end user');
  tenantCommand(override, 'show <user-id>')
    .description("show a user's overrides")
    .action((id: string, options: TenantOptions) => printOverrides(options, 'GET', id));
  tenantCommand(override, 'set <user-id>')
    .description('replace both lists; one that is left out becomes empty')
    .option('--allow <list>', 'permissions, such as post.read,comment.*', commaList)
    .option('--deny <list>', 'permissions to refuse, whatever their roles', commaList)
    .action((id: string, { allow, deny, ...options }: TenantOptions & Partial<Overrides>) =>
      printOverrides(options, 'PUT', id, { allow, deny }),
    );
}

function fieldsOf({ description, inherits, permissions }: RoleOptions): object {
  return { description, inherits, permissions };
}

async function printRole(options: TenantOptions, method: string, path: string[], fields?: object): Promise<void> {
  const { body, text } = await connect().call<RoleView>(method, tenantPath(options.tenant, 'roles', ...path), {
    body: fields,
  });
  print(options, text, properties({ ...body, inherits: listed(body.inherits), permissions: listed(body.permissions) }));
}

async function printOverrides(options: TenantOptions, method: string, id: string, lists?: object): Promise<void> {
  const path = tenantPath(options.tenant, 'users', id, 'overrides');
  const { body, text } = await connect().call<Overrides>(method, path, { body: lists });
  print(options, text, properties({ allow: listed(body.allow), deny: listed(body.deny) }));
}

function list(options: TenantOptions & ListOptions): Promise<void> {
  return printList<RoleView>(options, {
    path: tenantPath(options.tenant, 'roles'),
    columns: {
      NAME: (role) => role.name,
      SOURCE: (role) => role.source,
      INHERITS: (role) => listed(role.inherits),
      PERMISSIONS: (role) => listed(role.permissions),
    },
    whenEmpty: 'No roles.',
  });
}

function listed(names: readonly string[]): string {
  return names.join(',') || '-';
}
