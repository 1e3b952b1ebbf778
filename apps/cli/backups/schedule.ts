import { Option, type Command } from 'commander';
import { tenantCommand, wholeNumber, type TenantOptions } from '../commands/options.ts';
import { connect } from '../remote/connect.ts';
import { tenantPath } from '../remote/control-plane.ts';
import { counted, print } from '../terminal/output.ts';

interface Schedule {
  readonly everyHours: number;
  readonly keep: number;
  readonly keepDays: number | null;
  readonly nextAt: string;
}

const NONE = 'No backups are scheduled.';

export function addScheduleCommand(backup: Command): void {
  tenantCommand(backup, 'schedule')
    .description('show the schedule of backups, or change it')
    .option('--every-hours <hours>', 'the time between them (24 at first)', wholeNumber)
    .option('--keep <count>', 'how many to keep (7 at first)', wholeNumber)
    .option('--keep-days <days>', 'and none older than this; 0 for any age', wholeNumber)
    .option('--next-at <time>', 'when to take the next, such as 2027-03-01T03:00:00Z (at once, at first)')
    .addOption(new Option('--off', 'stop taking them').conflicts(['everyHours', 'keep', 'keepDays', 'nextAt']))
    .action(schedule);
}

async function schedule(options: TenantOptions & Partial<Schedule> & { off?: true }): Promise<void> {
  const control = connect();
  const path = tenantPath(options.tenant, 'backups', 'schedule');
  if (options.off) {
    await control.call('DELETE', path);
    return print(options, { schedule: null }, NONE);
  }
  let answer = await control.call<{ schedule: Schedule | null }>('GET', path);
  const { everyHours, keep, keepDays, nextAt } = options;
  if ((everyHours ?? keep ?? keepDays ?? nextAt) !== undefined) {
    const former = answer.body.schedule;
    const body = {
      everyHours: everyHours ?? former?.everyHours,
      keep: keep ?? former?.keep,
      keepDays: (keepDays ?? former?.keepDays) || null,
      nextAt: nextAt ?? (former && new Date(former.nextAt) > new Date() ? former.nextAt : undefined),
    };
    answer = await control.call('PUT', path, { body });
  }
  print(options, answer.text, answer.body.schedule ? describe(answer.body.schedule) : NONE);
}

function describe({ everyHours, keep, keepDays, nextAt }: Schedule): string {
  const age = keepDays === null ? '' : `, for at most ${counted(keepDays, 'day')}`;
  return `A backup every ${counted(everyHours, 'hour')}, keeping ${keep}${age}. The next is at ${nextAt}.`;
}
