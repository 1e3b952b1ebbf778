import { CronExpressionParser } from 'cron-parser';
import type { JobSchedule } from '#schema';
import { offsetAt } from '#values';
import { clockChangeNear, firstMomentAt } from './time-zone.ts';

// The expression is matched against a wall clock that never changes, and the zone is applied here. cron-parser's own
// handling of zones finds no firing at all around some changes, such as Lord Howe's of half an hour.

/**
 * The first firing later than `after`, or null if there is none. A time that the clocks skip fires as they jump. One
 * that they repeat fires once, unless the schedule is for every hour.
 */
export function nextFiring({ cron, timeZone }: JobSchedule, after: Date): Date | null {
  const expression = CronExpressionParser.parse(cron, { tz: 'UTC' });
  const wallAfter = (wall: number): number => {
    expression.reset(new Date(wall));
    return expression.take(1)[0]?.getTime() ?? Infinity;
  };
  const now = after.getTime();
  const offset = offsetAt(timeZone, now);
  let wall = wallAfter(now + offset);

  const change = clockChangeNear(timeZone, now);
  if (change && change.after < change.before && wall - offset >= change.at) {
    const repeatEnds = change.at + change.before;
    const isHourly = expression.fields.hour.values.length === 24;
    const repeated = wallAfter(Math.max(now, change.at - 1) + change.after);
    if (isHourly && repeated < repeatEnds) return new Date(repeated - change.after);
    if (wall < repeatEnds) wall = wallAfter(repeatEnds - 1);
  }
  return wall === Infinity ? null : new Date(firstMomentAt(timeZone, wall));
}
