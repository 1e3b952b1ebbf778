import { Option, type Command } from 'commander';
import { parse, stringify } from 'lossless-json';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { print, properties } from '../terminal/output.ts';
import { readStandardInput } from '../terminal/prompt.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { commaList, jsonValue, tenantCommand, type TenantOptions } from './options.ts';

interface User {
  readonly id: string;
  readonly email: string | null;
  readonly roles: readonly string[];
  readonly disabled: boolean;
  readonly createdAt: string | null;
  readonly lastLoginAt: string | null;
}

interface UserOptions extends TenantOptions {
  readonly email?: string;
  readonly passwordStdin?: true;
  readonly roles?: readonly string[];
  readonly claims?: unknown;
  readonly disable?: true;
  readonly enable?: true;
}

export function addUserCommands(program: Command): void {
  const user = program.command('user').description("manage a tenant's end users");
  const withFields = (name: string): Command =>
    tenantCommand(user, name)
      .option('--password-stdin', 'read a password from standard input')
      .option('--roles <roles>', 'all their roles, separated by commas', commaList)
      .option('--claims <json>', 'all their claims, such as {"orgId":7}', jsonValue);

  withFields('create <email>')
    .description('create a user')
    .action(async (email: string, options: UserOptions) =>
      printUser(options, 'POST', [], await fieldsOf({ ...options, email })),
    );

  paged(tenantCommand(user, 'list'))
    .description('list users')
    .option('--search <text>', 'only those with this in their address')
    .option('--role <role>', 'only those with this role')
    .action(list);

  tenantCommand(user, 'show <id>')
    .description('show a user')
    .action((id: string, options: TenantOptions) => printUser(options, 'GET', [id]));

  withFields('update <id>')
    .description('change, disable or enable a user')
    .option('--email <address>', 'their new address')
    .addOption(new Option('--disable', 'refuse their logins, tokens and keys').conflicts('enable'))
    .option('--enable', 'let them in again')
    .action(async (id: string, options: UserOptions) => printUser(options, 'PATCH', [id], await fieldsOf(options)));

  tenantCommand(user, 'delete <id>').description('delete a user, but none of their records').action(remove);
}

async function fieldsOf({ email, roles, claims, passwordStdin, disable, enable }: UserOptions): Promise<object> {
  const password = passwordStdin && (await readStandardInput());
  return { email, password, roles, claims, disabled: enable ? false : disable };
}

async function printUser(options: TenantOptions, method: string, path: string[], fields?: object): Promise<void> {
  const { body, text } = await connect().call<User>(method, tenantPath(options.tenant, 'users', ...path), {
    body: fields,
  });
  const { id, email, disabled, createdAt: created, lastLoginAt: login } = body;
  const claims = stringify((parse(text) as { claims: object }).claims);
  const roles = body.roles.join(', ') || null;
  print(options, text, properties({ id, email, roles, claims, disabled, created, login }));
}

function list(options: TenantOptions & ListOptions & { search?: string; role?: string }): Promise<void> {
  return printList<User>(options, {
    path: tenantPath(options.tenant, 'users'),
    filters: { search: options.search, role: options.role },
    columns: {
      ID: (user) => user.id,
      EMAIL: (user) => user.email,
      ROLES: (user) => user.roles.join(',') || null,
      STATUS: (user) => (user.disabled ? 'disabled' : 'active'),
      LOGIN: (user) => user.lastLoginAt,
    },
    whenEmpty: 'No users.',
  });
}

async function remove(id: string, options: TenantOptions): Promise<void> {
  await connect().call('DELETE', tenantPath(options.tenant, 'users', id));
  print(options, { id, deleted: true }, `Deleted ${id}.`);
}
