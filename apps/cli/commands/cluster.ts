import { Option, type Command } from 'commander';
import { connect } from '../remote/connect.ts';
import { pathOf, type Call } from '../remote/control-plane.ts';
import { columns, counted, print, properties, type OutputOptions } from '../terminal/output.ts';
import { ask, readStandardInput } from '../terminal/prompt.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { wholeNumber } from './options.ts';

interface Cluster {
  readonly name: string;
  readonly address: string | null;
  readonly poolerAddress: string | null;
  readonly status: string;
  readonly reachable: boolean;
  readonly capacity: number | null;
  readonly tenants: number;
  readonly drainId: string | null;
  readonly health?: { error?: string; version?: string; connections?: number; maxConnections?: number };
}

interface Drain {
  readonly moved: number;
  readonly remaining: number;
  readonly failures: readonly { tenant: string; error: { detail: string } }[];
}

interface Settings extends OutputOptions {
  readonly url?: string;
  readonly poolerUrl?: string | false;
  readonly capacity?: number | false;
  readonly status?: string;
}

export function addClusterCommands(program: Command): void {
  const cluster = program.command('cluster').description('manage the PostgreSQL servers that hold tenants');

  withSettings(cluster.command('add <name>').description('register a PostgreSQL server')).action(
    async (name: string, options: Settings) => {
      const body = { name, ...(await bodyOf({ url: '-', ...options })) };
      return printCluster(options, 'POST', '/clusters', { body, doing: `Checking ${name}` });
    },
  );

  paged(cluster.command('list')).description('list clusters').action(list);

  cluster
    .command('show <name>')
    .description('show a cluster, and ask its server how it is')
    .action((name: string, options: OutputOptions) => printCluster(options, 'GET', pathOf('clusters', name)));

  withSettings(cluster.command('update <name>').description("change a cluster's URLs, capacity or status"))
    .option('--no-pooler-url', 'have runtimes connect to the server itself')
    .option('--no-capacity', 'let it hold any number of tenants')
    .action(async (name: string, options: Settings) =>
      printCluster(options, 'PATCH', pathOf('clusters', name), { body: await bodyOf(options) }),
    );

  cluster
    .command('drain <name>')
    .description('move every tenant off a cluster')
    .option('--to <cluster>', 'where they go, instead of by capacity')
    .option('--concurrency <count>', 'how many move at once, up to 4', wholeNumber)
    .action(drain);

  cluster
    .command('remove <name>')
    .description('remove a cluster that has no tenants')
    .action(async (name: string, options: OutputOptions) => {
      await connect().call('DELETE', pathOf('clusters', name));
      print(options, '{}', `Removed ${name}.`);
    });
}

function withSettings(command: Command): Command {
  return command
    .option('--url <url>', 'postgres://login:password@host:5432/database, or - to type it or pipe it in')
    .option('--pooler-url <url>', 'where runtimes connect instead, such as a PgBouncer')
    .option('--capacity <tenants>', 'the most tenants that it holds', wholeNumber)
    .addOption(
      new Option('--status <status>', 'closed takes tenants only when it is named').choices(['open', 'closed']),
    );
}

async function bodyOf({ url, poolerUrl, capacity, status }: Settings): Promise<object> {
  return {
    url: url === '-' ? await readUrl() : url,
    poolerUrl: poolerUrl === false ? null : poolerUrl,
    capacity: capacity === false ? null : capacity,
    status,
  };
}

function readUrl(): Promise<string> {
  return process.stdin.isTTY ? ask('URL', '--url', { hidden: true }) : readStandardInput();
}

async function printCluster(options: OutputOptions, method: string, path: string, call?: Call): Promise<void> {
  const { body, text } = await connect().call<Cluster>(method, path, call);
  const { name, poolerAddress: pooler, drainId: draining, health = {} } = body;
  const connections = health.connections && `${health.connections} of ${health.maxConnections}`;
  const server = { version: health.version, connections, error: health.error };
  const shown = { name, status: statusOf(body), tenants: loadOf(body), address: addressOf(body), pooler };
  print(options, text, properties({ ...shown, ...server, draining }));
}

function list(options: ListOptions): Promise<void> {
  return printList<Cluster>(options, {
    path: '/clusters',
    columns: { NAME: ({ name }) => name, STATUS: statusOf, TENANTS: loadOf, ADDRESS: addressOf },
    whenEmpty: 'No clusters.',
  });
}

async function drain(name: string, { json, ...body }: OutputOptions & { to?: string }): Promise<void> {
  const answer = await connect().call<Drain>('POST', pathOf('clusters', name, 'drain'), {
    body,
    doing: `Draining ${name}`,
  });
  const { moved, remaining, failures } = answer.body;
  const summary = `Moved ${counted(moved, 'tenant')}. ${name} has ${remaining || 'none'} left.`;
  const reasons = columns(failures.map(({ tenant, error }) => [tenant, error.detail]));
  print({ json }, answer.text, failures.length > 0 ? `${reasons}\n${summary}` : summary);
  if (remaining > 0) process.exitCode = 1;
}

function statusOf({ status, reachable }: Cluster): string {
  return reachable ? status : `${status}, unreachable`;
}

function loadOf({ tenants, capacity }: Cluster): string {
  return capacity === null ? String(tenants) : `${tenants} of ${capacity}`;
}

function addressOf({ address }: Cluster): string {
  return address ?? 'DATABASE_URL';
}
