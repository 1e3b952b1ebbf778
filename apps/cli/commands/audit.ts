import type { Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { counted, print } from '../terminal/output.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { tenantCommand, type TenantOptions } from './options.ts';

interface Entry {
  readonly at: string;
  readonly model: string;
  readonly recordId: string;
  readonly action: string;
  readonly actor: { readonly type: string; readonly id: string | null };
  readonly after: object | null;
}

interface Verdict {
  readonly ok: boolean;
  readonly checked: number;
  readonly fault?: { readonly message: string };
}

type Filters = Partial<Record<'model' | 'recordId' | 'action' | 'actor' | 'requestId' | 'since' | 'until', string>>;

export function addAuditCommands(program: Command): void {
  const audit = program.command('audit').description("read a tenant's audit log");

  paged(tenantCommand(audit, 'list'))
    .description('list changes, newest first; --json adds the values')
    .option('--model <name>', 'only those to this model')
    .option('--record-id <id>', 'only those to this record')
    .option('--action <action>', 'only those of this kind, such as update')
    .option('--actor <id>', 'only those by this user or key')
    .option('--request-id <id>', 'only those by this request')
    .option('--since <time>', 'only those from this time on')
    .option('--until <time>', 'only those before this time')
    .action(list);

  tenantCommand(audit, 'verify').description('check that no entry was changed or removed').action(verify);
}

function list(options: TenantOptions & ListOptions & Filters): Promise<void> {
  const { model, recordId, action, actor, requestId, since, until } = options;
  return printList<Entry>(options, {
    path: tenantPath(options.tenant, 'audit'),
    filters: { model, recordId, action, actor, requestId, since, until },
    columns: {
      AT: (entry) => entry.at,
      ACTION: (entry) => entry.action,
      MODEL: (entry) => entry.model,
      RECORD: (entry) => entry.recordId,
      ACTOR: (entry) => [entry.actor.type, entry.actor.id].filter(Boolean).join(' '),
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
