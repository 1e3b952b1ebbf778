import { Option, type Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { counted, print, type OutputOptions } from '../terminal/output.ts';

interface Place {
  readonly mode: string;
  readonly cluster: string;
}

interface Move extends Place {
  readonly from: Place | null;
  readonly pauseMs: number;
  readonly rows: number;
}

interface Clone {
  readonly url: string;
  readonly rows: number;
  readonly masked: readonly string[];
}

export function addMoveCommands(tenant: Command, modes: readonly string[]): void {
  const placed = (command: Command): Command =>
    command
      .addOption(new Option('--mode <mode>', 'its own schema, or its own database').choices(modes))
      .option('--cluster <name>', 'where to place it (operator only)');

  placed(tenant.command('move <slug>'))
    .description('move a tenant to another mode or cluster while it serves requests')
    .action(move);

  placed(tenant.command('clone <slug> <new-slug>'))
    .description('make a staging copy, with its webhooks and schedules paused')
    .option('--name <name>', 'a name to show people')
    .option('--no-data', 'leave out rows, users, files and the audit log')
    .option('--mask', "replace @pii values and users' addresses with made-up ones")
    .option('--secrets', 'copy the secrets too')
    .action(clone);
}

async function move(slug: string, { json, ...body }: OutputOptions & Partial<Place>, command: Command): Promise<void> {
  if (Object.keys(body).length === 0) command.error('error: give --mode or --cluster');
  const answer = await connect().call<Move>('POST', tenantPath(slug, 'move'), { body, doing: `Moving ${slug}` });
  const { from, mode, cluster, rows, pauseMs } = answer.body;
  const place = `${cluster}, in ${mode} mode`;
  const moved = `Moved ${slug} to ${place}. ${counted(rows, 'row')} matched, and writes were paused for ${pauseMs} ms.`;
  print({ json }, answer.text, from ? moved : `${slug} is already in ${place}.`);
}

async function clone(source: string, slug: string, { json, ...options }: OutputOptions): Promise<void> {
  const call = { body: { slug, ...options }, doing: `Cloning ${source}` };
  const { body, text } = await connect().call<Clone>('POST', tenantPath(source, 'clone'), call);
  const lines = [
    `Copied ${counted(body.rows, 'row')} of ${source} to ${slug}, at ${body.url}.`,
    ...(body.masked.length > 0 ? [`Masked ${body.masked.join(', ')}.`] : []),
    'Its webhooks and schedules are paused, and it has no keys yet.',
  ];
  print({ json }, text, lines.join('\n'));
}
