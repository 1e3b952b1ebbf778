import type { JobSchedule, Schema } from '#schema';
import { nextFiring } from './cron.ts';

export interface StoredSchedule extends JobSchedule {
  readonly name: string;
  readonly paused: boolean;
  /** Null while it is held, and until the relay has next looked at it. */
  readonly nextAt: Date | null;
  readonly lastFiredAt: Date | null;
  readonly lastRunId: string | null;
  /** Whether that run has yet to end. */
  readonly isBusy: boolean;
}

/** A tenant's schedules at one moment of its database's clock. */
export interface Timetable {
  readonly now: Date;
  /** All of them are paused. */
  readonly isHeld: boolean;
  readonly schedules: readonly StoredSchedule[];
}

export interface Revision {
  /** Every schedule that the schema declares, as it is to be stored. */
  readonly schedules: readonly StoredSchedule[];
  /** The names of the jobs to run now. */
  readonly fired: readonly string[];
  readonly isChanged: boolean;
}

const NEW = { paused: false, nextAt: null, lastFiredAt: null, lastRunId: null, isBusy: false };

/**
 * Makes a timetable agree with a schema, and moves it on to the present. However many firings were missed, they give
 * one run, and none while the run before has yet to end: a slow job or a long outage piles nothing up.
 */
export function reviseTimetable({ now, isHeld, schedules: before }: Timetable, schema: Schema): Revision {
  const stored = new Map(before.map((schedule) => [schedule.name, schedule]));
  const schedules: StoredSchedule[] = [];
  const fired: string[] = [];
  let isChanged = false;
  for (const { name, schedule } of schema.jobs.values()) {
    if (!schedule) continue;
    const old = stored.get(name);
    const isSame = old?.cron === schedule.cron && old.timeZone === schedule.timeZone;
    const isActive = !isHeld && !old?.paused;
    const planned = isSame && isActive ? old.nextAt : null;
    const isDue = planned !== null && planned <= now;
    if (isDue && !old?.isBusy) fired.push(name);
    const nextAt = isActive && (isDue || !planned) ? nextFiring(schedule, now) : planned;
    isChanged ||= !isSame || nextAt?.getTime() !== old.nextAt?.getTime();
    schedules.push({ ...NEW, ...old, name, cron: schedule.cron, timeZone: schedule.timeZone, nextAt });
  }
  return { schedules, fired, isChanged: isChanged || schedules.length !== before.length };
}
