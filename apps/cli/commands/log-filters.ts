import type { Command } from 'commander';

/** What the audit log and the activity log can both be searched by. */
export type LogFilters = Partial<Record<'action' | 'actor' | 'requestId' | 'since' | 'until', string>>;

export function logFiltered(command: Command): Command {
  return command
    .option('--action <action>', 'only those with this action')
    .option('--actor <id>', 'only those by this actor')
    .option('--request-id <id>', 'only those by this request')
    .option('--since <time>', 'only those from this time on, such as 2030-01-01T00:00:00Z')
    .option('--until <time>', 'only those before this time');
}

export function logFiltersOf({ action, actor, requestId, since, until }: LogFilters): LogFilters {
  return { action, actor, requestId, since, until };
}
