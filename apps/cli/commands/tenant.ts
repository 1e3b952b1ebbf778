import { Option, type Command } from 'commander';
import { tenantPath, type Call } from '../remote/control-plane.ts';
import { connect } from '../remote/connect.ts';
import { invocation } from '../terminal/invocation.ts';
import { print, properties, type OutputOptions } from '../terminal/output.ts';
import { confirm } from '../terminal/prompt.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { addMoveCommands } from './move.ts';

export interface Tenant {
  readonly id: string;
  readonly slug: string;
  readonly name: string;
  readonly mode: string;
  readonly status: string;
  readonly tier: string;
  readonly cluster: string;
  readonly fleet: string | null;
  readonly version: number;
  readonly url: string;
  readonly createdAt: string;
  readonly purgeAt: string | null;
}

type Fields = OutputOptions &
  Partial<Record<'mode' | 'name' | 'tier' | 'cluster' | 'fleet' | 'status' | 'search', string>>;

const MODES = ['schema', 'database'];
const TRANSITIONS = {
  suspend: 'stop serving a tenant, and keep its data',
  resume: 'serve a suspended tenant again',
  restore: 'bring back a deleted tenant, within its grace period',
};

export function addTenantCommands(program: Command): void {
  const tenant = program.command('tenant').description('create and manage tenants');

  tenant
    .command('create <slug>')
    .description('create a tenant')
    .addOption(new Option('--mode <mode>', 'its own schema, or its own database').choices(MODES).default('schema'))
    .option('--name <name>', 'a name to show people')
    .option('--tier <tier>', 'its tier (operator only)')
    .option('--fleet <name>', 'the fleet to join, whose schema it starts with')
    .option('--cluster <name>', 'where to place it (operator only)')
    .action((slug: string, { json, ...fields }: Fields) =>
      printTenant({ json }, 'POST', '/tenants', { body: { slug, ...fields }, doing: `Creating ${slug}` }),
    );

  paged(tenant.command('list'))
    .description('list tenants')
    .option('--search <text>', 'only those with this in their slug or name')
    .option('--status <status>', 'only those with this status')
    .option('--tier <tier>', 'only those on this tier')
    .option('--fleet <name>', 'only those in this fleet')
    .option('--cluster <name>', 'only those in this cluster')
    .addOption(new Option('--mode <mode>', 'only those in this mode').choices(MODES))
    .action(list);

  tenant
    .command('show <slug>')
    .description('show a tenant')
    .action((slug: string, options: OutputOptions) => printTenant(options, 'GET', tenantPath(slug)));

  tenant
    .command('update <slug>')
    .description("change a tenant's name or tier")
    .option('--name <name>', 'a name to show people')
    .option('--tier <tier>', 'its tier (operator only)')
    .action((slug: string, { json, ...body }: Fields, command: Command) => {
      if (Object.keys(body).length === 0) command.error('error: give --name or --tier');
      return printTenant({ json }, 'PATCH', tenantPath(slug), { body });
    });

  addMoveCommands(tenant, MODES);

  for (const [verb, description] of Object.entries(TRANSITIONS)) {
    tenant
      .command(`${verb} <slug>`)
      .description(description)
      .action((slug: string, options: OutputOptions) => printTenant(options, 'POST', tenantPath(slug, verb)));
  }

  tenant
    .command('delete <slug>')
    .description('delete a tenant after a grace period')
    .option('--purge', 'destroy its data now, with no way back')
    .option('--yes', 'purge without asking')
    .action(remove);
}

async function printTenant(options: OutputOptions, method: string, path: string, call?: Call): Promise<void> {
  const { body, text } = await connect().call<Tenant>(method, path, call);
  const { slug, name, status, mode, cluster, tier, fleet, version, url, id, createdAt: created, purgeAt: purge } = body;
  print(
    options,
    text,
    properties({ slug, name, status, mode, cluster, tier, fleet, version, url, id, created, purge }),
  );
}

function list(options: ListOptions & Fields): Promise<void> {
  const { search, status, mode, tier, fleet, cluster } = options;
  return printList<Tenant>(options, {
    path: '/tenants',
    filters: { search, status, mode, tier, fleet, cluster },
    columns: {
      SLUG: (tenant) => tenant.slug,
      STATUS: (tenant) => tenant.status,
      MODE: (tenant) => tenant.mode,
      VERSION: (tenant) => tenant.version,
      URL: (tenant) => tenant.url,
    },
    whenEmpty: 'No tenants.',
  });
}

async function remove(slug: string, options: OutputOptions & { purge?: true; yes?: true }): Promise<void> {
  const { purge, yes } = options;
  const control = connect();
  if (purge && !yes) {
    await confirm(`This destroys all data of ${slug}.`, 'That is not its slug. Nothing was deleted.', slug);
  }
  const { body, text } = await control.call<Tenant>('DELETE', tenantPath(slug), {
    query: { purge, wait: true },
    doing: `Deleting ${slug}`,
  });
  const kept = `Deleted ${slug}. Until ${body.purgeAt}, \`${invocation()} tenant restore ${slug}\` brings it back.`;
  print(options, text, purge ? `Purged ${slug}.` : kept);
}
