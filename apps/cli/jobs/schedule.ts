import type { Command } from 'commander';
import type { StoredSchedule } from '#jobs';
import { paged, printList, type AsJson, type ListOptions } from '../commands/listing.ts';
import { tenantCommand, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { print } from '../terminal/output.ts';

export function addScheduleCommands(program: Command): void {
  const schedule = program.command('schedule').description("list, pause and resume a tenant's schedules");

  paged(tenantCommand(schedule, 'list')).description('list schedules with their next firing').action(list);
  tenantCommand(schedule, 'pause [job]')
    .description('stop one schedule from firing, or all')
    .action((name: string | undefined, options: TenantOptions) => setPaused(name, true, options));
  tenantCommand(schedule, 'resume [job]')
    .description('undo the pause of one schedule, or the pause of all')
    .action((name: string | undefined, options: TenantOptions) => setPaused(name, false, options));
}

function list(options: TenantOptions & ListOptions): Promise<void> {
  return printList<AsJson<StoredSchedule>>(options, {
    path: tenantPath(options.tenant, 'schedules'),
    columns: {
      JOB: ({ name }) => name,
      CRON: ({ cron }) => cron,
      'TIME ZONE': ({ timeZone }) => timeZone,
      NEXT: ({ nextAt, paused }) => nextAt ?? (paused ? 'paused' : 'all are paused'),
      LAST: ({ lastFiredAt }) => lastFiredAt,
    },
    whenEmpty: 'No schedules.',
  });
}

async function setPaused(name: string | undefined, paused: boolean, options: TenantOptions): Promise<void> {
  const path = tenantPath(options.tenant, 'schedules', ...(name === undefined ? [] : [name]));
  const { text } = await connect().call('PATCH', path, { body: { paused } });
  print(options, text, `${paused ? 'Paused' : 'Resumed'} ${name ?? `the schedules of ${options.tenant}`}.`);
}
