import type { OutlineMember } from '#codegen';

// Times stay text from the API to the screen and back. A Date would cut microseconds, and bring in the local zone.

export type MomentKind = 'instant' | 'date' | 'time';

export function momentKind({ native }: OutlineMember): MomentKind {
  if (native?.name === 'Date') return 'date';
  return native?.name === 'Time' || native?.name === 'Timetz' ? 'time' : 'instant';
}

/** `2026-03-01 10:00:00`, with the fraction only if there is one. */
export function shownInstant(text: string): string {
  return text.replace('T', ' ').replace(/(\.000)?Z$/, '');
}

/** In whole seconds, which every column can hold. */
export function nowText(kind: MomentKind, now: Date): string {
  const text = now.toISOString();
  if (kind === 'instant') return `${text.slice(0, 19)}Z`;
  return kind === 'date' ? text.slice(0, 10) : text.slice(11, 19);
}

export function dayOf(text: string): string {
  return /^\d{4}-\d\d-\d\d/.exec(text)?.[0] ?? '';
}

/** The same time of day, to the microsecond, on another day. */
export function onDay(kind: MomentKind, text: string, day: string): string {
  if (kind !== 'instant') return day;
  return day + ((dayOf(text) && text.slice(day.length)) || 'T00:00:00Z');
}

/** The instant that the API will take the text for, to the second. With no offset that is UTC. */
export function instantOf(text: string): Date | undefined {
  const found = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)(?:\.\d+)?(Z|[+-]\d\d:\d\d)?$/.exec(text.trim());
  const instant = found && new Date(`${found[1]}T${found[2]}${found[3] ?? 'Z'}`);
  return instant && !Number.isNaN(instant.getTime()) ? instant : undefined;
}
