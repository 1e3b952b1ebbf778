import type { Command } from 'commander';
import { paged, type ListOptions } from '../commands/listing.ts';
import { tenantCommand, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { note, print } from '../terminal/output.ts';

interface LogOptions extends TenantOptions, ListOptions {
  readonly requestId?: string;
  readonly failed?: true;
}

interface LoggedCall {
  readonly at: string;
  readonly procedure: string;
  readonly requestId: string;
  readonly failed: boolean;
  readonly durationMs: number;
  readonly lines: readonly { level: string; message: string }[];
}

export function addFunctionCommands(program: Command): void {
  const command = program.command('function').description("read what a tenant's procedures logged");

  paged(tenantCommand(command, 'logs'))
    .description('show the calls that logged something or crashed, newest first')
    .argument('[procedure]', 'only those of this procedure')
    .option('--request-id <id>', 'only that of this request')
    .option('--failed', 'only those that failed')
    .action(logs);
}

async function logs(procedure: string | undefined, options: LogOptions): Promise<void> {
  const { tenant, requestId, failed, limit, cursor } = options;
  const { body, text } = await connect().call<{ items: LoggedCall[]; nextCursor: string | null }>(
    'GET',
    tenantPath(tenant, 'function-logs'),
    { query: { procedure, requestId, failed, limit, cursor } },
  );
  print(options, text, body.items.map(describeCall).join('\n\n') || 'Nothing has been logged.');
  if (body.nextCursor && !options.json) note(`There are more: add --cursor=${body.nextCursor}`);
}

function describeCall({ at, procedure, requestId, failed, durationMs, lines }: LoggedCall): string {
  const head = `${at}  ${procedure}  ${failed ? 'failed' : 'succeeded'} in ${durationMs} ms  ${requestId}`;
  const body = lines.map(({ level, message }) => `  ${level.padEnd(5)}  ${message.replaceAll('\n', '\n         ')}`);
  return [head, ...body].join('\n');
}
