import type { Command } from 'commander';
import { tenantPath } from '../remote/control-plane.ts';
import { describeActor, type Actor } from '../terminal/output.ts';
import { paged, printList, type ListOptions } from './listing.ts';
import { logFiltered, logFiltersOf, type LogFilters } from './log-filters.ts';
import { tenantFilter } from './options.ts';

interface Activity {
  readonly at: string;
  readonly action: string;
  readonly actor: Actor;
  readonly status: number | null;
  readonly address: string;
}

export function addActivityCommands(program: Command): void {
  const activity = program.command('activity').description('read the log of control-plane changes');

  paged(logFiltered(activity.command('list').addOption(tenantFilter())))
    .description("list a tenant's changes or else your own, newest first; --json adds the input")
    .action(list);
}

function list(options: ListOptions & LogFilters & { tenant?: string }): Promise<void> {
  return printList<Activity>(options, {
    path: options.tenant ? tenantPath(options.tenant, 'activity') : '/activity',
    filters: logFiltersOf(options),
    columns: {
      AT: (entry) => entry.at,
      ACTION: (entry) => entry.action,
      STATUS: (entry) => entry.status,
      ACTOR: (entry) => describeActor(entry.actor),
      FROM: (entry) => entry.address,
    },
    whenEmpty: 'No activity.',
  });
}
