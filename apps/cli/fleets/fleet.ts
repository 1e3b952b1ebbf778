import type { Command } from 'commander';
import { paged, printList, type ListOptions } from '../commands/listing.ts';
import { commaList, wholeNumber } from '../commands/options.ts';
import { ALLOW, explained } from '../deploys/deploy.ts';
import { connect } from '../remote/connect.ts';
import { pathOf, tenantPath } from '../remote/control-plane.ts';
import { Refusal } from '../terminal/failure.ts';
import { print, properties, type OutputOptions } from '../terminal/output.ts';
import { bodyOf, CANARIES, rolloutsPath, withWaves, type RolloutOptions } from './options.ts';
import { progressOf, reportRollout, type Rollout } from './report.ts';
import { addSteeringCommands } from './steering.ts';

interface Fleet {
  readonly name: string;
  readonly version: number;
  readonly members: number;
  readonly behind: number;
  readonly rollout?: Rollout | null;
}

export function addFleetCommands(program: Command): void {
  const fleet = program.command('fleet').description('manage fleets: tenants that share one schema');

  fleet
    .command('create <name>')
    .description('create a fleet')
    .action((name: string, options: OutputOptions) => printFleet(options, 'POST', '/fleets', { name }));

  paged(fleet.command('list')).description('list fleets').action(list);

  fleet
    .command('show <name>')
    .description('show a fleet')
    .action((name: string, options: OutputOptions) => printFleet(options, 'GET', pathOf('fleets', name)));

  fleet
    .command('delete <name>')
    .description('delete a fleet that has no members')
    .action(async (name: string, options: OutputOptions) => {
      await connect().call('DELETE', pathOf('fleets', name));
      print(options, { name }, `Deleted ${name}.`);
    });

  fleet
    .command('join <name> <slug>')
    .description("add a tenant, and migrate it to the fleet's schema")
    .option(...ALLOW, commaList)
    .action((name: string, slug: string, options: RolloutOptions) => move(slug, name, options));

  fleet
    .command('leave <slug>')
    .description('take a tenant out of its fleet; it keeps the schema')
    .action((slug: string, options: RolloutOptions) => move(slug, null, options));

  addSteeringCommands(fleet, 'rollout');

  withWaves(fleet.command('rollback <name>'))
    .description('take every member back to an earlier version')
    .option('--to <version>', 'as in `fleet history`; by default the one before', wholeNumber)
    .option(...ALLOW, commaList)
    .option(...CANARIES, commaList)
    .action((name: string, options: RolloutOptions & { to?: number }) => {
      const body = { version: options.to, ...bodyOf(options) };
      const call = { path: '/latest/rollback', body, doing: `Rolling back ${name}` };
      return reportRollout(options, rolloutsPath(name), call).catch(explain);
    });
}

async function printFleet(options: OutputOptions, method: string, path: string, request?: object): Promise<void> {
  const { body, text } = await connect().call<Fleet>(method, path, { body: request });
  const { name, version, members, behind, rollout: latest } = body;
  const rollout = latest && `version ${latest.version}, ${latest.status}, ${progressOf(latest)}`;
  print(options, text, properties({ name, version, members, behind, rollout }));
}

function list(options: ListOptions): Promise<void> {
  return printList<Fleet>(options, {
    path: '/fleets',
    columns: {
      NAME: (fleet) => fleet.name,
      VERSION: (fleet) => fleet.version,
      MEMBERS: (fleet) => fleet.members,
      BEHIND: (fleet) => fleet.behind,
    },
    whenEmpty: 'No fleets.',
  });
}

async function move(slug: string, fleet: string | null, options: RolloutOptions): Promise<void> {
  const call = { body: { fleet, allow: options.allow }, doing: `Moving ${slug}` };
  const { text } = await connect().call('PATCH', tenantPath(slug), call).catch(explain);
  print(options, text, `${slug} is in ${fleet === null ? 'no fleet' : `the fleet ${fleet}`}.`);
}

async function explain(error: unknown): Promise<never> {
  throw error instanceof Refusal ? await explained(error, {}) : error;
}
