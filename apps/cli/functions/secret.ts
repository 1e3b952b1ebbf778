import type { Command } from 'commander';
import { paged, printList, type ListOptions } from '../commands/listing.ts';
import { tenantCommand, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { print } from '../terminal/output.ts';
import { ask, readStandardInput } from '../terminal/prompt.ts';

interface Secret {
  readonly name: string;
  readonly createdAt: string;
  readonly updatedAt: string;
}

export function addSecretCommands(program: Command): void {
  const secret = program.command('secret').description("manage the secrets of a tenant's functions");

  tenantCommand(secret, 'set <name>').description('set a secret from a prompt, or from standard input').action(set);
  paged(tenantCommand(secret, 'list')).description('list the names of the secrets').action(list);
  tenantCommand(secret, 'delete <name>').description('delete a secret').action(remove);
}

async function set(name: string, options: TenantOptions): Promise<void> {
  const value = await (process.stdin.isTTY ? ask('Value', 'standard input', { hidden: true }) : readStandardInput());
  const { text } = await connect().call('POST', tenantPath(options.tenant, 'secrets'), { body: { name, value } });
  print(options, text, `Set ${name}. Its value is not shown again.`);
}

function list(options: TenantOptions & ListOptions): Promise<void> {
  return printList<Secret>(options, {
    path: tenantPath(options.tenant, 'secrets'),
    columns: { NAME: ({ name }) => name, CREATED: ({ createdAt }) => createdAt, UPDATED: ({ updatedAt }) => updatedAt },
    whenEmpty: 'No secrets.',
  });
}

async function remove(name: string, options: TenantOptions): Promise<void> {
  await connect().call('DELETE', tenantPath(options.tenant, 'secrets', name));
  print(options, { name, deleted: true }, `Deleted ${name}.`);
}
