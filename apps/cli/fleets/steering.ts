import type { Command } from 'commander';
import { paged, printList, type ListOptions } from '../commands/listing.ts';
import { commaList } from '../commands/options.ts';
import { ALLOW } from '../deploys/deploy.ts';
import { bodyOf, rolloutsPath, withBounds, type RolloutOptions } from './options.ts';
import { progressOf, reportRollout, type Rollout, type RolloutTenant } from './report.ts';

const STOPS = { pause: 'stop after the tenants in hand', cancel: 'stop for good' };
const RESTARTS = { resume: 'go on, and accept the failures so far', retry: 'try the failed tenants again, and go on' };

/** The verbs that watch and steer a fleet's latest rollout, or the latest upgrade. */
export function addSteeringCommands(parent: Command, noun: 'rollout' | 'upgrade'): void {
  const verb = <Options>(
    name: string,
    description: string,
    run: (base: string, options: Options) => Promise<void>,
  ): Command => {
    const command = parent.command(noun === 'rollout' ? `${name} <name>` : name).description(description);
    return command.action(() => {
      const [fleet] = command.args;
      return run(fleet === undefined ? '/upgrades' : rolloutsPath(fleet), command.opts() as Options);
    });
  };

  verb('status', `show the latest ${noun}`, (base, options: RolloutOptions) =>
    reportRollout(options, base, { method: 'GET', path: '/latest' }),
  );
  paged(verb('history', `list ${noun}s`, history));
  paged(verb('tenants', `list each tenant's state in the latest ${noun}`, tenants)).option(
    '--status <status>',
    'only those with this status',
  );
  for (const [name, description] of Object.entries(STOPS)) {
    verb(name, `${noun}: ${description}`, (base, options: RolloutOptions) =>
      reportRollout(options, base, { path: `/latest/${name}`, query: { wait: true } }),
    );
  }
  for (const [name, description] of Object.entries(RESTARTS)) {
    const command = verb(name, `${noun}: ${description}`, (base, options: RolloutOptions) =>
      reportRollout(options, base, {
        path: `/latest/${name}`,
        body: bodyOf(options),
        doing: `Going on with the ${noun}`,
      }),
    );
    if (noun === 'rollout') command.option(...ALLOW, commaList);
    withBounds(command);
  }
}

function history(path: string, options: ListOptions): Promise<void> {
  return printList<Rollout>(options, {
    path,
    columns: {
      VERSION: (rollout) => rollout.version,
      KIND: (rollout) => rollout.kind,
      STATUS: (rollout) => rollout.status,
      TENANTS: progressOf,
      STARTED: (rollout) => rollout.createdAt,
    },
    whenEmpty: 'None yet.',
  });
}

function tenants(base: string, options: ListOptions & { readonly status?: string }): Promise<void> {
  return printList<RolloutTenant>(options, {
    path: `${base}/latest/tenants`,
    filters: { status: options.status },
    columns: {
      SLUG: (tenant) => tenant.slug,
      WAVE: (tenant) => tenant.wave,
      STATUS: (tenant) => tenant.status,
      ERROR: (tenant) => tenant.error?.detail,
    },
    whenEmpty: 'No tenants.',
  });
}
