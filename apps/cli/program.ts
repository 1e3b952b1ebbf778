import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { addAuditCommands } from './commands/audit.ts';
import { addLoginCommands } from './commands/login.ts';
import { addUserCommands } from './commands/user.ts';
import { addInitCommand } from './commands/init.ts';
import { addKeyCommands } from './commands/key.ts';
import { addTenantCommands } from './commands/tenant.ts';
import { addServerCommands } from './servers/commands.ts';

export function createProgram(): Command {
  const program = new Command('terrace')
    .description('One schema file, a secured REST API for every tenant.')
    .version(packageVersion())
    .showHelpAfterError('Add --help to see how it is used.')
    .exitOverride();

  addServerCommands(program.commandsGroup('Servers:'));

  program.commandsGroup('Schemas:');
  addInitCommand(program);

  program.commandsGroup('Tenants:');
  addTenantCommands(program);
  addKeyCommands(program);
  addUserCommands(program);
  addAuditCommands(program);

  addLoginCommands(program.commandsGroup('Accounts:'));

  addJsonOption(program);
  return program;
}

function addJsonOption(command: Command): void {
  if (command.commands.length > 0) command.commands.forEach(addJsonOption);
  else if (!command.options.some(({ long }) => long === '--json')) command.option('--json', 'print the result as JSON');
}

function packageVersion(): string {
  const manifest = readFileSync(new URL('../../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
