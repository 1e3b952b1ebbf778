import { stat } from 'node:fs/promises';
import { Option, type Command } from 'commander';
import { download, type DownloadOptions } from '../commands/download.ts';
import { paged, printList, type ListOptions } from '../commands/listing.ts';
import { tenantCommand, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { invocation } from '../terminal/invocation.ts';
import { counted, note, print } from '../terminal/output.ts';
import { confirm } from '../terminal/prompt.ts';
import { describeBackup, type Backup } from './backup-text.ts';
import { addRestoreCommand } from './restore.ts';
import { addScheduleCommand } from './schedule.ts';

type Labelled = TenantOptions & { label?: string };

interface Verification {
  readonly tables: readonly { readonly rows: number }[];
  readonly audit: { readonly checked: number; readonly fault: { readonly message: string } | null };
}

export function addBackupCommands(program: Command): void {
  const backup = program.command('backup').description('back a tenant up, and restore it');

  tenantCommand(backup, 'create')
    .description('take a backup now')
    .option('--label <text>', 'what it is for')
    .action(create);
  paged(tenantCommand(backup, 'list')).description('list backups, newest first').action(list);
  tenantCommand(backup, 'show <id>').description('show a backup').action(show);
  tenantCommand(backup, 'verify <id>')
    .description('restore it on trial, compare every table, and undo that')
    .action(verify);
  addRestoreCommand(backup);
  addScheduleCommand(backup);

  tenantCommand(backup, 'download <id>')
    .description('save its archive, which is encrypted')
    .requiredOption('-o, --output <file>', 'write to this new file')
    .action(save);
  tenantCommand(backup, 'key <id>').description('show the key that opens its archive').action(showKey);
  tenantCommand(backup, 'upload <file>')
    .description('keep an archive as a backup of this tenant')
    .addOption(
      new Option('--key <key>', 'its key, if it is of another tenant or installation').env('TERRACE_BACKUP_KEY'),
    )
    .option('--label <text>', 'what it is for')
    .action(upload);

  tenantCommand(backup, 'delete <id>')
    .description('destroy a backup, with no way back')
    .option('--yes', 'delete without asking')
    .action(remove);
}

async function create(options: Labelled): Promise<void> {
  const { tenant, label } = options;
  const { body, text } = await connect().call<Backup>('POST', tenantPath(tenant, 'backups'), {
    body: { label },
    doing: `Backing up ${tenant}`,
  });
  print(options, text, describeBackup(body));
}

function list(options: TenantOptions & ListOptions): Promise<void> {
  return printList<Backup>(options, {
    path: tenantPath(options.tenant, 'backups'),
    columns: {
      ID: ({ id }) => id,
      KIND: ({ kind }) => kind,
      STATUS: ({ status, verifiedAt }) => (verifiedAt ? 'verified' : status),
      TAKEN: ({ contents, createdAt }) => contents?.takenAt ?? createdAt,
      VERSION: ({ contents }) => contents?.version,
      ROWS: ({ contents }) => contents?.rows,
      BYTES: ({ contents }) => contents?.bytes,
      LABEL: ({ label }) => label,
    },
    whenEmpty: 'No backups.',
  });
}

async function show(id: string, options: TenantOptions): Promise<void> {
  const { body, text } = await connect().call<Backup>('GET', tenantPath(options.tenant, 'backups', id));
  print(options, text, describeBackup(body));
}

async function verify(id: string, options: TenantOptions): Promise<void> {
  const { body, text } = await connect().call<Verification>(
    'POST',
    tenantPath(options.tenant, 'backups', id, 'verify'),
    {
      doing: `Verifying ${id}`,
    },
  );
  const { tables, audit } = body;
  const rows = tables.reduce((sum, table) => sum + table.rows, 0);
  const restored = `The backup restores: ${counted(rows, 'row')} in ${counted(tables.length, 'table')}, and every checksum agrees.`;
  const chain = audit.fault ? `Its audit log is broken. ${audit.fault.message}` : 'Its audit log is intact.';
  print(options, text, `${restored}\n${chain}`);
  if (audit.fault) process.exitCode = 1;
}

async function save(id: string, options: TenantOptions & DownloadOptions): Promise<void> {
  await download(options, tenantPath(options.tenant, 'backups', id, 'download'));
  if (!options.json)
    note(`Elsewhere it opens only with its key: ${invocation()} backup key ${id} --tenant ${options.tenant}`);
}

async function showKey(id: string, options: TenantOptions): Promise<void> {
  const { body, text } = await connect().call<{ key: string }>(
    'POST',
    tenantPath(options.tenant, 'backups', id, 'key'),
  );
  print(options, text, body.key);
}

async function upload(file: string, options: Labelled & { key?: string }): Promise<void> {
  const { tenant, label, key } = options;
  const found = await stat(file).catch(() => undefined);
  if (!found?.isFile()) throw new Error(`There is no file ${file}.`);
  const { body, text } = await connect().call<Backup>('POST', tenantPath(tenant, 'backups', 'upload'), {
    query: { label },
    file: { path: file, size: found.size, type: 'application/vnd.terrace.backup' },
    headers: key ? { 'backup-key': key.trim() } : {},
    doing: `Uploading ${file}`,
  });
  print(options, text, describeBackup(body));
}

async function remove(id: string, options: TenantOptions & { yes?: true }): Promise<void> {
  const control = connect();
  if (!options.yes) await confirm(`This destroys the backup ${id}.`, 'Nothing was deleted.');
  await control.call('DELETE', tenantPath(options.tenant, 'backups', id));
  print(options, { id }, `Deleted ${id}.`);
}
