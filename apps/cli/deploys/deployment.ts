import type { Command } from 'commander';
import { paged, printList, type ListOptions } from '../commands/listing.ts';
import { tenantCommand, wholeNumber, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { describeActor, print, properties, type Actor } from '../terminal/output.ts';
import { describePlan, paragraphs, type Plan } from './plan-text.ts';

interface Deployment extends Plan {
  readonly version: number;
  readonly status: string;
  readonly rollbackTo: number | null;
  readonly actor: Actor | null;
  readonly error: string | null;
  readonly startedAt: string;
  readonly finishedAt: string | null;
}

export function addDeploymentCommands(program: Command): void {
  const deployment = program.command('deployment').description("read a tenant's history of deploys");

  paged(tenantCommand(deployment, 'list')).description('list deployments, newest first').action(list);
  tenantCommand(deployment, 'show')
    .description("show a version's steps, and how long each took")
    .argument('<version>', 'as in `deployment list`', wholeNumber)
    .option('--sql', "show each step's SQL")
    .option('--source', 'print its schema instead')
    .option('--functions', 'print its functions instead')
    .action(show);
}

function list(options: TenantOptions & ListOptions): Promise<void> {
  return printList<Deployment>(options, {
    path: tenantPath(options.tenant, 'deployments'),
    columns: {
      VERSION: ({ version }) => version,
      STATUS: ({ status }) => status,
      STEPS: ({ steps }) => steps?.length,
      STARTED: ({ startedAt }) => startedAt,
      ACTOR: ({ actor }) => actor && describeActor(actor),
      DETAIL: detailOf,
    },
    whenEmpty: 'Nothing has been deployed.',
  });
}

async function show(
  version: number,
  options: TenantOptions & { sql?: true; source?: true; functions?: true },
): Promise<void> {
  const path = tenantPath(options.tenant, 'deployments', String(version));
  const { body, text } = await connect().call<Deployment & { source: string; functions: string | null }>('GET', path);
  if ((options.source ?? options.functions) && !options.json) {
    const source = options.source ? body.source : (body.functions ?? '');
    // A pipe gets the very bytes, so that deploying them again gives the same hash.
    if (process.stdout.isTTY) print(options, text, source.replaceAll('\r\n', '\n').trimEnd());
    else process.stdout.write(source);
    return;
  }
  const { status, startedAt: started, finishedAt: finished } = body;
  const actor = body.actor && describeActor(body.actor);
  const head = properties({ version, status, detail: detailOf(body), actor, started, finished });
  print(options, text, paragraphs(head, await describePlan(body, options)));
}

function detailOf({ error, rollbackTo }: Deployment): string | null {
  return error ?? (rollbackTo === null ? null : `rollback to ${rollbackTo}`);
}
