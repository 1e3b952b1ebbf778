import type { Command } from 'commander';
import { tenantPath } from '../remote/control-plane.ts';
import { connect } from '../remote/connect.ts';
import { note, print } from '../terminal/output.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { tenantCommand, type TenantOptions } from './options.ts';

interface Key {
  readonly id: string;
  readonly name: string;
  readonly prefix: string;
  readonly createdAt: string;
  readonly expiresAt: string | null;
  readonly revokedAt: string | null;
}

export function addKeyCommands(program: Command): void {
  const key = program.command('key').description("manage a tenant's service keys");

  tenantCommand(key, 'create <name>')
    .description('create a service key, and print it once')
    .option('--expires-at <time>', 'when it stops working, such as 2030-01-01T00:00:00Z')
    .action(create);
  paged(tenantCommand(key, 'list')).description('list service keys').action(list);
  tenantCommand(key, 'revoke <id>').description('revoke a service key').action(revoke);
}

async function create(name: string, options: TenantOptions & { expiresAt?: string }): Promise<void> {
  const { body, text } = await connect().call<{ key: string }>('POST', tenantPath(options.tenant, 'keys'), {
    body: { name, expiresAt: options.expiresAt },
  });
  print(options, text, body.key);
  if (!options.json) note('This key is not shown again. Keep it on servers: it is not bound by policies.');
}

function list(options: TenantOptions & ListOptions): Promise<void> {
  return printList<Key>(options, {
    path: tenantPath(options.tenant, 'keys'),
    columns: {
      ID: (key) => key.id,
      NAME: (key) => key.name,
      KEY: (key) => `${key.prefix}...`,
      CREATED: (key) => key.createdAt,
      EXPIRES: (key) => key.expiresAt,
      REVOKED: (key) => key.revokedAt,
    },
    whenEmpty: 'No service keys.',
  });
}

async function revoke(id: string, options: TenantOptions): Promise<void> {
  await connect().call('DELETE', tenantPath(options.tenant, 'keys', id));
  print(options, { id, revoked: true }, `Revoked ${id}.`);
}
