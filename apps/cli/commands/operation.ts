import type { Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { pathOf, type Operation } from '../remote/control-plane.ts';
import { describeActor, print, properties, type OutputOptions } from '../terminal/output.ts';
import { describeProgress } from '../terminal/progress.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { tenantFilter } from './options.ts';

export function addOperationCommands(program: Command): void {
  const operation = program.command('operation').description('follow long work, such as provisioning and deploys');

  paged(operation.command('list').addOption(tenantFilter()))
    .description('list operations, newest first')
    .option('--kind <kind>', 'only those of this kind, such as deployment')
    .option('--status <status>', 'only those with this status, such as running')
    .action(list);
  operation.command('show <id>').description('show an operation; --json adds its result').action(show);
  operation.command('wait <id>').description('follow an operation to its end, and fail if it does').action(wait);
}

function list(options: ListOptions & Partial<Record<'tenant' | 'kind' | 'status', string>>): Promise<void> {
  const { tenant, kind, status } = options;
  return printList<Operation>(options, {
    path: '/operations',
    filters: { tenant: tenant || undefined, kind, status },
    columns: {
      ID: (operation) => operation.id,
      KIND: (operation) => operation.kind,
      STATUS: (operation) => operation.status,
      CREATED: (operation) => operation.createdAt,
      DETAIL: detailOf,
    },
    whenEmpty: 'No operations.',
  });
}

async function show(id: string, options: OutputOptions): Promise<void> {
  const { body, text } = await connect().call<Operation>('GET', pathOf('operations', id));
  const { kind, status, tenantId: tenant, attempts, createdAt: created, finishedAt: finished } = body;
  const actor = describeActor(body.actor);
  const detail = detailOf(body);
  print(options, text, properties({ id, kind, status, detail, tenant, actor, attempts, created, finished }));
}

async function wait(id: string, options: OutputOptions): Promise<void> {
  const { text } = await connect().follow(id);
  print(options, text, `Operation ${id} succeeded.`);
}

function detailOf({ error, progress, finishedAt }: Operation): string | undefined {
  return error?.detail ?? (progress && !finishedAt ? describeProgress(progress) : undefined);
}
