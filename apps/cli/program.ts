import { Command } from 'commander';
import { addAccessCommands } from './access/index.ts';
import { addBackupCommands, addResealCommand } from './backups/index.ts';
import { addActivityCommands } from './commands/activity.ts';
import { addAuditCommands } from './commands/audit.ts';
import { addDoctorCommand } from './commands/doctor.ts';
import { addClusterCommands } from './commands/cluster.ts';
import { addConsoleCommand } from './commands/console.ts';
import { addDomainCommands } from './commands/domain.ts';
import { addInitCommand } from './commands/init.ts';
import { addKeyCommands } from './commands/key.ts';
import { addLoginCommands } from './commands/login.ts';
import { addMaintenanceCommands } from './commands/maintenance.ts';
import { addMemberCommands } from './commands/member.ts';
import { addOperationCommands } from './commands/operation.ts';
import { addSettingsCommands } from './commands/settings.ts';
import { addTenantCommands } from './commands/tenant.ts';
import { addTierCommands } from './commands/tier.ts';
import { addTokenCommands } from './commands/token.ts';
import { addUsageCommands } from './commands/usage.ts';
import { addUserCommands } from './commands/user.ts';
import { addWebhookCommands } from './commands/webhook.ts';
import { addDeployCommands } from './deploys/index.ts';
import { addFileCommands } from './files/index.ts';
import { addFleetCommands, addRolloutCommand, addUpgradeCommands } from './fleets/index.ts';
import { addFunctionCommands, addSecretCommands } from './functions/index.ts';
import { addJobCommands, addScheduleCommands } from './jobs/index.ts';
import { addGenerateCommand } from './generate/index.ts';
import { addSchemaCommands } from './schema/index.ts';
import { addServerCommands } from './servers/commands.ts';
import { addTransferCommands } from './transfer/index.ts';

/** Every command, by its heading in the help. All of these load at each start: import heavy code inside the action. */
const GROUPS: Readonly<Record<string, readonly ((program: Command) => void)[]>> = {
  Servers: [addServerCommands, addConsoleCommand, addDoctorCommand],
  Schemas: [addInitCommand, addSchemaCommands, addGenerateCommand],
  Deploys: [addDeployCommands],
  Fleets: [addFleetCommands, addRolloutCommand, addUpgradeCommands],
  Tenants: [addTenantCommands, addKeyCommands, addUserCommands, addMemberCommands, addSettingsCommands],
  'Tiers and domains': [addTierCommands, addUsageCommands, addDomainCommands, addMaintenanceCommands],
  Data: [addTransferCommands, addFileCommands],
  Clusters: [addClusterCommands],
  Permissions: [addAccessCommands],
  Functions: [addFunctionCommands, addSecretCommands],
  Events: [addWebhookCommands],
  Jobs: [addJobCommands, addScheduleCommands],
  Backups: [addBackupCommands, addResealCommand],
  Logs: [addAuditCommands, addActivityCommands, addOperationCommands],
  Accounts: [addLoginCommands, addTokenCommands],
};

export function createProgram(version: string): Command {
  const program = new Command('terrace')
    .description('One schema file, a secured REST API for every tenant.')
    .version(version)
    .showHelpAfterError('Add --help to see how it is used.')
    .exitOverride();

  for (const [heading, additions] of Object.entries(GROUPS)) {
    program.commandsGroup(`${heading}:`);
    for (const add of additions) add(program);
  }
  addJsonOption(program);
  return program;
}

function addJsonOption(command: Command): void {
  if (command.commands.length > 0) command.commands.forEach(addJsonOption);
  else if (!command.options.some(({ long }) => long === '--json')) command.option('--json', 'print the result as JSON');
}
