import { Option, type Command } from 'commander';
import { tenantCommand, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { print } from '../terminal/output.ts';
import { confirm } from '../terminal/prompt.ts';

interface RestoreOptions extends TenantOptions {
  readonly as?: string;
  readonly mode?: string;
  readonly name?: string;
  readonly tier?: string;
  readonly cluster?: string;
  readonly keepId?: true;
  readonly overwrite?: true;
  readonly backupFirst: boolean;
  readonly paused?: boolean;
  readonly yes?: true;
}

export function addRestoreCommand(backup: Command): void {
  tenantCommand(backup, 'restore <id>')
    .description('restore a backup as a new tenant, or over this one')
    .option('--as <slug>', 'as a new tenant')
    .addOption(new Option('--mode <mode>', "the new tenant's; by default this one's").choices(['schema', 'database']))
    .option('--name <name>', "the new tenant's")
    .option('--tier <tier>', "the new tenant's (operator only)")
    .option('--cluster <name>', "the new tenant's (operator only)")
    .option('--keep-id', 'give it the id of the tenant that was backed up, so that its keys work (operator only)')
    .option('--overwrite', 'replace all that this tenant holds')
    .option('--no-backup-first', 'with --overwrite: do not back up what is replaced')
    .option('--paused', 'pause webhooks and schedules; the default under another id')
    .option('--no-paused', 'leave them as they were')
    .option('--yes', 'overwrite without asking')
    .action(restore);
}

async function restore(id: string, options: RestoreOptions, command: Command): Promise<void> {
  const { tenant, as: slug, mode, name, tier, cluster, keepId, overwrite, backupFirst, paused, yes } = options;
  if ((slug === undefined) === (overwrite === undefined)) command.error('error: give either --as or --overwrite');
  const control = connect();
  if (overwrite && !yes) await confirm(`This replaces all that ${tenant} holds.`, 'Nothing was restored.', tenant);
  const { body, text } = await control.call<{ slug: string; version: number; url: string }>(
    'POST',
    tenantPath(tenant, 'backups', id, 'restore'),
    { body: { slug, mode, name, tier, cluster, keepId, overwrite, backupFirst, paused }, doing: `Restoring ${id}` },
  );
  const remark = slug !== undefined && (paused ?? !keepId) ? '\nIts webhooks and schedules are paused.' : '';
  print(options, text, `Restored ${body.slug} at version ${body.version}: ${body.url}${remark}`);
}
