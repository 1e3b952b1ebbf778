import { offsetAt } from '#values';

const DAY_MS = 86_400_000;

/**
 * The instants at which a zone's clocks showed `local`, which is such as `2025-03-04T10:30:00.5`. There is none when they
 * skipped it, or it is no time at all, and there are two when they went back over it.
 */
export function instantsOf(timeZone: string, local: string): string[] {
  const [seconds = '', fraction] = local.split('.');
  const wall = Date.parse(`${seconds}Z`);
  if (Number.isNaN(wall) || !new Date(wall).toISOString().startsWith(seconds)) return [];
  const offsets = [...new Set([offsetAt(timeZone, wall - DAY_MS), offsetAt(timeZone, wall + DAY_MS)])];
  return offsets
    .filter((offset) => offsets.length === 1 || offsetAt(timeZone, wall - offset) === offset)
    .map((offset) => new Date(wall - offset).toISOString().replace('.000', fraction ? `.${fraction}` : ''));
}
