import { offsetAt } from '#values';

// A moment is milliseconds since the epoch. A wall time is what a zone's clocks show, counted as if it were UTC.

const DAY_MS = 86_400_000;

/** From the moment `at`, the zone's offset is `after`. */
export interface ClockChange {
  readonly at: number;
  readonly before: number;
  readonly after: number;
}

/** The one within a day of the moment, if there is one. */
export function clockChangeNear(timeZone: string, moment: number): ClockChange | undefined {
  let [early, late] = [moment - DAY_MS, moment + DAY_MS];
  const [before, after] = [offsetAt(timeZone, early), offsetAt(timeZone, late)];
  if (before === after) return undefined;
  while (late - early > 1) {
    const middle = Math.floor((early + late) / 2);
    if (offsetAt(timeZone, middle) === before) early = middle;
    else late = middle;
  }
  return { at: late, before, after };
}

/** The first moment at which the clocks show the wall time, or have passed it. */
export function firstMomentAt(timeZone: string, wall: number): number {
  const change = clockChangeNear(timeZone, wall);
  if (!change) return wall - offsetAt(timeZone, wall);
  return wall - change.before < change.at ? wall - change.before : Math.max(change.at, wall - change.after);
}
