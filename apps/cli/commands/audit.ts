import { Option, type Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { counted, describeActor, print, type Actor } from '../terminal/output.ts';
import { download, downloading, type DownloadOptions } from './download.ts';
import { logFiltered, logFiltersOf, type LogFilters } from './log-filters.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { tenantCommand, type TenantOptions } from './options.ts';

interface Entry {
  readonly at: string;
  readonly model: string;
  readonly recordId: string;
  readonly action: string;
  readonly actor: Actor;
  readonly after: object | null;
}

interface Verdict {
  readonly ok: boolean;
  readonly checked: number;
  readonly fault?: { readonly message: string };
}

type Filters = LogFilters & Partial<Record<'model' | 'recordId', string>>;

export function addAuditCommands(program: Command): void {
  const audit = program.command('audit').description("read a tenant's audit log");

  paged(filtered(tenantCommand(audit, 'list')))
    .description('list changes, newest first; --json adds the values')
    .action(list);

  downloading(filtered(tenantCommand(audit, 'export')))
    .description('download changes, oldest first')
    .addOption(new Option('--format <format>', 'the format').choices(['jsonl', 'csv']).default('jsonl'))
    .action((options: TenantOptions & DownloadOptions & Filters & { format: string }) =>
      download(options, tenantPath(options.tenant, 'audit', 'export'), {
        ...filtersOf(options),
        format: options.format,
      }),
    );

  tenantCommand(audit, 'verify').description('check that no entry was changed or removed').action(verify);
}

function filtered(command: Command): Command {
  return logFiltered(command)
    .option('--model <name>', 'only those to this model')
    .option('--record-id <id>', 'only those to this record');
}

function filtersOf(options: Filters): Filters {
  return { ...logFiltersOf(options), model: options.model, recordId: options.recordId };
}

function list(options: TenantOptions & ListOptions & Filters): Promise<void> {
  return printList<Entry>(options, {
    path: tenantPath(options.tenant, 'audit'),
    filters: filtersOf(options),
    columns: {
      AT: (entry) => entry.at,
      ACTION: (entry) => entry.action,
      MODEL: (entry) => entry.model,
      RECORD: (entry) => entry.recordId,
      ACTOR: (entry) => describeActor(entry.actor),
      CHANGED: (entry) => (entry.action === 'update' ? Object.keys(entry.after ?? {}).join(',') : null),
    },
    whenEmpty: 'No entries.',
  });
}

async function verify(options: TenantOptions): Promise<void> {
  const { body, text } = await connect().call<Verdict>('POST', tenantPath(options.tenant, 'audit', 'verify'), {
    doing: 'Verifying',
  });
  const intact = `The log is intact: ${counted(body.checked, 'change')} checked.`;
  print(options, text, body.ok ? intact : `The log has been altered. ${body.fault?.message}`);
  if (!body.ok) process.exitCode = 1;
}
