import type { Command } from 'commander';
import { download, downloading, type DownloadOptions } from '../commands/download.ts';
import { paged, printList, type ListOptions } from '../commands/listing.ts';
import { tenantCommand, wholeNumber, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { counted, print } from '../terminal/output.ts';
import { confirm } from '../terminal/prompt.ts';

interface Place {
  readonly model: string;
  readonly field: string | null;
}

interface Artifact extends Place {
  readonly id: string;
  readonly kind: string;
  readonly version: number;
  readonly rows: number;
  readonly createdAt: string;
}

type RestoreOptions = TenantOptions & { model?: string; field?: string; overwrite?: true };
type PurgeOptions = TenantOptions & { olderThanDays?: number; yes?: true };

export function addArtifactCommands(program: Command): void {
  const artifact = program.command('artifact').description('manage the data that deploys have hidden');

  paged(tenantCommand(artifact, 'list')).description('list artifacts, newest first').action(list);

  downloading(tenantCommand(artifact, 'export <id>'))
    .description('download an artifact as JSON Lines')
    .action((id: string, options: TenantOptions & DownloadOptions) =>
      download(options, tenantPath(options.tenant, 'artifacts', id, 'export')),
    );

  tenantCommand(artifact, 'restore <id>')
    .description('copy an artifact into the live schema')
    .option('--model <name>', 'into this model, instead of the one with its name')
    .option('--field <name>', 'into this field, instead of the one with its name')
    .option('--overwrite', 'replace the values that the field has now')
    .action(restore);

  tenantCommand(artifact, 'purge [id]')
    .description('destroy an artifact, or all the old ones, with no way back')
    .option('--older-than-days <days>', 'all that are at least this old', wholeNumber)
    .option('--yes', 'purge without asking')
    .action(purge);
}

function list(options: TenantOptions & ListOptions): Promise<void> {
  return printList<Artifact>(options, {
    path: tenantPath(options.tenant, 'artifacts'),
    columns: {
      ID: ({ id }) => id,
      KIND: ({ kind }) => kind,
      OF: nameOf,
      ROWS: ({ rows }) => rows,
      VERSION: ({ version }) => version,
      CREATED: ({ createdAt }) => createdAt,
    },
    whenEmpty: 'No artifacts.',
  });
}

async function restore(id: string, options: RestoreOptions): Promise<void> {
  const { tenant, model, field, overwrite } = options;
  const { body, text } = await connect().call<Place & { restored: number; skipped: number }>(
    'POST',
    tenantPath(tenant, 'artifacts', id, 'restore'),
    { body: { model, field, overwrite }, doing: `Restoring ${id}` },
  );
  const skipped = body.skipped > 0 ? `, and skipped ${counted(body.skipped, 'row')}` : '';
  print(options, text, `Restored ${counted(body.restored, 'row')} to ${nameOf(body)}${skipped}.`);
}

async function purge(id: string | undefined, options: PurgeOptions, command: Command): Promise<void> {
  const { tenant, olderThanDays, yes } = options;
  if ((id === undefined) === (olderThanDays === undefined)) {
    command.error('error: give either an id or --older-than-days');
  }
  const control = connect();
  const path = id === undefined ? tenantPath(tenant, 'artifacts') : tenantPath(tenant, 'artifacts', id);
  const what = id ?? `every artifact of ${tenant} that is ${counted(olderThanDays ?? 0, 'day')} old or more`;
  if (!yes) await confirm(`This destroys ${what}.`, 'Nothing was purged.');
  const { body, text } = await control.call<{ purged: Artifact[] }>('DELETE', path, {
    query: { olderThanDays },
    doing: 'Purging',
  });
  const lines = body.purged.map((each) => `Purged ${each.id}: ${nameOf(each)}, ${counted(each.rows, 'row')}.`);
  print(options, text, lines.join('\n') || 'No artifact is that old.');
}

function nameOf({ model, field }: Place): string {
  return field ? `${model}.${field}` : model;
}
