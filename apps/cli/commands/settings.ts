import { Option, type Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { columns, print, type OutputOptions } from '../terminal/output.ts';
import { readStandardInput } from '../terminal/prompt.ts';
import { tenantCommand, type TenantOptions } from './options.ts';

interface KeyOptions extends OutputOptions {
  readonly tenant?: string;
  readonly accounts?: true;
  readonly revoke?: true;
}

export function addSettingsCommands(program: Command): void {
  const settings = program.command('settings').description("show and change a tenant's settings");
  tenantCommand(settings, 'show [name]')
    .description('show all settings, or those under a name such as auth.rateLimits')
    .action((name: string | undefined, options: TenantOptions) => printSettings(options, name ?? ''));
  tenantCommand(settings, 'set <name> <value>')
    .description('change a setting; the value is JSON or plain text, and - reads it from standard input')
    .action(async (name: string, value: string, options: TenantOptions) =>
      printSettings(options, name, patchOf(name, jsonOrText(value === '-' ? await readStandardInput() : value))),
    );
  tenantCommand(settings, 'reset <name>')
    .description('restore the default of a setting')
    .action((name: string, options: TenantOptions) => printSettings(options, name, patchOf(name, null)));

  const signingKey = program.command('signing-key').description('manage the keys that sign access tokens');
  const keyCommand = (name: string): Command =>
    signingKey
      .command(name)
      .addOption(new Option('-t, --tenant <slug>', "the tenant, for its end users' tokens").env('TERRACE_TENANT'))
      .option('--accounts', "the keys of accounts' tokens instead (operator only)");
  keyCommand('list')
    .description('list the keys')
    .action((options: KeyOptions, command: Command) => printKeys(options, 'GET', keysPath(options, command)));
  keyCommand('rotate')
    .description('sign with a new key')
    .option('--revoke', 'refuse the tokens of the old keys at once')
    .action((options: KeyOptions, command: Command) =>
      printKeys(options, 'POST', `${keysPath(options, command)}/rotate`, { revoke: options.revoke }),
    );
}

async function printSettings(options: TenantOptions, name: string, patch?: object): Promise<void> {
  const path = tenantPath(options.tenant, 'settings');
  const { body, text } = await connect().call(patch ? 'PATCH' : 'GET', path, { body: patch });
  const rows = flattened('', body).filter(([each]) => name === '' || `${each}.`.startsWith(`${name}.`));
  if (rows.length === 0 && !patch) throw new Error(`There is no setting ${name}.`);
  print(options, text, rows.length > 0 ? columns(rows) : `Changed ${name}.`);
}

function flattened(name: string, value: unknown): [string, string][] {
  const members = typeof value === 'object' && value !== null && !Array.isArray(value) ? Object.entries(value) : [];
  if (members.length === 0) return [[name, JSON.stringify(value)]];
  return members.flatMap(([key, member]) => flattened(name ? `${name}.${key}` : key, member));
}

function patchOf(name: string, value: unknown): object {
  const [first = '', ...rest] = name.split('.');
  return { [first]: rest.length > 0 ? patchOf(rest.join('.'), value) : value };
}

function jsonOrText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function keysPath({ accounts, tenant }: KeyOptions, command: Command): string {
  // A tenant from the environment gives way, but one that was typed is a contradiction.
  if (accounts ? command.getOptionValueSource('tenant') === 'cli' : !tenant)
    command.error('error: give either --tenant or --accounts');
  return accounts ? '/signing-keys' : tenantPath(tenant ?? '', 'signing-keys');
}

async function printKeys(options: OutputOptions, method: string, path: string, fields?: object): Promise<void> {
  const { body, text } = await connect().call<{ items: { id: string; expiresAt: string | null }[] }>(method, path, {
    body: fields,
  });
  const rows = body.items.map(({ id, expiresAt }) => [id, expiresAt ? `verifies until ${expiresAt}` : 'signs']);
  print(options, text, columns([['ID', 'USE'], ...rows]));
}
