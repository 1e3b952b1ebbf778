import type { Command } from 'commander';
import type { Delivery, Webhook } from '#webhooks';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { note, print } from '../terminal/output.ts';
import { paged, printList, type AsJson, type ListOptions } from './listing.ts';
import { commaList, tenantCommand, wholeNumber, type TenantOptions } from './options.ts';

interface Settings extends TenantOptions {
  readonly url?: string;
  readonly events?: readonly string[];
  readonly where?: string;
  readonly timeout?: number;
}

export function addWebhookCommands(program: Command): void {
  const webhook = program.command('webhook').description("manage a tenant's webhooks");

  withSettings(tenantCommand(webhook, 'create <url>'))
    .description('create a webhook, and print its secret once')
    .action((url: string, options: Settings) => printSecret(options, [], bodyOf({ ...options, url })));
  paged(tenantCommand(webhook, 'list')).description('list webhooks').action(list);
  withSettings(tenantCommand(webhook, 'update <id>'))
    .description('change a webhook')
    .option('--url <url>', 'where it sends')
    .action((id: string, options: Settings) => change(id, options, bodyOf(options), 'Updated'));
  tenantCommand(webhook, 'pause <id>')
    .description('hold its deliveries back')
    .action((id: string, options: TenantOptions) => change(id, options, { status: 'paused' }, 'Paused'));
  tenantCommand(webhook, 'resume <id>')
    .description('send again, after a pause or after it was disabled')
    .action((id: string, options: TenantOptions) => change(id, options, { status: 'active' }, 'Resumed'));
  tenantCommand(webhook, 'rotate <id>')
    .description('replace its secret, and print the new one once')
    .option('--overlap <seconds>', 'how long the old secret signs too; a day unless given', wholeNumber)
    .action((id: string, options: TenantOptions & { overlap?: number }) =>
      printSecret(options, [id, 'rotate'], { overlapSeconds: options.overlap }),
    );
  paged(tenantCommand(webhook, 'deliveries <id>'))
    .description('list its deliveries, newest first')
    .option('--status <status>', 'pending, succeeded or failed')
    .action(deliveries);
  tenantCommand(webhook, 'replay <id> [delivery]')
    .description('send one delivery again, or all that failed')
    .action(replay);
  tenantCommand(webhook, 'delete <id>').description('delete a webhook and its deliveries').action(remove);
}

function withSettings(command: Command): Command {
  return command
    .option('--events <types>', 'such as Post.created,Post.deleted', commaList)
    .option('--where <condition>', "a condition on the record's fields; empty for none")
    .option('--timeout <seconds>', 'how long to wait for an answer', wholeNumber);
}

function bodyOf({ url, events, where, timeout }: Settings): object {
  return { url, events, where: where === '' ? null : where, timeoutSeconds: timeout };
}

async function printSecret(options: TenantOptions, segments: readonly string[], body: object): Promise<void> {
  const path = tenantPath(options.tenant, 'webhooks', ...segments);
  const answer = await connect().call<{ id: string; secret: string }>('POST', path, { body });
  print(options, answer.text, answer.body.secret);
  if (!options.json) note(`This is the secret of the webhook ${answer.body.id}. It is not shown again.`);
}

function list(options: TenantOptions & ListOptions): Promise<void> {
  return printList<AsJson<Webhook>>(options, {
    path: tenantPath(options.tenant, 'webhooks'),
    columns: {
      ID: ({ id }) => id,
      URL: ({ url }) => url,
      EVENTS: ({ events }) => events.join(','),
      WHERE: ({ where }) => where,
      STATUS: ({ status }) => status,
      'FAILING SINCE': ({ failingSince }) => failingSince,
    },
    whenEmpty: 'No webhooks.',
  });
}

async function change(id: string, options: TenantOptions, body: object, done: string): Promise<void> {
  const { text } = await connect().call('PATCH', tenantPath(options.tenant, 'webhooks', id), { body });
  print(options, text, `${done} ${id}.`);
}

function deliveries(id: string, options: TenantOptions & ListOptions & { status?: string }): Promise<void> {
  return printList<AsJson<Delivery>>(options, {
    path: tenantPath(options.tenant, 'webhooks', id, 'deliveries'),
    filters: { status: options.status },
    columns: {
      ID: (delivery) => delivery.id,
      TYPE: ({ type }) => type,
      CREATED: ({ createdAt }) => createdAt,
      STATUS: ({ status }) => status,
      ATTEMPTS: ({ attempts }) => String(attempts.length),
      NEXT: ({ nextAttemptAt }) => nextAttemptAt,
      ERROR: ({ attempts }) => attempts.at(-1)?.error,
    },
    whenEmpty: 'No deliveries.',
  });
}

async function replay(id: string, delivery: string | undefined, options: TenantOptions): Promise<void> {
  const path = tenantPath(options.tenant, 'webhooks', id, ...(delivery ? ['deliveries', delivery] : []), 'replay');
  const { body, text } = await connect().call<{ count?: number }>('POST', path);
  print(options, text, `Deliveries to be sent again: ${body.count ?? 1}.`);
}

async function remove(id: string, options: TenantOptions): Promise<void> {
  await connect().call('DELETE', tenantPath(options.tenant, 'webhooks', id));
  print(options, { id, deleted: true }, `Deleted ${id}.`);
}
