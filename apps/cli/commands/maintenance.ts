import type { Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { print } from '../terminal/output.ts';
import { tenantCommand, wholeNumber, type TenantOptions } from './options.ts';

interface Options extends TenantOptions {
  readonly message?: string;
  readonly retryAfter?: number;
  readonly allowServiceKeys?: true;
}

export function addMaintenanceCommands(program: Command): void {
  const maintenance = program.command('maintenance').description("close a tenant's API for a while");

  tenantCommand(maintenance, 'on')
    .description('answer every request with 503')
    .option('--message <text>', 'what callers are told')
    .option('--retry-after <seconds>', 'when they should try again', wholeNumber)
    .option('--allow-service-keys', 'go on serving service keys')
    .action((options: Options) => {
      const { message = null, retryAfter = null, allowServiceKeys = null } = options;
      return change(options, { enabled: true, message, retryAfterSeconds: retryAfter, allowServiceKeys });
    });
  tenantCommand(maintenance, 'off')
    .description('serve requests again')
    .action((options: TenantOptions) => change(options, null));
}

async function change(options: TenantOptions, maintenance: object | null): Promise<void> {
  const { tenant } = options;
  const { body } = await connect().call<{ maintenance: object }>('PATCH', tenantPath(tenant, 'settings'), {
    body: { maintenance },
  });
  print(options, body.maintenance, maintenance ? `${tenant} is down for maintenance.` : `${tenant} is served again.`);
}
